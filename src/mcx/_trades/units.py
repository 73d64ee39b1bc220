"""The unit of a column's bare numbers, and doubts about those that look odd in it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcx._trades.field import Field, Rows
from mcx._trades.numbers import UNIT_EXPONENTS
from mcx._trades.trade import Curve
from mcx._trades.values import numbers_in

# The models whose vol is a share of the price. None is the default, gbm.
LOGNORMAL_MODELS = (None, "gbm", "merton", "garch")


class Scale(NamedTuple):
    """The sizes of bare numbers at which their reading changes."""

    # A column whose median is this much is in percent.
    absurd_median: float
    # As decimals: a value that draws a warning, and one that is refused.
    doubtful: float
    refused: float
    # As percentages: a value below the first or above the second draws a warning.
    usual_percent: tuple[float, float]


# A cap that keeps the median from overflowing.
_BEYOND_ANY_UNIT = 1e9
_RATE_SCALE = Scale(absurd_median=1, doubtful=0.25, refused=1, usual_percent=(0.1, 100))
SCALES = {
    "vol": Scale(absurd_median=5, doubtful=3, refused=10, usual_percent=(1, 1000)),
    "rate": _RATE_SCALE,
    "dividend_yield": _RATE_SCALE,
}


class Verdict(NamedTuple):
    # "percent", "basis points", "decimal", or None if there is no bare number to judge.
    unit: str | None
    rescaled: Rows
    # The remedy for each odd row.
    warnings: dict[int, str]
    errors: dict[int, str]


def apply_unit(name: str, field: Field, bare: Rows, header_unit: str | None) -> Verdict:
    """Judge the bare numbers of a vol, rate or yield column together, and turn them into decimals."""
    scale, sizes = SCALES[name], _sizes(field)
    # Zero is the same in every unit, and so has no say.
    bare = bare & (sizes > 0)
    if not bare.any():
        return Verdict(None, bare, {}, {})
    if header_unit in UNIT_EXPONENTS:
        unit = header_unit
    elif np.median(np.minimum(sizes[bare], _BEYOND_ANY_UNIT)) >= scale.absurd_median:
        unit = "percent"
    else:
        return _as_decimals(scale, sizes, bare)
    _divide(field, bare, 10 ** -UNIT_EXPONENTS[unit])
    if unit != "percent":
        return Verdict(unit, bare, {}, {})
    low, high = scale.usual_percent
    # Under a header that says percent, a small value among ordinary ones is just small.
    if header_unit == "percent" and name != "vol" and sizes[bare].max() >= scale.doubtful:
        low = 0
    remedy = "the column is in percent, so it was read as {size}%; write it with a percent sign to be sure"
    return Verdict(unit, bare, _remedies(bare & ((sizes < low) | (sizes > high)), sizes, remedy), {})


def _as_decimals(scale: Scale, sizes: NDArray[np.float64], bare: Rows) -> Verdict:
    refused = bare & (sizes >= scale.refused)
    doubtful = bare & ~refused & (sizes >= scale.doubtful)
    doubt = "it was read as {hundredfold}%; write {size}% or {hundredfold}% to be sure"
    refusal = "the column is in decimals, so that is {hundredfold}%; write {size}% or {hundredfold}%"
    return Verdict(
        "decimal", np.zeros_like(bare), _remedies(doubtful, sizes, doubt), _remedies(refused, sizes, refusal)
    )


def literal_doubt(name: str, value: Any) -> str | None:
    """A warning for a keyword, which is never rescaled, if it looks like a percentage."""
    size = float(max(map(abs, numbers_in(value))))
    if size <= SCALES[name].refused:
        return None
    return f"it was read as {100 * size:g}%; for {size:g}% give {size / 100:g}"


def _sizes(field: Field) -> NDArray[np.float64]:
    if field.values.dtype == np.float64:
        return np.where(np.isnan(field.values), 0.0, np.abs(field.values))
    return np.array([0.0 if value is None else max(map(abs, numbers_in(value))) for value in field.values])


def _divide(field: Field, rows: Rows, divisor: float) -> None:
    if field.values.dtype == np.float64:
        field.values[rows] /= divisor
        return
    for row in np.flatnonzero(rows):
        value = field.values[row]
        numbers = tuple(number / divisor for number in numbers_in(value))
        if isinstance(value, Curve):
            field.values[row] = Curve(value.times, numbers)
        else:
            field.values[row] = numbers if isinstance(value, tuple) else numbers[0]


def _remedies(rows: Rows, sizes: NDArray[np.float64], template: str) -> dict[int, str]:
    return {
        row: template.format(size=f"{sizes[row]:g}", hundredfold=f"{100 * float(sizes[row]):g}")
        for row in np.flatnonzero(rows).tolist()
    }
