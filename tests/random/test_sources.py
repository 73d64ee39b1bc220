import math

import numpy as np
import pytest
from scipy import stats

from mcx import random


@pytest.mark.parametrize("method", ["box_muller", "inverse"])
def test_normals_follow_the_normal_law_into_the_tails(method):
    sample = random.normals(400_000, method=method)
    assert random.ks_test(stats.norm.cdf(sample)).pvalue > 0.01
    assert (
        stats.binomtest(int((np.abs(sample) > 3.5).sum()), len(sample), 2 * stats.norm.sf(3.5)).pvalue > 0.01
    )
    assert abs(np.corrcoef(sample[:-64], sample[64:])[0, 1]) < 0.005


def test_twelve_uniforms_have_unit_variance_and_thin_tails():
    sample = random.normals(1_000_000, method="excel12")
    assert sample.var() == pytest.approx(1, abs=0.005)
    assert stats.kurtosis(sample) == pytest.approx(-0.1, abs=0.015)
    # The Irwin-Hall law's tail beyond 9.
    beyond_three = (3**12 - 12 * 2**12 + 66) / math.factorial(12)
    assert (np.abs(sample) > 3).mean() == pytest.approx(2 * beyond_three, rel=0.07)


def test_a_number_repeats_the_draws_and_a_generator_moves_on():
    rng = random.default_rng(1)
    np.testing.assert_array_equal(random.normals((2, 3), seed=1), random.normals((2, 3), seed=rng))
    assert not np.isin(random.normals(6, seed=rng), random.normals(6, seed=1)).any()
    assert random.normals((0, 3)).shape == random.uniforms((0, 3), method="sobol").shape == (0, 3)


@pytest.mark.parametrize(("method", "cells"), [("sobol", (16, 16)), ("halton", (8, 27))])
def test_quasi_random_points_put_one_in_each_cell(method, cells):
    points = random.uniforms((math.prod(cells), 2), method=method, seed=2)
    assert (np.histogram2d(*points.T, cells, [(0, 1), (0, 1)])[0] == 1).all()


def test_the_default_lcg_passes_park_and_millers_check():
    assert round(random.lcg(10_000)[-1] * (2**31 - 1)) == 1043618065


def test_an_lcg_follows_its_constants():
    assert list(random.lcg(4, multiplier=5, increment=3, modulus=16, seed=7) * 16) == [6, 1, 8, 11]


def test_the_production_generator_passes_the_tests():
    sample = random.uniforms(300_000)
    assert random.ks_test(sample).pvalue > 0.01
    assert all(random.chi_square_test(sample, bins=20, dim=dim).pvalue > 0.01 for dim in (1, 2, 3))


def test_a_short_lcg_fails_both_tests():
    sample = random.lcg(20_000, multiplier=13, modulus=64)
    assert random.chi_square_test(sample).pvalue < 1e-9
    assert random.ks_test(sample).pvalue < 1e-9


def test_randu_fails_only_in_three_dimensions():
    sample = random.lcg(300_000, multiplier=65539, modulus=2**31)
    assert random.chi_square_test(sample, bins=20, dim=2).pvalue > 0.01
    assert random.chi_square_test(sample, bins=20, dim=3).pvalue < 1e-9


def test_the_statistics_are_the_textbook_ones():
    sample = [0.25] * 14 + [1.0] * 6
    assert random.chi_square_test(sample, bins=2).statistic == pytest.approx(2 * 4**2 / 10)
    assert random.ks_test(sample).statistic == pytest.approx(0.7 - 0.25)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: random.normals(3, method="polar"), "use one of box_muller"),
        (lambda: random.normals(-1), "size is -1"),
        (lambda: random.uniforms(2.5), "size is 2.5"),
        (lambda: random.lcg(3, seed=0), "only zeros"),
        (lambda: random.ks_test([0.5, 1.5]), "from 0 to 1"),
        (lambda: random.ks_test([]), "empty"),
        (lambda: random.chi_square_test([0.5] * 20), "too few for 10 cells"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_size_may_be_an_array_and_a_bad_seed_is_named():
    assert random.uniforms(np.array([2, 3])).shape == (2, 3)
    with pytest.raises(ValueError, match="seed is -1"):
        random.normals(2, seed=-1)
