import numpy as np
import pytest
from scipy import stats

from mcx import random


def test_inversion_of_a_quantile_function_gives_its_law():
    sample = random.inversion(lambda u: -np.log1p(-u) / 3, 50_000)
    assert stats.kstest(sample, stats.expon(scale=1 / 3).cdf).pvalue > 0.01


@pytest.mark.parametrize(("lower", "upper"), [(-np.inf, np.inf), (-1, 0.5), (12, np.inf), (-13, -12)])
def test_truncation_gives_the_conditional_law_even_far_out(lower, upper):
    sample = random.inversion(stats.norm(), 20_000, lower=lower, upper=upper)
    assert stats.kstest(sample, stats.truncnorm(lower, upper).cdf).pvalue > 0.01


def test_jump_times_are_a_poisson_process():
    rng = random.default_rng()
    runs = [random.jump_times(6, 0.5, seed=rng) for _ in range(3000)]
    counts = np.array([len(times) for times in runs])
    assert (counts.mean(), counts.var()) == pytest.approx((3, 3), abs=0.2)
    assert random.ks_test(np.concatenate(runs) / 0.5).pvalue > 0.01
    assert len(random.jump_times(0, 1)) == 0


@pytest.mark.parametrize("method", ["alias", "table"])
def test_discrete_draws_follow_their_weights(method):
    counts = np.bincount(random.discrete([1, 0, 6, 3], (100, 1000), method=method).ravel())
    assert counts[1] == 0
    assert stats.chisquare(counts[[0, 2, 3]], [10_000, 60_000, 30_000]).pvalue > 0.01
    assert list(random.discrete([2], 2, method=method)) == [0, 0]


def test_rejection_gives_the_half_normal_from_the_exponential():
    sample = random.rejection(lambda x: np.exp(-x * x / 2), 50_000, proposal=stats.expon(), bound=np.exp(0.5))
    assert len(sample) == 50_000
    assert stats.kstest(sample, stats.halfnorm.cdf).pvalue > 0.01


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: random.inversion(stats.expon(), 3, upper=-1), "no probability"),
        (lambda: random.inversion(stats.norm(), 3, lower=1, upper=0), "no probability"),
        (lambda: random.inversion(np.sqrt, 3, lower=0.5), "need a distribution"),
        (lambda: random.jump_times(-1, 1), "intensity is -1"),
        (lambda: random.discrete([1, -1], 3), "0 or more"),
        (lambda: random.rejection(stats.norm.pdf, 99, proposal=stats.cauchy(), bound=1), "raise bound"),
        (lambda: random.rejection(np.zeros_like, 1, proposal=stats.uniform(), bound=1), "only 0 of"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
