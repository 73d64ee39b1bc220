"""QuantLib's Monte Carlo engines with what variance reduction each offers, and its formulas and PDE."""

from functools import partial

import QuantLib as ql
from contest import Entry, compete, exact, reported, unscrambled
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

TODAY, DAYS = ql.Date(1, 1, 2025), ql.Actual365Fixed()
ql.Settings.instance().evaluationDate = TODAY
CALL, PUT = ql.PlainVanillaPayoff(ql.Option.Call, STRIKE), ql.PlainVanillaPayoff(ql.Option.Put, PUT_STRIKE)
YEAR = ql.EuropeanExercise(TODAY + 365)


def curve(rate):
    return ql.YieldTermStructureHandle(ql.FlatForward(TODAY, rate, DAYS))


def quote(spot):
    return ql.QuoteHandle(ql.SimpleQuote(spot))


def gbm(spot=SPOT, rate=RATE, vol=VOL):
    surface = ql.BlackVolTermStructureHandle(ql.BlackConstantVol(TODAY, ql.NullCalendar(), vol, DAYS))
    return ql.BlackScholesMertonProcess(quote(spot), curve(0.0), curve(rate), surface)


def asian(fixings):
    dates = [TODAY + day for day in range(1, fixings + 1)]
    return ql.DiscreteAveragingAsianOption(
        ql.Average.Arithmetic, 0.0, 0, dates, CALL, ql.EuropeanExercise(dates[-1])
    )


EUROPEAN = ql.VanillaOption(CALL, YEAR)
UP_AND_OUT = ql.BarrierOption(ql.Barrier.UpOut, BARRIER, 0.0, CALL, YEAR)
BASKET = ql.BasketOption(
    ql.AverageBasketPayoff(CALL, BASKET_ASSETS), ql.EuropeanExercise(TODAY + round(365 * BASKET_EXPIRY))
)
ASSETS = [gbm(rate=0.0, vol=BASKET_VOL) for _ in range(BASKET_ASSETS)]
CORRELATION = [
    [1.0 if i == j else BASKET_CORRELATION for j in range(BASKET_ASSETS)] for i in range(BASKET_ASSETS)
]
HESTON_PROCESS = ql.HestonProcess(curve(RATE), curve(0.0), quote(SPOT), *HESTON.values())


def simulations(race, option, engine, *, control=None, bridge=False, **settings):
    def price(points, **more):
        option.setPricingEngine(engine(points, **settings, **more))
        return option.NPV()

    def pseudo_random(paths, seed):
        value = price("pr", requiredSamples=paths // 2, seed=seed, antitheticVariate=True, **(control or {}))
        return value, option.errorEstimate()

    def sobol(paths, seed):
        # The sequence leaves out its first point.
        more = (control or {}) | ({"brownianBridge": True} if bridge else {})
        return price("ld", requiredSamples=paths - 1, seed=seed, **more)

    yield Entry(race, "antithetic" + ", control" * bool(control), reported, pseudo_random)
    yield Entry(race, "Sobol" + ", bridge" * bridge + ", control" * bool(control), unscrambled, sobol)


def formula(race, method, option, engine):
    def run(*_):
        option.setPricingEngine(engine())
        return option.NPV()

    return Entry(race, method, exact, run)


def bermudan_by_pde():
    # Time is stretched so that the dates fall on whole days.
    stretch = 7 * PUT_DATES / 365
    option = ql.VanillaOption(PUT, ql.BermudanExercise([TODAY + 7 * n for n in range(1, PUT_DATES + 1)]))
    process = gbm(PUT_SPOT, PUT_RATE / stretch, VOL / stretch**0.5)
    return formula(
        "Bermudan", "PDE, 100 by 200", option, partial(ql.FdBlackScholesVanillaEngine, process, 100, 200)
    )


def entries():
    control = {"controlVariate": True}
    yield from simulations("European", EUROPEAN, partial(ql.MCEuropeanEngine, gbm()), timeSteps=1)
    engine = partial(ql.MCDiscreteArithmeticAPEngine, gbm())
    yield from simulations("Asian", asian(365), engine, control=control, bridge=True)
    # `isBiased` means that the barrier is watched on the steps alone, as this trade's is.
    engine = partial(ql.MCBarrierEngine, gbm())
    yield from simulations("barrier", UP_AND_OUT, engine, bridge=True, timeSteps=252, isBiased=True)
    engine = partial(ql.MCEuropeanBasketEngine, ql.StochasticProcessArray(ASSETS, CORRELATION))
    yield from simulations("basket", BASKET, engine, timeSteps=1)
    engine = partial(ql.MCEuropeanHestonEngine, HESTON_PROCESS)
    yield from simulations("Heston", EUROPEAN, engine, timeSteps=HESTON_STEPS)
    # This engine exercises on its time steps.
    american = ql.VanillaOption(PUT, ql.AmericanExercise(TODAY, TODAY + 365))
    engine = partial(ql.MCAmericanEngine, gbm(PUT_SPOT, PUT_RATE), timeSteps=PUT_DATES, polynomOrder=3)
    yield next(simulations("Bermudan", american, engine, nCalibrationSamples=4096))

    yield formula("European", "closed form", EUROPEAN, partial(ql.AnalyticEuropeanEngine, gbm()))
    yield formula(
        "basket", "Choi's quadrature", BASKET, partial(ql.ChoiBasketEngine, ASSETS, ql.Matrix(CORRELATION))
    )
    model = ql.HestonModel(HESTON_PROCESS)
    yield formula("Heston", "Fourier integral", EUROPEAN, partial(ql.AnalyticHestonEngine, model))
    yield bermudan_by_pde()


def plain_asian(paths):
    option = asian(252)
    option.setPricingEngine(
        ql.MCDiscreteArithmeticAPEngine(gbm(), "pr", False, requiredSamples=paths, seed=1)
    )
    return option.NPV()


if __name__ == "__main__":
    compete(ql.__version__, entries(), plain_asian)
