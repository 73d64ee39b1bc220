"""Longstaff and Schwartz's algorithm as the textbooks give it, on the caller's own paths."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike, NDArray

from mcx._arguments import finite_array
from mcx._core.specs import Floats
from mcx._engine.exercise.polynomials import FAMILIES, MOST_DEGREE, Family
from mcx._models import curves
from mcx._toolkit.subject import Subject
from mcx._trades.notes import TradeError
from mcx._trades.trade import Trade


@dataclass(frozen=True, eq=False, kw_only=True)
class LeastSquares:
    """What `mcx.lsm` found.

    Attributes
    ----------
    price, std_error : float
        The mean of the paths' discounted payments, and its standard error. The rule is fitted on the paths that
        it prices, so the price is a little high, and the error leaves that out.
    european : float
        The price on the same paths without early exercise.
    coefficients : numpy.ndarray
        A row for each column of the paths: the fitted value of waiting on that date, as multiples of the basis's
        polynomials of the price, from degree 0 up. It is NaN today, at expiry, and where no path is in the money.
    exercise_dates : numpy.ndarray
        For each path, the column in which it is exercised, or -1 if it never is.
    """

    price: float
    std_error: float
    european: float
    coefficients: Floats = field(repr=False)
    exercise_dates: NDArray[np.intp] = field(repr=False)


def lsm(
    paths: ArrayLike,
    *,
    type: str,
    strike: float,
    rate: float | str,
    expiry: float | str,
    basis: str = "auto",
    degree: int | None = None,
) -> LeastSquares:
    """Price a call or put by least squares on given paths, in sample.

    It may be exercised on any of the paths' dates, today included. Going back from expiry, what each path in the
    money goes on to earn is regressed on its price, and it exercises if that pays more than the fitted value.

    Parameters
    ----------
    paths : array_like
        Prices, shaped (paths, steps + 1) as `mcx.simulate` gives them: today, then even steps to expiry.
    type, strike, rate, expiry
        As for `mcx.price`.
    basis : str
        ``monomial`` (which ``auto`` means), ``laguerre``, ``hermite`` (the probabilists'), ``legendre``,
        ``chebyshev``, ``gegenbauer`` (with parameter 3/2) or ``jacobi`` (with 1 and 2). All of them span the same
        polynomials, so they give the same price with different coefficients.
    degree : int, optional
        The highest degree. By default it is 2, and rises to 5 with the number of paths.

    Returns
    -------
    LeastSquares

    Raises
    ------
    ValueError
        If the paths are not such an array. A bad term raises `mcx.TradeError`, which is one.

    Examples
    --------
    >>> paths = [[10, 9, 7], [10, 8, 12], [10, 11, 13], [10, 6, 8]]
    >>> mcx.lsm(paths, type="put", strike=10, rate=0, expiry=1, degree=2).price
    2.25
    """
    prices = _checked(paths)
    terms = {"type": type, "strike": strike, "rate": rate, "expiry": expiry, "basis": basis, "degree": degree}
    trade = Subject.of_keywords(terms).trade
    if trade.type is None or trade.strike is None or trade.rate is None or trade.expiry is None:
        raise TradeError("type, strike, rate and expiry are all required")
    if trade.expiry < 0:
        raise TradeError(f"expiry is {trade.expiry:g}: it must be 0 or more", "expiry")
    discounts = np.exp(-curves.accrued(trade.rate, np.linspace(0, trade.expiry, prices.shape[1])))
    family = FAMILIES[trade.basis if trade.basis in FAMILIES else "monomial"]
    sign = 1 if trade.type == "call" else -1
    return _work_back(prices, sign, trade.strike, discounts, family, _degree(trade, len(prices)))


def _checked(paths: ArrayLike) -> Floats:
    prices = finite_array("paths", paths)
    if prices.ndim != 2 or len(prices) < 1 or prices.shape[1] < 2:
        raise ValueError(
            f"paths has shape {prices.shape}: give one asset's prices, shaped (paths, steps + 1)"
        )
    if not np.allclose(prices[:, 0], prices[0, 0], rtol=1e-9, atol=0):
        raise ValueError(
            "paths start from different prices: give a row for each path, with today's spot first"
        )
    return prices


def _degree(trade: Trade, paths: int) -> int:
    if trade.degree is None:
        return min(max(int(math.log10(paths)), 2), 5)
    if trade.degree > MOST_DEGREE:
        raise TradeError(f"degree is {trade.degree}: the limit is {MOST_DEGREE}", "degree")
    return trade.degree


def _work_back(
    prices: Floats, sign: int, strike: float, discounts: Floats, family: Family, degree: int
) -> LeastSquares:
    last = prices.shape[1] - 1
    values = discounts[last] * np.maximum(sign * (prices[:, last] - strike), 0)
    european, dates = float(values.mean()), np.where(values > 0, last, -1)
    coefficients = np.full((last + 1, degree + 1), np.nan)
    for date in range(last - 1, 0, -1):
        payments = sign * (prices[:, date] - strike)
        paying = np.flatnonzero(payments > 0)
        if len(paying):
            waiting, coefficients[date] = _regress(
                prices[paying, date], values[paying] / discounts[date], family, degree
            )
            exercised = paying[payments[paying] > waiting]
            values[exercised], dates[exercised] = discounts[date] * payments[exercised], date
    price, today = float(values.mean()), sign * (float(prices[0, 0]) - strike)
    error = float(values.std(ddof=1)) / math.sqrt(len(values)) if len(values) > 1 else math.inf
    if today > price:
        price, error, dates = today, 0.0, np.zeros_like(dates)
    return LeastSquares(
        price=price, std_error=error, european=european, coefficients=coefficients, exercise_dates=dates
    )


def _regress(prices: Floats, values: Floats, family: Family, degree: int) -> tuple[Floats, Floats]:
    """The fitted values, and their coefficients. The fit is by SVD, in prices scaled to run from -1 to 1."""
    centre, reach = (prices.max() + prices.min()) / 2, float(np.ptp(prices)) / 2 or 1.0
    columns = family.values((prices - centre) / reach, min(degree, len(np.unique(prices)) - 1))
    sizes = np.linalg.norm(columns, axis=0)
    scaled = np.linalg.lstsq(columns / sizes, values, rcond=None)[0] / sizes
    of_scaled_price = Polynomial(_powers(family.steps(len(scaled) - 1)) @ scaled)
    fitted = of_scaled_price(Polynomial([-centre / reach, 1 / reach]))
    in_powers = np.pad(fitted.coef.astype(np.float64), (0, degree + 1 - len(fitted.coef)))
    unscaled = family._replace(domain=(-1.0, 1.0))
    return columns @ scaled, np.linalg.solve(_powers(unscaled.steps(degree)), in_powers).astype(np.float64)


def _powers(steps: Floats) -> Floats:
    """A column for each polynomial of a recurrence: its multiples of 1, x, x^2 and so on."""
    columns = [np.zeros(len(steps) + 1), np.eye(len(steps) + 1)[0]]
    for a, b, c in steps:
        columns.append(a * np.roll(columns[-1], 1) + b * columns[-1] - c * columns[-2])
    return np.column_stack(columns[1:])
