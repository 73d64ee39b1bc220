"""The keywords of the public calls, for editors and type checkers. They follow the table of columns."""

from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from typing import Any, TypedDict

# Text is read as a cell is: "20%", "100;95", "3M", "0.5:0.04;1:0.045".
Number = float | str
Numbers = Number | Iterable[float]
Time = float | date | timedelta | str
Timed = Mapping[Any, float] | Iterable[tuple[Time, float]]


class Keywords(TypedDict, total=False):
    id: str | int | None
    underlying: str | int | None
    product: str | None
    type: str | None
    spot: Numbers | None
    strike: Number | None
    expiry: Time | None
    rate: Number | Timed | None
    dividend_yield: Numbers | Timed | None
    vol: Numbers | Timed | None
    dividends: str | Timed | None
    valuation_date: date | str | None
    day_count: str | None
    date_order: str | None
    quantity: Number | None
    multiplier: Number | None
    side: str | None

    fixings: Time | Iterable[Time] | None
    digital_type: str | None
    cash: Number | None
    average: str | None
    strike_type: str | None
    include_spot: bool | None
    past_fixings: int | None
    past_average: Number | None
    barrier_type: str | None
    barrier: Number | None
    lower_barrier: Number | None
    upper_barrier: Number | None
    rebate: Number | None
    pay_at: str | None
    knocked: bool | None
    running_min: Number | None
    running_max: Number | None
    exercises: Time | Iterable[Time] | None
    weights: Numbers | None
    rainbow: str | None
    correlation: Numbers | Iterable[Iterable[float]] | None
    repair_correlation: bool | None
    payoff: str | None
    discounted: bool | None

    model: str | None
    beta: Number | None
    v0: Number | None
    kappa: Number | None
    theta: Number | None
    vol_of_vol: Number | None
    rho: Number | None
    model_beta: Number | None
    model_theta: Number | None
    model_rho: Number | None
    jump_intensity: Number | None
    jump_mean: Number | None
    jump_vol: Number | None
    garch_omega: Number | None
    garch_alpha: Number | None
    garch_beta: Number | None
    garch_lambda: Number | None
    drift: str | None
    diffusion: str | None

    tolerance: Number | None
    rel_tolerance: Number | None
    paths: int | None
    max_paths: int | None
    method: str | Iterable[str] | None
    strata: int | None
    control: str | Iterable[str] | None
    control_coefficient: Number | None
    normal: str | None
    scheme: str | None
    steps: int | None
    stream: str | int | None
    confidence: Number | None
    greeks: bool | str | Iterable[str] | None
    basis: str | None
    degree: int | None
    upper_bound: bool | None

    seed: int | None
    threads: int | None
    executor: Any
    progress: bool | None
