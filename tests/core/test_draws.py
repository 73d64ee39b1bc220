import numpy as np
import pytest
from scipy import special, stats
from scipy.stats import qmc

from mcx._core import LANES, draws

MASK = 2**64 - 1
GOLDEN = 0x9E3779B97F4A7C15


def mix(x):
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 & MASK
    x = (x ^ x >> 27) * 0x94D049BB133111EB & MASK
    return x ^ x >> 31


def child(key, number):
    return mix(key ^ mix((number + 1) * GOLDEN & MASK))


def xoshiro(s, count):
    def rotate(x, bits):
        return (x << bits | x >> 64 - bits) & MASK

    for _ in range(count):
        yield rotate(s[0] + s[3] & MASK, 23) + s[0] & MASK
        shifted = s[1] << 17 & MASK
        s[2] ^= s[0]
        s[3] ^= s[1]
        s[1] ^= s[2]
        s[0] ^= s[3]
        s[2] ^= shifted
        s[3] = rotate(s[3], 45)


def points(key, count, dimension, kind):
    return (
        draws.uniforms(key, 0, count // LANES, dimension, kind).transpose(0, 2, 1).reshape(count, dimension)
    )


def test_the_twin_gives_the_published_outputs():
    assert list(xoshiro([1, 2, 3, 4], 3)) == [41943041, 58720359, 3588806011781223]
    assert mix(GOLDEN) == 0xE220A8397B1DCDAF


@pytest.mark.parametrize(("key", "block", "lane"), [(0, 0, 0), (MASK, 2**40, 63), (7, 3, 17)])
def test_each_lane_is_xoshiro_from_its_address(key, block, lane):
    state = [mix(child(child(key, word), block) + lane * GOLDEN & MASK) for word in range(4)]
    assert draws.words(key, block, 1, 9)[0, :, lane].tolist() == list(xoshiro(state, 9))


def test_normals_follow_from_the_uniforms():
    u, words = draws.uniforms(5, 0, 4, 24), draws.words(5, 0, 4, 12)
    radius = np.sqrt(-2 * np.log((words // 2**24 + 0.5) / 2**40))
    angle = np.pi * ((words % 2**24) / 2**23 - 0.5)
    paired = draws.normals(5, 0, 4, 23, "box_muller")
    np.testing.assert_allclose(paired[:, 0::2], radius * np.cos(angle), atol=1e-14)
    np.testing.assert_allclose(paired[:, 1::2], (radius * np.sin(angle))[:, :11], atol=1e-14)
    np.testing.assert_allclose(draws.normals(5, 0, 4, 24, "inverse"), special.ndtri(u), rtol=1e-14)
    np.testing.assert_allclose(
        draws.normals(5, 0, 4, 2, "excel12"), u.reshape(4, 2, 12, -1).sum(2) - 6, atol=1e-14
    )


def test_neighbouring_lanes_blocks_rows_and_keys_are_uncorrelated():
    z, other = draws.normals(0, 0, 2000, 4), draws.normals(1, 0, 2000, 4)
    assert stats.kstest(z.ravel(), "norm").pvalue > 0.01
    for a, b in [(z[1:], z[:-1]), (z[:, 1:], z[:, :-1]), (z[..., 1:], z[..., :-1]), (z, other)]:
        assert abs((a * b).mean()) < 4 / np.sqrt(a.size)
        assert abs((a * a * b * b).mean() - 1) < 16 / np.sqrt(a.size)


def test_sobol_is_a_nested_scramble_of_scipys_points():
    """Such a scramble keeps the number of leading digits that any two points share."""
    count = 4096
    index = np.arange(count)
    theirs = np.empty((count, 256))
    theirs[index ^ index >> 1] = qmc.Sobol(256, scramble=False).random(count)

    def first_unlike_digit(sample):
        digits = (sample * 2**30).astype(np.int64)
        return np.frexp(digits ^ digits[np.random.default_rng(0).permutation(count)])[1]

    np.testing.assert_array_equal(
        first_unlike_digit(points(3, count, 256, "sobol")), first_unlike_digit(theirs)
    )


def test_halton_points_fill_each_cell_of_their_bases_once():
    sample = points(3, 384, 3, "halton")[: 8 * 9 * 5]
    assert len(set(map(tuple, (sample * [8, 9, 5]).astype(int)))) == len(sample)


@pytest.mark.parametrize("kind", ["sobol", "halton"])
def test_each_scrambled_point_is_uniform_and_its_coordinates_independent(kind):
    firsts = np.array([points(key, LANES, 6, kind)[[0, 37]].ravel() for key in range(3000)])
    assert min(stats.kstest(column, "uniform").pvalue for column in firsts.T) > 1e-3
    assert np.abs(np.corrcoef(firsts[:, :6].T) - np.eye(6)).max() < 4 / np.sqrt(3000)
