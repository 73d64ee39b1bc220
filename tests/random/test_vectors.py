import numpy as np
import pytest
from scipy import stats

from mcx import random

MATRIX = np.array([[1, 0.5, -0.3], [0.5, 1, 0.2], [-0.3, 0.2, 1]])
IMPOSSIBLE = [[1, 1, 0], [1, 1, 1], [0, 1, 1]]


def test_cholesky_is_numpys_where_that_exists():
    covariance = MATRIX * np.outer([1e-6, 1, 1e4], [1e-6, 1, 1e4])
    np.testing.assert_allclose(random.cholesky(covariance), np.linalg.cholesky(covariance), rtol=1e-12)


@pytest.mark.parametrize("rank", [0, 1, 3, 11])
def test_cholesky_factors_a_singular_matrix(rank):
    loadings = np.random.default_rng(rank).normal(size=(12, rank))
    loadings[1], loadings[4] = -loadings[0], 0
    factor = random.cholesky(loadings @ loadings.T)
    np.testing.assert_allclose(factor @ factor.T, loadings @ loadings.T, atol=1e-12)
    assert not np.triu(factor, 1).any()
    assert factor.any(axis=0).sum() == np.linalg.matrix_rank(loadings @ loadings.T)


def test_the_nearest_correlation_is_that_of_highams_example():
    repaired = random.nearest_correlation(IMPOSSIBLE)
    np.testing.assert_allclose(repaired[0], [1, 0.7607, 0.1573], atol=1e-4)
    np.testing.assert_allclose(np.cov(random.correlated_normals(repaired, 100_000).T), repaired, atol=0.015)


def test_correlated_normals_have_the_covariance():
    np.testing.assert_allclose(np.cov(random.correlated_normals(MATRIX, 200_000).T), MATRIX, atol=0.01)


def test_perfectly_correlated_normals_are_equal():
    pairs = random.correlated_normals(-1, (4, 5))
    np.testing.assert_allclose(pairs[..., 0], -pairs[..., 1])


def test_copulas_share_kendalls_tau_but_only_students_has_dependent_tails():
    gaussian = random.gaussian_copula(0.5, 100_000)
    student = random.student_copula(0.5, 100_000, degrees_of_freedom=3)
    joint_laws = (
        stats.multivariate_normal(cov=MATRIX[:2, :2]),
        stats.multivariate_t(shape=MATRIX[:2, :2], df=3, seed=0),
    )
    for sample, margin, joint in zip((gaussian, student), (stats.norm, stats.t(3)), joint_laws, strict=True):
        assert random.ks_test(sample[:, 1]).pvalue > 0.01
        assert stats.kendalltau(*sample.T).statistic == pytest.approx(2 / np.pi * np.arcsin(0.5), abs=0.006)
        assert (sample < 0.02).all(axis=1).mean() == pytest.approx(
            joint.cdf([margin.ppf(0.02)] * 2), rel=0.15
        )


def test_the_bridge_has_its_ends_mean_and_covariance():
    times = np.array([1, 1.2, 2.5, 3])
    paths = random.brownian_bridge(times, 200_000, start=1, end=5, vol=0.5)
    assert (paths[:, [0, -1]] == [1, 5]).all()
    np.testing.assert_allclose(paths.mean(axis=0), [1, 1.4, 4, 5], atol=0.003)
    expected = 0.25 * (np.minimum.outer(times, times) - 1) * (3 - np.maximum.outer(times, times)) / 2
    np.testing.assert_allclose(np.cov(paths.T), expected, atol=0.001)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: random.correlated_normals(IMPOSSIBLE, 3), "repair it with nearest_correlation"),
        (lambda: random.correlated_normals(1.5, 3), "from -1 to 1"),
        (lambda: random.cholesky([[1, 0.5], [0, 1]]), "not symmetric"),
        (lambda: random.cholesky([1, 2]), "must be square"),
        (lambda: random.student_copula(0, 3, degrees_of_freedom=0), "above 0"),
        (lambda: random.brownian_bridge([0, 2, 1], 3), "increasing"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
