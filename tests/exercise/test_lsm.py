"""The textbook algorithm on given paths, and the polynomials and solver that the engine shares with it."""

import numpy as np
import pytest
from scipy import special

import mcx
from mcx._core import exercise
from mcx._engine.exercise.polynomials import FAMILIES

# From Lyuu, "Financial Engineering and Computation".
PATHS = [
    [101, 97.6424, 92.5815, 107.5178],
    [101, 101.2103, 105.1763, 102.4524],
    [101, 105.7802, 103.6010, 124.5115],
    [101, 96.4411, 98.7120, 108.3600],
    [101, 124.2345, 101.0564, 104.5315],
    [101, 95.8375, 93.7270, 99.3788],
    [101, 108.9554, 102.4177, 100.9225],
    [101, 104.1475, 113.2516, 115.0994],
]
PUT = {"type": "put", "strike": 105, "rate": 0.05, "expiry": 3}
POLYNOMIALS = {
    "monomial": lambda n, x: x**n,
    "laguerre": special.eval_laguerre,
    "hermite": special.eval_hermitenorm,
    "legendre": special.eval_legendre,
    "chebyshev": special.eval_chebyt,
    "gegenbauer": lambda n, x: special.eval_gegenbauer(n, 1.5, x),
    "jacobi": lambda n, x: special.eval_jacobi(n, 1, 2, x),
}


@pytest.mark.parametrize("basis", POLYNOMIALS)
def test_every_family_gives_the_textbooks_price_and_value_of_waiting(basis):
    found = mcx.lsm(PATHS, **PUT, basis=basis, degree=2)
    assert (found.price, found.european) == pytest.approx((4.66262, 1.36797), abs=5e-6)
    assert found.exercise_dates.tolist() == [2, 3, 2, 2, 2, 2, 2, 1]
    assert found.coefficients[2] @ POLYNOMIALS[basis](np.arange(3), 102.4177) == pytest.approx(
        1.2267, abs=5e-5
    )


@pytest.mark.parametrize("basis", POLYNOMIALS)
def test_the_recurrences_give_scipys_polynomials(basis):
    family, x = FAMILIES[basis], np.linspace(-1, 1, 9)
    expected = POLYNOMIALS[basis](np.arange(9), np.linspace(*family.domain, 9)[:, None])
    np.testing.assert_allclose(family.values(x, 8), expected, rtol=1e-9, atol=1e-9)


def test_exercise_today_wins_if_it_pays_more():
    found = mcx.lsm(PATHS, **PUT | {"strike": 300})
    assert (found.price, found.std_error, set(found.exercise_dates)) == (199, 0, {0})


def test_dates_with_one_path_or_none_in_the_money_are_survived():
    found = mcx.lsm([[10, 12, 8, 9], [10, 13, 12, 14]], type="put", strike=10, rate=0, expiry=1, degree=5)
    assert (found.price, found.exercise_dates.tolist()) == (1, [2, -1])
    assert np.isnan(found.coefficients[1]).all()


@pytest.mark.parametrize(
    ("paths", "words"),
    [([101, 99], "shape"), (np.transpose(PATHS), "today's spot first"), ([[101, np.nan]], "finite")],
)
def test_bad_paths_are_refused(paths, words):
    with pytest.raises(ValueError, match=words):
        mcx.lsm(paths, **PUT)


def test_the_cores_solver_matches_svd_at_any_scale_and_drops_what_is_redundant():
    generator = np.random.default_rng(0)
    x, y = generator.normal(size=(200, 3)) * [1e-8, 1, 1e8], generator.normal(size=200)
    columns = np.column_stack([x, 2 * x[:, 1], 0 * y, y])
    coefficients, sizes = np.empty(5), np.linalg.norm(x, axis=0)
    squares = exercise.solve(np.tril(columns.T @ columns), coefficients)
    expected, residual = np.linalg.lstsq(x / sizes, y, rcond=None)[:2]
    np.testing.assert_allclose(coefficients, [*expected / sizes, 0, 0], rtol=1e-9)
    assert squares == pytest.approx(residual[0])
