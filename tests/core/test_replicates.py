import numpy as np
import pytest
from scipy import stats

from mcx._core import replicates
from mcx._engine.estimate import MEANS, Fit

RANDOM = np.random.default_rng(0)
CONTROLS = RANDOM.normal(size=(32, 3)) * [1, 1e-6, 1e6] + [5, 1e-3, 0]
TRUE_MEANS = [5, 1e-3, 0]
VALUES = 7 + (CONTROLS - TRUE_MEANS) @ [2, 3e5, -1e-6] + 0.01 * RANDOM.normal(size=32)


def fit(values, controls, means, **options):
    return Fit(
        *replicates.fit(np.column_stack([np.zeros((32, MEANS)), values, controls]), 0, means, **options)
    )


def caution(residuals):
    return 1.08 + 0.06 * min(stats.skew(residuals) ** 2, 4)


@pytest.mark.parametrize("scale", [1e-250, 1, 1e250])
def test_a_summary_is_the_mean_with_a_cautious_standard_error(scale):
    means = RANDOM.exponential(size=(2, 3, 32))
    value, error, skewness = replicates.summarise(means * scale)
    np.testing.assert_allclose(value / scale, means.mean(axis=-1), rtol=1e-13)
    np.testing.assert_allclose(skewness, stats.skew(means, axis=-1), rtol=1e-10)
    wanted = stats.sem(means, axis=-1) * np.apply_along_axis(caution, -1, means)
    np.testing.assert_allclose(error / scale, wanted, rtol=1e-10)


def test_a_fit_is_the_intercept_of_least_squares_with_its_error():
    design = np.column_stack([np.ones(32), (CONTROLS - TRUE_MEANS) / CONTROLS.std(axis=0)])
    solution = np.linalg.lstsq(design, VALUES, rcond=None)[0]
    residuals = VALUES - design @ solution
    error = np.sqrt(residuals @ residuals / 28 * np.linalg.inv(design.T @ design)[0, 0])
    found = fit(VALUES, CONTROLS, TRUE_MEANS)
    assert (found.value, found.freedom) == (pytest.approx(solution[0], rel=1e-12), 28)
    assert found.error == pytest.approx(error * caution(residuals), rel=1e-8)
    np.testing.assert_allclose(found.coefficients, solution[1:] / CONTROLS.std(axis=0), rtol=1e-8)


def test_a_control_that_is_constant_or_repeats_another_is_left_out():
    idle = np.column_stack([CONTROLS, 3 * CONTROLS[:, 0], 9 + 1e-15 * RANDOM.normal(size=32)])
    found, wanted = fit(VALUES, idle, [*TRUE_MEANS, 15, 9]), fit(VALUES, CONTROLS, TRUE_MEANS)
    assert found[:4] == wanted[:4]
    assert found.coefficients[3:] == (0, 0)


def test_a_fixed_multiple_costs_no_freedom():
    found = fit(VALUES, CONTROLS[:, :1], [5], fixed=2.0)
    assert found.value == pytest.approx((VALUES - 2 * (CONTROLS[:, 0] - 5)).mean(), rel=1e-14)
    assert (found.freedom, found.coefficients) == (31, (2.0,))
