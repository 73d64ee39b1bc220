import pickle

import numpy as np
import pytest

from mcx._core import run
from mcx._core.job import Job
from mcx._core.specs import JobSpec, LegSpec, ModelSpec, PayoffSpec, SamplerSpec
from mcx._engine.construction import in_order
from mcx._products.payoffs import Option

PROBE = np.array([1.0, -0.4])


def make_job(start=0.0, cell=1, **sampler):
    model = ModelSpec("gaussian", [start], np.array([[1.0, 0.0, 1.0]]))
    options = (Option(option_weight=1, constant=-start, addition=start), Option(forward_weight=1))
    payoffs = [PayoffSpec("linear", option, [cell], [1.0], [0]) for option in options]
    return Job(
        JobSpec(SamplerSpec(in_order(1, 1), **sampler), [LegSpec(model, payoffs)], np.eye(2), 2, probe=PROBE)
    )


def outputs(job, count, **options):
    return (
        run.trace(job, 9, 0, -(-count // 64), **options)["outputs"]
        .transpose(1, 0, 2)
        .reshape(2, -1)[:, :count]
    )


def naive_moments(values, gaps):
    probe = PROBE @ gaps
    cross = gaps @ gaps.T
    powers = [(probe**power).sum() for power in (2, 3, 4)]
    return np.r_[
        values.shape[1], PROBE @ values.mean(1), powers, values.mean(1), cross.diagonal(), cross.ravel()
    ]


def in_five_runs(job, count):
    spans = [(first, min(128, count - 64 * first)) for first in range(0, 10, 2)]
    return run.merge(job, [run.accumulate(job, 9, 0, 1, *span) for span in spans])[0]


@pytest.mark.parametrize("start", [0.0, 1e9])
def test_merged_moments_are_centred_even_when_the_mean_dwarfs_the_spread(start):
    job = make_job(start)
    values = outputs(job, 601)
    gaps = (values - start) - (values - start).mean(axis=1, keepdims=True)
    np.testing.assert_allclose(
        in_five_runs(job, 601), naive_moments(values, gaps), rtol=1e-5 if start else 1e-11
    )


def test_antithetic_moments_are_those_of_the_pair_means():
    job = make_job(antithetic=True)
    values = (outputs(job, 600) + outputs(job, 600, mirrored=True)) / 2
    expected = naive_moments(values, values - values.mean(axis=1, keepdims=True))
    np.testing.assert_allclose(in_five_runs(job, 600), expected, rtol=1e-11, atol=1e-12)


def test_stratified_moments_are_those_within_the_strata():
    job = make_job(strata=30)
    values = outputs(job, 600)
    gaps = (values - values.reshape(2, -1, 2)[..., ::-1].reshape(2, -1)) / np.sqrt(2)
    np.testing.assert_allclose(in_five_runs(job, 600), naive_moments(values, gaps), rtol=1e-11, atol=1e-12)


def test_a_job_survives_pickling():
    job = make_job(3.0)
    np.testing.assert_array_equal(in_five_runs(pickle.loads(pickle.dumps(job)), 600), in_five_runs(job, 600))


def test_a_cell_outside_the_path_is_refused():
    with pytest.raises(ValueError, match="malformed job"):
        make_job(cell=2)
