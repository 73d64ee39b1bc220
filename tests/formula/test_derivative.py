import numpy as np
import pytest

from mcx._formula.compiler import compile_step

PRICES = np.array([0.4, 0.9, 1.7, 2.6])


def step(drift, diffusion, scheme, prices, shock, length):
    rows = np.stack(np.broadcast_arrays(prices, shock, 0.5, length), axis=1)
    return compile_step(drift, diffusion, scheme, {"vol": 0.3, "s0": 1.0}).evaluate(rows)


def test_the_steps_are_eulers_and_milsteins():
    euler = PRICES + (0.5 - PRICES) * 0.01 + 0.3 * PRICES * 0.2
    assert step("t - S", "vol * S", "euler", PRICES, 0.2, 0.01) == pytest.approx(euler, rel=1e-14)
    milstein = euler + 0.5 * 0.3**2 * PRICES * (0.2**2 - 0.01)
    assert step("t - S", "vol * S", "milstein", PRICES, 0.2, 0.01) == pytest.approx(milstein, rel=1e-14)


@pytest.mark.parametrize(
    "diffusion",
    [
        "vol",
        "vol * S ^ 0.7 * (1 + t)",
        "(-S) ^ 5 + S ^ 3 + 2 ^ S + S ^ S",
        "SQRT(S) / (1 + S) - 1 / S",
        "EXP(-S) * LN(S / S0)",
        "ABS(S - 1) + MAX(S, 1, 2 * S - 2) + MIN(S * S, 2)",
        "IF(S > 1, S * S, SQRT(1 - S)) + IFERROR(LN(S - 1), S)",
        "LET(x, S * {1, 2, 3}, SUM(x) + PRODUCT(x) + STDEV(x) + GEOMEAN(DROP(x, 1)) + MAX(x - {0, 1, 3}))",
        "SUM(S + {1, 2}) + SUM(IFERROR((S + {1, 2}) * {1, 2, 3}, 0))",
        "INDEX({0.3, 0.2, 0.1} * S, MATCH(S, {0, 1, 2}))",
    ],
)
def test_milsteins_slope_matches_a_finite_difference(diffusion):
    def level(prices):
        return step("0", diffusion, "euler", prices, 1, 0) - prices

    slope = (level(PRICES + 1e-6) - level(PRICES - 1e-6)) / 2e-6
    correction = step("0", diffusion, "milstein", PRICES, 1, 0) - PRICES - level(PRICES)
    assert correction == pytest.approx(level(PRICES) * slope / 2, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("diffusion", ["SQRT(MAX(S, 0))", "MAX(S, 0) ^ 0.7"])
def test_milstein_survives_where_the_diffusion_vanishes(diffusion):
    assert step("1", diffusion, "milstein", np.array([0.0, -1.0]), 0.2, 0.5).tolist() == [0.5, -0.5]
