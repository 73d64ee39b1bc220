"""One row, read and typed. An empty cell is None: products and models supply their own defaults."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple


class Curve(NamedTuple):
    """A term structure: zero rates or implied volatilities at increasing, positive times."""

    times: tuple[float, ...]
    values: tuple[float, ...]


Frequency = Literal["daily", "weekly", "monthly", "quarterly", "semiannual", "annual", "continuous"]
# A count of even dates, a frequency, or increasing times in years (negative for dates gone by).
Schedule = int | Frequency | tuple[float, ...]

# One number, a term structure, or (a plain tuple) one number for each asset.
Quote = float | Curve | tuple[float, ...]


class MarketTerm(NamedTuple):
    """Stands for a field of the trade that a formula names by another header, as `r` for the rate."""

    name: str


# A cell that a formula may name: a number, a list of them, or else the text that stood there.
OwnValue = float | tuple[float, ...] | str | MarketTerm


@dataclass(frozen=True)
class Trade:
    """Times are years from the valuation date, rates are decimals, and words are spelt canonically."""

    id: str | None = None
    underlying: str | None = None
    product: str | None = None
    type: str | None = None
    spot: float | tuple[float, ...] | None = None
    strike: float | None = None
    expiry: float | None = None
    rate: float | Curve | None = None
    dividend_yield: Quote | None = None
    vol: Quote | None = None
    dividends: tuple[tuple[float, float], ...] | None = None
    quantity: float | None = None
    multiplier: float | None = None
    side: str | None = None

    fixings: Schedule | None = None
    digital_type: str | None = None
    cash: float | None = None
    average: str | None = None
    strike_type: str | None = None
    include_spot: bool | None = None
    past_fixings: int | None = None
    past_average: float | None = None
    barrier_type: str | None = None
    barrier: float | None = None
    lower_barrier: float | None = None
    upper_barrier: float | None = None
    rebate: float | None = None
    pay_at: str | None = None
    knocked: bool | None = None
    running_min: float | None = None
    running_max: float | None = None
    exercises: Schedule | None = None
    weights: tuple[float, ...] | None = None
    rainbow: str | None = None
    correlation: tuple[float, ...] | None = None
    repair_correlation: bool | None = None
    payoff: str | None = None
    discounted: bool | None = None

    model: str | None = None
    beta: float | None = None
    v0: float | None = None
    kappa: float | None = None
    theta: float | None = None
    vol_of_vol: float | None = None
    rho: float | None = None
    jump_intensity: float | None = None
    jump_mean: float | None = None
    jump_vol: float | None = None
    garch_omega: float | None = None
    garch_alpha: float | None = None
    garch_beta: float | None = None
    garch_lambda: float | None = None
    drift: str | None = None
    diffusion: str | None = None

    tolerance: float | None = None
    rel_tolerance: float | None = None
    paths: int | None = None
    max_paths: int | None = None
    method: tuple[str, ...] | None = None
    strata: int | None = None
    control: tuple[str, ...] | None = None
    control_coefficient: float | None = None
    normal: str | None = None
    scheme: str | None = None
    steps: int | None = None
    stream: str | None = None
    confidence: float | None = None
    greeks: tuple[str, ...] | None = None
    basis: str | None = None
    degree: int | None = None
    upper_bound: bool | None = None

    # For formulas: the row's other cells by lower-case name.
    own_columns: Mapping[str, OwnValue] = field(default_factory=dict)

    def but(self, **changes: object) -> "Trade":
        """`dataclasses.replace`, many times faster: Greeks make dozens of copies of each trade."""
        trade = object.__new__(Trade)
        vars(trade).update(vars(self), **changes)
        return trade
