import numpy as np
import pytest

import mcx

METHODS = ["plain", "antithetic", "stratified", "halton", "sobol", "sobol+antithetic"]
# Just past the edge of a slice, where nearly every balanced set has the same number of points on each side.
EDGE = 0.5 + 2e-5


def exponential(points):
    return np.exp(points.sum(axis=1))


@pytest.mark.parametrize("method", METHODS)
def test_every_method_reaches_the_tolerance_on_the_right_value(method):
    found = mcx.integrate(exponential, 3, method=method, tolerance=0.004)
    assert found.std_error <= 0.004
    assert found.value == pytest.approx((np.e - 1) ** 3, abs=3.5 * found.std_error)
    assert (found.method, found.status) == (method, "ok")


@pytest.mark.parametrize(
    ("method", "dim", "smooth"),
    [("sobol", 1, 0), ("sobol", 1, 1), ("sobol", 6, 1), ("halton", 1, 0), ("stratified", 1, 0)],
)
def test_the_error_is_true_at_a_jump(method, dim, smooth):
    def f(points):
        return (points[:, -1] < EDGE) + smooth * points[:, 0] ** 2

    runs = [mcx.integrate(f, dim, method=method, paths=4096, seed=seed) for seed in range(80)]
    exact = EDGE + smooth / 3
    assert np.mean([run.ci_low < exact < run.ci_high for run in runs]) >= 0.9
    assert 0.7 < np.std([(run.value - exact) / run.std_error for run in runs]) < 1.2


def test_a_pole_on_a_face_of_the_cube_does_no_harm():
    found = mcx.integrate(lambda points: points[:, 0] ** -0.5, 1)
    assert abs(found.value - 2) < 3.5 * found.std_error < 1e-3
    assert found.status == "ok"


def test_intervals_cover_when_a_tolerance_ends_the_run():
    runs = [mcx.integrate(exponential, 1, method="plain", tolerance=0.004, seed=seed) for seed in range(300)]
    assert 0.92 < np.mean([run.ci_low < np.e - 1 < run.ci_high for run in runs]) < 0.98


def test_the_plain_error_is_the_deviation_over_the_root_of_the_points_whatever_the_mean():
    found = mcx.integrate(lambda points: 1e9 + points[:, 0], 1, method="plain", paths=100_001)
    assert found.paths == 100_001
    assert found.std_error == pytest.approx((12 * 100_001) ** -0.5, rel=0.01)


def test_quasi_random_points_beat_plain_ones():
    plain, halton, sobol = (
        mcx.integrate(exponential, 3, method=m, paths=2**16) for m in ("plain", "halton", "sobol")
    )
    assert plain.std_error > 10 * halton.std_error > 10 * sobol.std_error


def test_switching_doors_wins_two_times_in_three():
    def switching_wins(points):
        car, first_choice = (3 * points.T).astype(int)
        return car != first_choice

    found = mcx.integrate(switching_wins, 2)
    assert found.value == pytest.approx(2 / 3, abs=3.5 * found.std_error)
    assert found.std_error < 1e-3 * found.value


def test_an_integral_of_zero_meets_the_default_tolerance():
    found = mcx.integrate(lambda points: points[:, 0] - 0.5, 1, method="plain")
    assert found.status == "ok"
    assert abs(found.value) < 3.5 * found.std_error < 1e-3


def test_an_event_that_no_point_met_still_has_an_error():
    found = mcx.integrate(lambda points: abs(points[:, 0] - 0.6) < 5e-10, 1, paths=1000)
    assert found.value == 0 < 1e-9 < found.ci_high
    assert "same value" in found.message


def test_a_rare_event_is_pursued_until_its_interval_can_be_trusted():
    found = mcx.integrate(lambda points: abs(points[:, 0] - 0.6) < 5e-5, 1, tolerance=0.1)
    assert found.status == "ok"
    assert found.value == pytest.approx(1e-4, rel=0.2)
    assert "too skewed" in mcx.integrate(lambda points: abs(points[:, 0] - 0.6) < 5e-4, 1, paths=8192).message


@pytest.mark.parametrize("method", ["plain", "sobol"])
def test_max_paths_ends_the_run_with_a_warning(method):
    found = mcx.integrate(exponential, 2, method=method, tolerance=1e-12, max_paths=20_000)
    assert found.paths <= 20_000
    assert "raise max_paths" in repr(found)


@pytest.mark.parametrize(
    ("f", "dim", "settings", "message"),
    [
        (np.exp, 2, {}, "one real number for each row"),
        (np.sum, 2, {}, "one real number for each row"),
        (lambda points: np.where(points < 0.5, 1, np.nan), 1, {}, "f is nan at"),
        (exponential, 0, {}, "dim is 0"),
        (exponential, 1, {"tolerance": -1}, "tolerance is -1"),
        (exponential, 1, {"method": "control"}, "control cannot apply"),
    ],
)
def test_bad_input_is_explained(f, dim, settings, message):
    with pytest.raises(ValueError, match=message):
        mcx.integrate(f, dim, **settings)
