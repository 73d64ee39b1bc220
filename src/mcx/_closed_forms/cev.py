"""Undiscounted European options under dS = carry S dt + vol S^beta dW, absorbed at 0, for beta < 1.

Schroder (1989), "Computing the constant elasticity of variance option pricing formula".
"""

import math

from scipy.special import exprel

from mcx._closed_forms.chi_square import noncentral_tails
from mcx._closed_forms.vanilla import black_scores, log_ratio, normal_cdf

# Beyond this logarithm of Schroder's x, the price moves by less than 1e-60 of itself.
_LARGEST_LOG = 300.0


def cev(
    *, sign: int, forward: float, strike: float, expiry: float, carry: float, vol: float, beta: float
) -> float:
    """A call or put."""
    asset, cash = _in_the_money(sign, forward, strike, expiry, carry, vol, beta)
    return max(0.0, sign * (forward * asset - strike * cash))


def cev_cash_digital(
    *, sign: int, forward: float, strike: float, expiry: float, carry: float, vol: float, beta: float
) -> float:
    """The chance of ending in the money."""
    return _in_the_money(sign, forward, strike, expiry, carry, vol, beta)[1]


def cev_asset_digital(
    *, sign: int, forward: float, strike: float, expiry: float, carry: float, vol: float, beta: float
) -> float:
    """The final price, paid if it is in the money."""
    return forward * _in_the_money(sign, forward, strike, expiry, carry, vol, beta)[0]


def _in_the_money(
    sign: int, forward: float, strike: float, expiry: float, carry: float, vol: float, beta: float
) -> tuple[float, float]:
    """The chance of ending in the money, with the asset and then with cash as the numeraire."""
    if forward <= 0 or strike < 0 or (strike == 0 and sign < 0):
        certain = float(sign * (forward - strike) > 0)
        return certain, certain
    power = 2 * (1 - beta)
    log_x = power * math.log(forward) - 2 * math.log(vol * power / 2) - _log_clock(expiry, power * carry)
    if log_x > _LARGEST_LOG:
        d1, d2 = black_scores(sign, forward, strike, math.exp(-_LARGEST_LOG / 2))
        return normal_cdf(d1), normal_cdf(d2)
    log_y_over_x = power * log_ratio(strike, forward) if strike > 0 else -math.inf
    x, y = math.exp(log_x), math.exp(min(log_x + log_y_over_x, _LARGEST_LOG + 40))
    gap = x * math.expm1(log_y_over_x) if log_y_over_x < 1 else y - x
    asset_below, asset_above = noncentral_tails(x=y, freedom=2 / power + 2, noncentrality=x, excess=gap)
    cash_above, cash_below = noncentral_tails(x=x, freedom=2 / power, noncentrality=y, excess=-gap)
    return (asset_above, cash_above) if sign > 0 else (asset_below, cash_below)


def _log_clock(expiry: float, growth: float) -> float:
    """The logarithm of the integral of exp(growth t) to expiry: the time on the forward's own clock."""
    return max(growth * expiry, 0.0) + math.log(expiry * float(exprel(-abs(growth * expiry))))
