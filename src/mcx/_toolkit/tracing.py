"""A plan's paths and payoffs one by one, where pricing keeps only their moments."""

from collections.abc import Callable
from functools import partial

import numpy as np

from mcx._core import LANES, run
from mcx._core.blocks import blocks_for, to_blocks, to_rows
from mcx._core.job import Job
from mcx._core.specs import Floats
from mcx._engine.plan import Plan
from mcx._engine.workers import Workers

# In steps of gbm. The state of one call's paths then stays in the cache.
_TASK_WORK = 1 << 17


def trace_state(
    plan: Plan, key: int, count: int, cells: list[int], threads: int | None, shocks: Floats | None
) -> Floats:
    """Those rows of the state for each path. `shocks`, with a row for each path, stand in for the plan's draws."""

    def traced(job: Job, first: int, size: int, mirrored: bool) -> Floats:
        given = None if shocks is None else to_blocks(shocks[first : first + size])
        blocks = run.trace(
            job, key, first // LANES, blocks_for(size), mirrored=mirrored, paths=True, given_shocks=given
        )
        return blocks["state"][:, cells]

    return _gather(plan, count, len(cells), threads, traced)


def trace_payoffs(plan: Plan, key: int, count: int, threads: int | None) -> Floats:
    """Discounted, and not weighted."""

    def traced(job: Job, first: int, size: int, mirrored: bool) -> Floats:
        return run.trace(job, key, first // LANES, blocks_for(size), mirrored=mirrored)["outputs"][:, :1]

    return _gather(plan, count, 1, threads, traced)[:, 0]


def _gather(
    plan: Plan, count: int, width: int, threads: int | None, traced: Callable[[Job, int, int, bool], Floats]
) -> Floats:
    """Antithetic twins are neighbours."""
    simulation = plan.simulation()
    twins = 2 if simulation.sampler.antithetic else 1
    samples = np.empty((-(-count // twins), twins, width))
    per_task = max(int(_TASK_WORK / (simulation.cost * LANES)), 1) * LANES

    def fill(first: int) -> None:
        part = samples[first : first + per_task]
        for twin in range(twins):
            part[:, twin] = to_rows(traced(simulation.job, first, len(part), bool(twin)))[: len(part)]

    with Workers(threads) as workers:
        workers.map([partial(fill, first) for first in range(0, len(samples), per_task)])
    return samples.reshape(-1, width)[:count]
