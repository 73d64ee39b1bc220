"""Time series: simulate AR(1) and GARCH, and estimate from a history of prices the volatility to price with."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcx._arguments import finite_array, number, positive
from mcx._core.specs import Floats
from mcx.random._generator import Seed, Size, shape_of
from mcx.random._sources import normals

__all__ = ["ewma_vol", "fit_garch", "historical_vol", "simulate_ar1", "simulate_garch"]

# As the garch model has it.
_DAYS = 252
_LEAST_FOR_GARCH = 100


def simulate_ar1(
    size: Size,
    *,
    phi: float,
    mean: float = 0.0,
    noise: float = 1.0,
    start: float | None = None,
    seed: Seed = 0,
) -> Floats:
    """An autoregression: x' = mean + phi (x - mean) + noise z.

    Parameters
    ----------
    size
        The length of one series, or a shape whose last axis is time.
    phi, mean, noise
        The autocorrelation, the long-run mean, and the standard deviation of each shock.
    start
        The value before the first. By default it is drawn from the stationary law, so ``|phi|`` must be under 1.
    seed
        See `mcx.random`.
    """
    from scipy.signal import lfilter

    phi, mean = number("phi", phi), number("mean", mean)
    *series, length = shape_of(size)
    if start is None and abs(phi) >= 1:
        raise ValueError(f"phi is {phi:g}, so the series has no stationary law to start from: give start")
    shocks = number("noise", noise, 0) * normals((*series, length + 1), seed=seed)
    if start is None:
        shocks[..., 0] /= math.sqrt(1 - phi * phi)
    else:
        shocks[..., 0] = number("start", start) - mean
    return np.asarray(mean + lfilter([1.0], [1.0, -phi], shocks)[..., 1:])


def simulate_garch(
    size: Size,
    *,
    omega: float,
    alpha: ArrayLike,
    beta: float = 0.0,
    variance: float | None = None,
    seed: Seed = 0,
) -> tuple[Floats, Floats]:
    """Returns r = sqrt(h) z, whose variance is h = omega + alpha_1 r_1^2 + ... + alpha_p r_p^2 + beta h_1.

    Subscripts count periods back. With one `alpha` this is GARCH(1,1), and without `beta` it is ARCH(p). For
    risk-neutral prices use `mcx.simulate` with ``model="garch"``.

    Parameters
    ----------
    size
        The length of one series, or a shape whose last axis is time.
    omega, alpha, beta
        For one period. `alpha` is one number or a list, the latest return's first.
    variance
        The variance and squared returns before the first period. By default the long-run variance.
    seed
        See `mcx.random`.

    Returns
    -------
    returns, variances : numpy.ndarray
        Each r, and the h that it was drawn with.
    """
    omega, beta = number("omega", omega, 0), number("beta", beta, 0)
    alphas = finite_array("alpha", alpha).ravel()
    if not len(alphas) or alphas.min() < 0:
        raise ValueError(f"alpha is {alpha!r}: give one or more numbers that are 0 or more")
    persistence, lags = float(alphas.sum()) + beta, len(alphas)
    if variance is None and persistence >= 1:
        raise ValueError(
            f"alpha and beta add up to {persistence:g}, so there is no long-run variance: give variance"
        )
    first = omega / (1 - persistence) if variance is None else number("variance", variance, 0)
    shocks = normals(size, seed=seed)
    # Time runs along the first axis here, so that each period is one row.
    squares = np.concatenate([np.full((lags, *shocks.T.shape[1:]), first), shocks.T**2])
    variances, latest, oldest_first = np.empty_like(shocks.T), first, alphas[::-1]
    for period in range(len(variances)):
        latest = omega + squares[period : period + lags].T.dot(oldest_first).T + beta * latest
        variances[period] = latest
        squares[period + lags] *= latest
    return np.sqrt(variances.T) * shocks, variances.T


def historical_vol(prices: ArrayLike, *, periods_per_year: float = _DAYS) -> float:
    """The yearly volatility of a price history: the sample standard deviation of its log returns.

    Parameters
    ----------
    prices
        One column of prices, oldest first. A pandas Series that is indexed by dates may be in any order.
    periods_per_year
        52 for weekly prices, say.
    """
    return math.sqrt(_log_returns(prices, 3).var(ddof=1) * positive("periods_per_year", periods_per_year))


def ewma_vol(prices: ArrayLike, *, decay: float = 0.94, periods_per_year: float = _DAYS) -> float:
    """Today's yearly volatility, from an exponentially weighted mean of squared log returns, as in RiskMetrics.

    Parameters
    ----------
    prices, periods_per_year
        As for `historical_vol`.
    decay
        Each return's weight over that of the next. The weights are scaled to add up to 1.
    """
    squares = _log_returns(prices, 2) ** 2
    weights = number("decay", decay, 0, 1) ** np.arange(len(squares))[::-1]
    return math.sqrt(np.average(squares, weights=weights) * positive("periods_per_year", periods_per_year))


def fit_garch(prices: ArrayLike, *, drift: float | None = None) -> dict[str, Any]:
    """Fit GARCH(1,1) to daily prices by maximum likelihood, with the ``arch`` package.

    Parameters
    ----------
    prices
        As for `historical_vol`; at least 100 of them, and better a thousand.
    drift
        The yearly rate less the dividend yield over the history. Given it, the returns' excess over it is put
        down to ``garch_lambda``, the price of risk. Otherwise that is 0: a mean return is hard to measure.

    Returns
    -------
    dict
        Keywords for `mcx.price` or `mcx.simulate`: ``model``, ``vol`` (the forecast for the next day, as a yearly
        figure), ``garch_omega``, ``garch_alpha``, ``garch_beta`` and ``garch_lambda``.

    Examples
    --------
    >>> fit = mcx.timeseries.fit_garch(history["close"])  # doctest: +SKIP
    >>> mcx.price(type="call", spot=100, strike=100, expiry="3M", rate=0.04, **fit)  # doctest: +SKIP
    """
    try:
        from arch import arch_model
    except ImportError as error:
        raise ImportError("fit_garch needs the arch package: pip install 'mcx[arch]'") from error
    returns = _log_returns(prices, _LEAST_FOR_GARCH)
    # The optimiser needs returns of about unit size.
    scale = float(returns.std())
    if scale < 1e-12:
        raise ValueError("prices have no volatility to fit: their returns are all the same")
    fit = arch_model(returns / scale, rescale=False).fit(disp="off", show_warning=False)
    if fit.convergence_flag:
        raise ValueError(
            f"GARCH could not be fitted ({fit.optimization_result.message}): check prices for outliers"
        )
    deviations, premium = scale * np.asarray(fit.conditional_volatility), 0.0
    if drift is not None:
        premium = float(np.mean((returns - number("drift", drift) / _DAYS) / deviations + deviations / 2))
    return {
        "model": "garch",
        "vol": scale * math.sqrt(_DAYS * fit.forecast(horizon=1).variance.to_numpy()[-1, 0]),
        "garch_omega": scale * scale * float(fit.params["omega"]),
        "garch_alpha": float(fit.params["alpha[1]"]),
        "garch_beta": float(fit.params["beta[1]"]),
        "garch_lambda": premium,
    }


def _log_returns(prices: Any, least: int) -> Floats:
    index = getattr(prices, "index", None)
    if getattr(index, "inferred_type", None) in ("datetime64", "datetime", "date", "period"):
        prices = prices.sort_index(kind="stable")
    values = finite_array("prices", prices).squeeze()
    if values.ndim > 1 or values.size < least:
        raise ValueError(f"prices has the shape {values.shape}: give one column of at least {least} prices")
    if values.min() <= 0:
        raise ValueError(f"prices holds {values.min():g}: give prices, all above 0, rather than returns")
    return np.diff(np.log(values))


def __dir__() -> list[str]:
    return __all__
