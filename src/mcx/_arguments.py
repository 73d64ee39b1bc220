"""Checks on the arguments that are not columns of a trade."""

import math
from collections.abc import Collection
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from mcx._core.specs import Floats


def whole(name: str, value: object, least: int = 1) -> int:
    """A float such as 1e6 will do."""
    if isinstance(value, bool) or not isinstance(value, Real) or value % 1 != 0 or value < least:
        raise ValueError(f"{name} is {value!r}: give a whole number, {least} or more")
    return int(value)  # type: ignore[call-overload, no-any-return]


def number(name: str, value: object, least: float = -math.inf, most: float = math.inf) -> float:
    if isinstance(value, Real) and math.isfinite(value) and least <= float(value) <= most:
        return float(value)
    limits = f", {least:g} or more" if least > -math.inf else ""
    if most < math.inf:
        limits = f" from {least:g} to {most:g}"
    raise ValueError(f"{name} is {value!r}: give a finite number{limits}")


def positive(name: str, value: object) -> float:
    if number(name, value) <= 0:
        raise ValueError(f"{name} is {value!r}: give a number above 0")
    return number(name, value)


def one_of(name: str, value: str, choices: Collection[str]) -> str:
    if value not in choices:
        raise ValueError(f"{name} is {value!r}: use one of {', '.join(choices)}")
    return value


def finite_array(name: str, values: ArrayLike) -> Floats:
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} is not an array of numbers: give numbers only, in rows of one length"
        ) from None
    if not np.isfinite(array).all():
        raise ValueError(f"{name} holds {array[~np.isfinite(array)][0]}: every entry must be a finite number")
    return array
