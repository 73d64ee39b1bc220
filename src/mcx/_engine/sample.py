"""A growing sample of a simulation, kept as moments."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from mcx._core import LANES, run
from mcx._core.specs import Floats
from mcx._engine.plan import Simulation
from mcx._engine.workers import Runner

# In steps of gbm, some milliseconds: short enough for Ctrl-C and for sharing out, long enough to hide Python.
TASK_WORK = 2_000_000
# Tasks' moments are merged this many at a time, so that memory does not grow with the paths.
_WAVE = 512
# Fewer, and the replicates' own spread is too uncertain, and too sensitive to their skew, to stop on.
REPLICATES = 32
# A lattice's error is bounded, so there is no tail to miss. With 16, misses of 4.5 errors are five times as common.
LATTICE_REPLICATES = 24
_FIRST_INDEPENDENT = 4096


class Size(NamedTuple):
    """`count` samples in each of `replicates`. Pseudo-random samples are all in one."""

    replicates: int
    count: int  # type: ignore[assignment]  # hides tuple.count, which a size has no use for


def paths_in(simulation: Simulation, size: Size) -> int:
    return size.replicates * size.count * (2 if simulation.sampler.antithetic else 1)


def size_for(simulation: Simulation, paths: int, *, round_up: bool = True) -> Size:
    """The nearest size that the method allows."""
    sampler, rounded = simulation.sampler, math.ceil if round_up else math.floor
    samples = max(rounded(paths / (2 if sampler.antithetic else 1)), 2 + len(simulation.control_means))
    if sampler.quasi:
        # Sobol points are balanced only in powers of two, so the replicates take up the slack.
        count = 1 << max(samples // REPLICATES, 1).bit_length() - 1
        return Size(rounded(samples / count), count)
    pairs = 2 * sampler.strata or 1
    least = 2 * (1 + len(simulation.control_means)) if sampler.strata else 1
    return Size(1, max(rounded(samples / pairs), math.ceil(least / pairs)) * pairs)


def granule(simulation: Simulation) -> int:
    """A sample can grow further only from a whole number of these."""
    return math.lcm(LANES, 2 * simulation.sampler.strata or 1)


def first_size(simulation: Simulation) -> Size:
    if simulation.sampler.quasi:
        return Size(LATTICE_REPLICATES if simulation.sampler.lattice else REPLICATES, LANES)
    wanted = max(_FIRST_INDEPENDENT, 64 * min(simulation.sampler.strata, 1024))
    return Size(1, math.ceil(wanted / granule(simulation)) * granule(simulation))


class Sample:
    def __init__(self, simulation: Simulation, key: int, runner: Runner, size: Size) -> None:
        self.simulation, self._key, self._runner = simulation, key, runner
        self.size = Size(size.replicates, 0)
        # Shaped (replicates, moments); csrc/job.h gives their order.
        self.moments: Floats = np.empty((0, 0))
        self.grow_to(size.count)

    @property
    def paths(self) -> int:
        return paths_in(self.simulation, self.size)

    @property
    def work(self) -> float:
        return self.size.replicates * self.size.count * self.simulation.cost

    def grow_to(self, count: int) -> None:
        job, replicates = self.simulation.job, self.size.replicates
        assert self.size.count % LANES == 0
        added, cost = count - self.size.count, self.simulation.cost
        # The cut into tasks, and so the order of the sums, depends on the job alone.
        per_task = max(int(TASK_WORK / (cost * LANES)), 1) * LANES
        together = min(max(per_task // added, 1), replicates)
        groups = [(first, min(together, replicates - first)) for first in range(0, replicates, together)]
        spans = _spans(self.size.count, count, per_task)
        tasks = (partial(run.accumulate, job, self._key, *group, *span) for span in spans for group in groups)
        results = self._runner.stream(tasks, -(-added // per_task) * len(groups), replicates * added * cost)
        while wave := list(islice(results, max(_WAVE // len(groups), 1) * len(groups))):
            self._add(wave, len(wave) // len(groups))
        self.size = Size(replicates, count)

    def _add(self, wave: list[Floats], spans: int) -> None:
        job, merged = self.simulation.job, wave[0] if len(wave) == 1 else np.concatenate(wave)
        if spans > 1:
            merged = run.merge(job, merged.reshape(spans, self.size.replicates, -1))
        self.moments = run.merge(job, [self.moments, merged]) if len(self.moments) else merged


def _spans(start: int, end: int, length: int) -> Iterator[tuple[int, int]]:
    """(first block, samples) for each piece."""
    for first in range(start, end, length):
        yield first // LANES, min(length, end - first)
