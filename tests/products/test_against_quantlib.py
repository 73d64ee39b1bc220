import pytest
import QuantLib as ql
from support.references import assert_holds

import mcx

TODAY, DAYS = ql.Date(1, 1, 2025), ql.Actual365Fixed()
TERMS = {"spot": 100, "expiry": 1, "rate": 0.04, "dividend_yield": 0.01, "vol": 0.3, "rel_tolerance": 3e-4}
KINDS = {"call": ql.Option.Call, "put": ql.Option.Put}
EXPIRY = ql.EuropeanExercise(TODAY + 365)


def process(spot=100, vol=0.3, rates=None, vols=None):
    ql.Settings.instance().evaluationDate = TODAY
    rates, yields = (
        ql.YieldTermStructureHandle(curve)
        for curve in (rates or ql.FlatForward(TODAY, 0.04, DAYS), ql.FlatForward(TODAY, 0.01, DAYS))
    )
    vols = ql.BlackVolTermStructureHandle(vols or ql.BlackConstantVol(TODAY, ql.NullCalendar(), vol, DAYS))
    return ql.BlackScholesMertonProcess(ql.QuoteHandle(ql.SimpleQuote(spot)), yields, rates, vols)


def check(option, engine, uncertainty=1e-7, **terms):
    option.setPricingEngine(engine)
    result = mcx.price(**{**TERMS, **terms})
    assert_holds(result, option.NPV(), uncertainty)
    assert result.closed_form in (None, pytest.approx(option.NPV(), abs=uncertainty))


def vanilla(kind, strike=102):
    return ql.PlainVanillaPayoff(KINDS[kind], strike)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("steps", [None, 5])
@pytest.mark.parametrize(
    ("name", "code", "level"),
    [
        ("up-and-out", ql.Barrier.UpOut, 125),
        ("up-and-in", ql.Barrier.UpIn, 125),
        ("down-and-out", ql.Barrier.DownOut, 88),
        ("down-and-in", ql.Barrier.DownIn, 88),
    ],
)
def test_single_barriers_with_rebates(kind, steps, name, code, level):
    option = ql.BarrierOption(code, level, 4, vanilla(kind), EXPIRY)
    check(
        option,
        ql.AnalyticBarrierEngine(process()),
        product="barrier",
        type=kind,
        strike=102,
        barrier_type=name,
        barrier=level,
        rebate=4,
        steps=steps,
    )


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("name", "code"), [("double-out", ql.DoubleBarrier.KnockOut), ("double-in", ql.DoubleBarrier.KnockIn)]
)
def test_double_barriers(kind, name, code):
    option = ql.DoubleBarrierOption(code, 78, 130, 0, vanilla(kind), EXPIRY)
    check(
        option,
        ql.AnalyticDoubleBarrierEngine(process()),
        product="barrier",
        type=kind,
        strike=102,
        barrier_type=name,
        lower_barrier=78,
        upper_barrier=130,
    )


@pytest.mark.parametrize("pay_at", ["hit", "expiry"])
@pytest.mark.parametrize("method", ["auto", "sobol"])
def test_one_touch(pay_at, method):
    option = ql.VanillaOption(
        ql.CashOrNothingPayoff(ql.Option.Call, 115, 10),
        ql.AmericanExercise(TODAY, TODAY + 365, pay_at == "expiry"),
    )
    check(
        option,
        ql.AnalyticDigitalAmericanEngine(process()),
        product="touch",
        barrier_type="up-and-in",
        barrier=115,
        cash=10,
        pay_at=pay_at,
        method=method,
    )


@pytest.mark.parametrize(
    ("kind", "column", "extreme"), [("call", "running_min", 92), ("put", "running_max", 109)]
)
def test_floating_lookback(kind, column, extreme):
    option = ql.ContinuousFloatingLookbackOption(extreme, ql.FloatingTypePayoff(KINDS[kind]), EXPIRY)
    check(
        option,
        ql.AnalyticContinuousFloatingLookbackEngine(process()),
        product="lookback",
        type=kind,
        **{column: extreme},
    )


