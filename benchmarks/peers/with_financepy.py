"""FinancePy's Monte Carlo pricers. None reports an error."""

from importlib.metadata import version

import numpy as np
import trades
from contest import Entry, compete, repeated, unscrambled
from financepy.market.curves.flat_discount_curve import FlatDiscountCurve
from financepy.models.black_scholes import BlackScholes
from financepy.models.black_scholes_mc import value_mc_numpy_numba
from financepy.models.equity_asian_option_mc import equity_asian_value_mc_fast_cv_numba
from financepy.models.equity_lsmc import BoundaryFitTypes, equity_lsmc
from financepy.models.heston import Heston
from financepy.products.equity.equity_barrier_option import EquityBarrierOption
from financepy.products.equity.equity_basket_option import EquityBasketOption
from financepy.products.equity.equity_float_lookback_option import EquityFloatLookbackOption
from financepy.products.equity.equity_vanilla_option import EquityVanillaOption
from financepy.utils.date import Date
from financepy.utils.global_types import BarrierTypes, HestonNumericalSchemeTypes, OptionTypes
from trades import (
    BARRIER,
    BASKET_ASSETS,
    BASKET_CORRELATION,
    BASKET_EXPIRY,
    BASKET_VOL,
    HESTON,
    HESTON_STEPS,
    PUT_DATES,
    PUT_RATE,
    PUT_SPOT,
    PUT_STRIKE,
    RATE,
    SPOT,
    STRIKE,
    VOL,
)

TODAY = Date(1, 1, 2025)
YEAR, CALL, PUT = TODAY.add_days(365), OptionTypes.EUROPEAN_CALL, OptionTypes.EUROPEAN_PUT
RATES, ZERO = FlatDiscountCurve(TODAY, RATE), FlatDiscountCurve(TODAY, 0.0)


def european(paths, seed):
    return value_mc_numpy_numba(SPOT, 1.0, STRIKE, RATE, 0.0, VOL, CALL.value, paths, seed, 1)


def asian(paths, seed):
    # The kernel is called directly, so as to give it the control's mean for these very dates.
    terms = (0.0, 1.0, 1.0, STRIKE, 365, CALL.value, SPOT, RATE, 0.0, VOL)
    return equity_asian_value_mc_fast_cv_numba(*terms, paths, seed, 0.0, trades.geometric_asian_call(365))


def barrier(paths, seed):
    option = EquityBarrierOption(YEAR, STRIKE, BarrierTypes.UP_AND_OUT_CALL, BARRIER, 252)
    return option.value_mc(TODAY, SPOT, RATES, ZERO, BlackScholes(VOL), 252, paths, seed)


def lookback(paths, seed):
    return EquityFloatLookbackOption(YEAR, PUT).value_mc(
        TODAY, SPOT, RATES, ZERO, VOL, SPOT, paths, 252, seed
    )


def basket(paths, seed):
    option = EquityBasketOption(TODAY.add_days(round(365 * BASKET_EXPIRY)), STRIKE, CALL, BASKET_ASSETS)
    each, correlation = (
        np.ones(BASKET_ASSETS),
        BASKET_CORRELATION + (1 - BASKET_CORRELATION) * np.eye(BASKET_ASSETS),
    )
    yields = [ZERO] * BASKET_ASSETS
    return option.value_mc(TODAY, SPOT * each, ZERO, yields, BASKET_VOL * each, correlation, paths, seed)


def heston(paths, seed):
    # Its paths stop one step short of the expiry, so it is given one more, and that step's discount is undone.
    extra = -(-365 // HESTON_STEPS)
    option, scheme = (
        EquityVanillaOption(YEAR.add_days(extra), STRIKE, CALL),
        HestonNumericalSchemeTypes.QUADEXP,
    )
    price = Heston(*HESTON.values()).value_mc(
        TODAY, option, SPOT, RATE, 0.0, paths, HESTON_STEPS, seed, scheme
    )
    return price * np.exp(RATE * extra / 365)


def bermudan(paths, seed):
    terms = (PUT_DATES, 1.0, OptionTypes.AMERICAN_PUT.value, PUT_STRIKE, 3, BoundaryFitTypes.HERMITE_E.value)
    return equity_lsmc(PUT_SPOT, PUT_RATE, 0.0, VOL, paths, *terms, False, seed)


ENTRIES = [
    Entry("European", "Sobol, antithetic", unscrambled, european),
    Entry("Asian", "antithetic, control", repeated, asian),
    Entry("barrier", "plain", repeated, barrier),
    Entry("lookback", "antithetic", repeated, lookback),
    Entry("basket", "antithetic", repeated, basket),
    Entry("Heston", "QE", repeated, heston),
    Entry("Bermudan", "antithetic, in sample", repeated, bermudan),
]

if __name__ == "__main__":
    compete(version("financepy"), ENTRIES)
