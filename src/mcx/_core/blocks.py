"""Between the core's blocks of lanes and arrays that have a row for each path."""

import math

import numpy as np

from mcx._core import LANES, draws
from mcx._core.specs import Floats


def blocks_for(count: int) -> int:
    return math.ceil(count / LANES)


def to_rows(blocks: Floats) -> Floats:
    """From (blocks, width, lanes) to (paths, width)."""
    return blocks.transpose(0, 2, 1).reshape(-1, blocks.shape[1])


def to_blocks(rows: Floats) -> Floats:
    """The reverse, with zeros in the lanes left over."""
    padded = np.pad(rows, ((0, -len(rows) % LANES), (0, 0)))
    return padded.reshape(-1, LANES, rows.shape[1]).transpose(0, 2, 1)


def cube_points(key: int, first: int, count: int, dim: int, points: str) -> Floats:
    """`count` points of a set, from one that starts a block."""
    return to_rows(draws.uniforms(key, first // LANES, blocks_for(count), dim, points))[:count]