@pytest.mark.parametrize("kind", KINDS)
def test_geometric_asian_under_way(kind):
    days = [30, 100, 200, 340]
    option = ql.DiscreteAveragingAsianOption(
        ql.Average.Geometric, 95.0**3, 3, [TODAY + day for day in days], vanilla(kind), EXPIRY
    )
    check(
        option,
        ql.AnalyticDiscreteGeometricAveragePriceAsianEngine(process()),
        product="asian",
        average="geometric",
        type=kind,
        strike=102,
        fixings=[day / 365 for day in days],
        past_fixings=3,
        past_average=95,
    )


CURVES = {"rate": {0.2: 0.01, 0.6: 0.05, 2: 0.04}, "vol": {0.2: 0.4, 0.6: 0.28, 2: 0.3}}


def curved_process():
    dates = [TODAY + 73, TODAY + 219, TODAY + 730]
    discounts = [2.718281828459045 ** (-time * rate) for time, rate in CURVES["rate"].items()]
    rates = ql.DiscountCurve([TODAY, *dates], [1.0, *discounts], DAYS)
    return process(rates=rates, vols=ql.BlackVarianceCurve(TODAY, dates, list(CURVES["vol"].values()), DAYS))


def test_european_on_term_structures():
    check(
        ql.VanillaOption(vanilla("put"), EXPIRY),
        ql.AnalyticEuropeanEngine(curved_process()),
        type="put",
        strike=102,
        **CURVES,
    )


def test_barrier_on_term_structures():
    option = ql.BarrierOption(ql.Barrier.DownOut, 88, 0, vanilla("call"), EXPIRY)
    engine = ql.FdBlackScholesBarrierEngine(curved_process(), 365, 800)
    check(
        option,
        engine,
        2e-3,
        product="barrier",
        type="call",
        strike=102,
        barrier_type="down-and-out",
        barrier=88,
        **CURVES,
    )


def test_cash_dividends():
    engine = ql.FdBlackScholesVanillaEngine(
        process(), ql.DividendVector([TODAY + 73, TODAY + 292], [4, 6]), 365, 800
    )
    check(
        ql.VanillaOption(vanilla("call"), EXPIRY),
        engine,
        2e-3,
        type="call",
        strike=102,
        dividends="0.2:4;0.8:6",
    )


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("rainbow", "payoff"), [("max", ql.MaxBasketPayoff), ("min", ql.MinBasketPayoff)])
def test_rainbow(kind, rainbow, payoff):
    engine = ql.StulzEngine(process(), process(95, 0.2), -0.3)
    check(
        ql.BasketOption(payoff(vanilla(kind)), EXPIRY),
        engine,
        1e-4,
        product="rainbow",
        rainbow=rainbow,
        type=kind,
        strike=102,
        spot=[100, 95],
        vol=[0.3, 0.2],
        correlation=-0.3,
    )


@pytest.mark.parametrize("weights", [[0.5, 0.2, 0.3], [2.5, -1, -0.5]])
def test_basket(weights):
    spots, vols, matrix = [100, 95, 110], [0.3, 0.2, 0.45], [[1, 0.5, -0.2], [0.5, 1, 0.1], [-0.2, 0.1, 1]]
    engine = ql.ChoiBasketEngine(
        [process(*asset) for asset in zip(spots, vols, strict=True)], ql.Matrix(matrix), 20
    )
    option = ql.BasketOption(ql.AverageBasketPayoff(vanilla("call"), ql.Array(weights)), EXPIRY)
    check(
        option,
        engine,
        1e-4,
        product="basket",
        type="call",
        strike=102,
        spot=spots,
        vol=vols,
        correlation=matrix,
        weights=weights,
    )
