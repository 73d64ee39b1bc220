import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

from mcx._core import draws
from mcx.random import BitGenerator, default_rng


def test_the_words_are_those_of_the_pricers_generator():
    generator = BitGenerator(3)
    key = generator.state["state"]["key"]
    assert isinstance(generator, np.random.BitGenerator)
    np.testing.assert_array_equal(generator.random_raw(3 * 2048), draws.words(key, 0, 3, 32).ravel())


def test_the_uniforms_are_those_of_the_pricer():
    rng = default_rng(3)
    key = rng.bit_generator.state["state"]["key"]
    np.testing.assert_array_equal(rng.random(2 * 2048), draws.uniforms(key, 0, 2, 32).ravel())


def test_32_bit_draws_use_both_halves_of_each_word():
    halves = default_rng(1).integers(2**32, size=6, dtype=np.uint32).astype(np.uint64)
    np.testing.assert_array_equal(
        halves[::2] + (halves[1::2] << np.uint64(32)), BitGenerator(1).random_raw(3)
    )


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda rng: pickle.loads(pickle.dumps(rng))])
@pytest.mark.parametrize("used", [0, 5, 2047, 2048])
def test_a_copy_carries_on_from_the_same_place(duplicate, used):
    rng = default_rng(9)
    rng.random(used)
    rng.random(dtype=np.float32)
    twin = duplicate(rng)
    assert isinstance(twin.bit_generator, BitGenerator)
    np.testing.assert_array_equal(twin.random(5000, dtype=np.float32), rng.random(5000, dtype=np.float32))


def test_setting_the_position_skips_ahead():
    generator = BitGenerator(4)
    state = generator.state
    state["state"]["position"] = 5000
    generator.state = state
    np.testing.assert_array_equal(generator.random_raw(10), BitGenerator(4).random_raw(5010)[5000:])


def test_another_generators_state_is_refused():
    with pytest.raises(ValueError, match="state must be"):
        BitGenerator().state = np.random.PCG64(0).state


def test_spawned_streams_repeat_and_are_independent():
    children = default_rng(5).spawn(8)
    sample = np.array([child.random(20_000) for child in children])
    assert all(isinstance(child.bit_generator, BitGenerator) for child in children)
    assert np.abs(np.corrcoef(sample) - np.eye(8)).max() < 4 / 20_000**0.5
    assert default_rng(5).spawn(8)[7].random() == sample[7, 0]


def test_a_copy_does_not_spawn_the_same_children_again():
    generator = BitGenerator(5)
    (first,) = generator.spawn(1)
    assert pickle.loads(pickle.dumps(generator)).spawn(1)[0].random_raw() != first.random_raw()


def test_no_seed_gives_fresh_numbers():
    assert BitGenerator(None).random_raw() != BitGenerator(None).random_raw()


def test_threads_that_share_a_generator_lose_no_words():
    rng = default_rng(6)
    with ThreadPoolExecutor(4) as pool:
        shared = np.concatenate(list(pool.map(rng.random, [30_000] * 8)))
    np.testing.assert_array_equal(np.sort(shared), np.sort(default_rng(6).random(240_000)))


def test_numpys_and_scipys_samplers_run_on_it():
    rng = default_rng(7)
    assert stats.kstest(rng.gamma(2.5, size=50_000), stats.gamma(2.5).cdf).pvalue > 0.01
    assert stats.kstest(stats.t(4).rvs(50_000, random_state=rng), stats.t(4).cdf).pvalue > 0.01
