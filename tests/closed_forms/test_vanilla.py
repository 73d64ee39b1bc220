import mpmath as mp
import pytest
import QuantLib as ql
from scipy.stats import norm

from mcx._closed_forms import vanilla

BLACK = (vanilla.black, vanilla.black_cash_digital, vanilla.black_asset_digital)
BACHELIER = (vanilla.bachelier, vanilla.bachelier_cash_digital, vanilla.bachelier_asset_digital)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("strike", [60.0, 100.0, 170.0])
def test_black_matches_quantlib(sign, strike):
    payoffs = (
        ql.PlainVanillaPayoff(sign, strike),
        ql.CashOrNothingPayoff(sign, strike, 1.0),
        ql.AssetOrNothingPayoff(sign, strike),
    )
    for formula, payoff in zip(BLACK, payoffs, strict=True):
        expected = ql.BlackCalculator(payoff, 100.0, 0.3).value()
        assert formula(sign=sign, forward=100.0, strike=strike, deviation=0.3) == pytest.approx(
            expected, 1e-11
        )


@pytest.mark.parametrize("score", [7.9, 8.2, -8.2, 30.0, -30.0])
@mp.workdps(40)
def test_black_keeps_its_digits_far_out_of_the_money(score):
    sign, strike, deviation = int(mp.sign(score)), float(mp.exp(score / 100)), mp.mpf(0.01)
    d1 = deviation / 2 - mp.log(strike) / deviation
    expected = float(sign * (mp.ncdf(sign * d1) - strike * mp.ncdf(sign * (d1 - deviation))))
    assert vanilla.black(sign=sign, forward=1, strike=strike, deviation=0.01) == pytest.approx(
        expected, 2e-11, 0
    )


@pytest.mark.parametrize("sign", [1, -1])
def test_bachelier_matches_quadrature_below_zero(sign):
    paying = {"lb": -4.0} if sign > 0 else {"ub": -4.0}
    for formula, payoff in zip(BACHELIER, (lambda s: abs(s + 4), lambda s: 1.0, lambda s: s), strict=True):
        expected = norm(-10, 20).expect(payoff, **paying)
        assert formula(sign=sign, forward=-10.0, strike=-4.0, deviation=20.0) == pytest.approx(expected, 1e-9)


@pytest.mark.parametrize("family", [BLACK, BACHELIER])
@pytest.mark.parametrize(
    ("strike", "expected"), [(90.0, [10, 1, 100]), (100.0, [0, 0, 0]), (110.0, [0, 0, 0])]
)
def test_a_certain_price_pays_only_strictly_in_the_money(family, strike, expected):
    assert [formula(sign=1, forward=100.0, strike=strike, deviation=0.0) for formula in family] == expected


@pytest.mark.parametrize("strike", [0.0, -5.0])
def test_a_lognormal_price_always_beats_a_strike_of_zero_or_less(strike):
    terms = {"forward": 100.0, "strike": strike, "deviation": 0.3}
    assert [formula(sign=1, **terms) for formula in BLACK] == [100 - strike, 1, 100]
    assert [formula(sign=-1, **terms) for formula in BLACK] == [0, 0, 0]
