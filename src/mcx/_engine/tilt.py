"""Importance sampling: where to move the leading coordinates, and how far to spread them."""

import math
from functools import partial
from itertools import chain, repeat

import numpy as np

from mcx._closed_forms.vanilla import Pays
from mcx._core import LANES, bridge, run
from mcx._core.specs import Floats
from mcx._engine.method import QUASI
from mcx._engine.plan import Plan, Tilt
from mcx._engine.sample import TASK_WORK
from mcx._engine.workers import Runner
from mcx._products.base import Remainder
from mcx._products.european import European

# Drawing a little wide makes the weighted payoff die away in the tails. Otherwise the outermost Sobol cell, in
# which an option's payoff is unbounded, carries most of the error, and the replicates are too skewed to show it.
WIDENING = 1.25
# Evenly spaced points leave only the error of the two ends, which a wider draw all but removes.
LATTICE_WIDENING = 1.5
# Enough to move a jump across many cells; see SamplerSpec.
_JITTER = 0.15
# Beyond this many standard deviations an option is worth less than the smallest double.
FARTHEST = 38.0
_LOW_DIMENSION = 8
_SEARCHED = 12
_GUARDED, _GUARD = 4, 2.2
_WIDER_DATES, _WIDER_ASSETS = (0.3, 0.3, 0.1), (0.2, 0.2, 0.2, 0.2)
_SEARCH_BLOCKS, _SEARCH_ROUNDS = 32, 8
# In steps of gbm. On paths of thousands of steps a round shrinks to this, but not below a few blocks.
_ROUND_WORK, _LEAST_BLOCKS = 1e7, 4


def one_date_shift(threshold: float, lift: float, sign: int, pays: Pays) -> float:
    """Close to the mean of the final normal Z, weighted by the payoff. That pays where sign Z > sign threshold,
    and a lognormal price grows as exp(lift Z)."""
    edge = sign * threshold
    # The mode of the price alone; a put's payoff is bounded by its strike, so there it counts for nothing.
    pull = sign * lift if pays == "asset" or (pays == "difference" and sign > 0) else 0.0
    spread = 6.0 if pays == "difference" else 2.5
    return sign * (edge + pull + math.sqrt((edge - pull) * (edge - pull) + spread)) / 2


def known_tilt(plan: Plan) -> Tilt | None:
    """For an option on one normal, the tilt needs no search."""
    product, dynamics = plan.product, plan.dynamics
    if (
        not isinstance(product, European)
        or dynamics.law is None
        or not dynamics.normal
        or "pca" in plan.method
    ):
        return None
    final = dynamics.law.of_sum(dynamics.final_cells, [1.0])
    deviation = final.deviation
    threshold = min(max((dynamics.level(product.strike) - final.mean) / deviation, -FARTHEST), FARTHEST)
    along = float(np.vdot(final.exposure, np.sqrt(plan.grid.spans / plan.grid.expiry))) / deviation
    shift = (
        one_date_shift(threshold, deviation * dynamics.spec.logarithmic, product.sign, product.pays) * along
    )
    smooth = "conditional" in plan.method
    if smooth and "sobol" in plan.method and plan.dimension == 1:
        return Tilt((shift,), (LATTICE_WIDENING,), lattice=True)
    return Tilt((shift,), (WIDENING if plan.method & QUASI else 1.0,), 0.0 if smooth else _JITTER)


def tilt_onto(plan: Plan, remainder: Remainder) -> Tilt:
    """A remainder is a ridge, which grows as the fourth power of the leading coordinates that run along it."""
    direction = bridge.coordinates_of(plan.sampler.construction, remainder.direction)
    leading, wider = direction[:_SEARCHED].tolist(), _WIDER_ASSETS if plan.grid.steps == 1 else _WIDER_DATES
    while len(leading) > len(wider) and abs(leading[-1] * remainder.distance) < 0.05:
        leading.pop()
    length = float(direction @ direction)
    widening = [
        1 + extra * (1 - part * part / length)
        for part, extra in zip(leading, chain(wider, repeat(0.0)), strict=False)
    ]
    return Tilt([part * remainder.distance for part in leading], widening, centre=remainder.known)


def standing_tilt(plan: Plan) -> Tilt | None:
    """What serves Sobol points well before anything has been sampled."""
    if (reach := _jump_widening(plan)) > 1:
        return Tilt((0.0, 0.0), (1.0, reach))
    if not plan.method & QUASI:
        return None
    found = plan.product.paying_threshold(plan.dynamics) if "pca" in plan.method else None
    if found is not None and plan.dimension > 1:
        threshold, lift = found
        threshold = min(max(threshold, -FARTHEST), FARTHEST)
        shift = one_date_shift(threshold, lift, plan.product.sign, "difference")
        # What the control leaves is flat in the money, so it wants less of a shift than the payoff does; and it
        # grows as the square of the second component.
        return Tilt((shift - math.copysign(min(0.4 * abs(shift), 0.6), shift), 0.0), (1.1, 1.3))
    return Tilt((0.0,), (WIDENING,), _JITTER) if plan.dimension <= _LOW_DIMENSION else None


def _jump_widening(plan: Plan) -> float:
    """For the jumps' count, the second coordinate. A jump too rare for a small run to meet can still be much of
    the price, and would be missing from its error as well."""
    jumps = plan.dynamics.spec.jumps
    first = jumps.thresholds[0] if jumps is not None and not jumps.fewest else 0.0
    return round(first / 1.4, 2) if first > 2 else 1.0


def search_tilt(plan: Plan, key: int, runner: Runner) -> Tilt:
    """The cross-entropy method: fit a normal to the paths, weighted by how far their payoff is from typical."""
    count = min(plan.dimension, _SEARCHED)
    shift, widening = np.zeros(count), np.ones(count)
    centre: float | None = None
    bare = plan.with_controls(())
    blocks = min(max(int(_ROUND_WORK / (bare.cost([bare.leg()]) * LANES)), _LEAST_BLOCKS), _SEARCH_BLOCKS)
    for attempt in range(_SEARCH_ROUNDS):
        trial = bare.with_tilt(Tilt(shift, widening))
        coordinates, weights, values = trace_paths(trial, key, attempt, count, runner, blocks)
        centre = float(np.median(values)) if centre is None else centre
        mass = np.abs(values - centre) * weights
        mass = mass / (mass.sum() or 1)
        effective = 1 / float(mass @ mass) if mass.any() else 0.0
        if effective < 12 and not shift.any() and widening[0] < 8:
            # Too few paths to say which way to go, and there may be more than one: look wider first.
            widening = np.where(np.arange(count) < 3, 1.7 * widening, 1.0)
        elif effective:
            shift, widening = _fit(coordinates, mass, effective)
            if effective > 200:
                break
    if plan.method & QUASI and (shift[0] or plan.dimension <= _LOW_DIMENSION):
        widening[0] = max(widening[0], WIDENING)
    widening[1:2] = np.maximum(widening[1:2], _jump_widening(plan))
    # A large shift starves whatever else pays, such as the far side of a corridor or another asset's rise.
    guarded = min(count, _GUARDED) if plan.product.may_pay_apart and np.abs(shift).max() > 0.7 else 0
    last = max(1 + int(np.flatnonzero((shift != 0) | (widening != 1)).max(initial=0)), guarded)
    guard = np.where(np.arange(last) < guarded, _GUARD, 1.0) if guarded else ()
    return Tilt(shift[:last], widening[:last], _JITTER, centre or 0.0, guard)


def _fit(coordinates: Floats, mass: Floats, effective: float) -> tuple[Floats, Floats]:
    mean = coordinates @ mass
    spread = np.sqrt(np.square(coordinates - mean[:, None]) @ mass)
    noise = 1 / np.sqrt(effective)
    # Rounded, so that the last bits of the pilot run, which differ between instruction sets, do not matter.
    shift = np.where(np.abs(mean) > max(2 * noise, 0.2), mean, 0.0).round(2)
    # Never narrower than the true law, which keeps the likelihood ratios' variance finite.
    widening = np.where(spread > 1.1 + 2 * noise, spread, 1.0 if effective > 50 else 1 + 0.3 * (shift != 0))
    return shift, np.minimum(widening, 8).round(2)


def trace_paths(
    plan: Plan, key: int, replicate: int, coordinates: int, runner: Runner, blocks: int = _SEARCH_BLOCKS
) -> tuple[Floats, Floats, Floats]:
    """The leading coordinates (coordinate, path), likelihood ratios and unweighted payoffs of a small run."""
    simulation = plan.simulation()
    each = min(max(int(TASK_WORK / (simulation.cost * LANES)), 1), blocks)
    tasks = [
        partial(
            run.trace,
            simulation.job,
            key,
            first,
            min(each, blocks - first),
            replicate=replicate,
            coordinates=coordinates,
        )
        for first in range(0, blocks, each)
    ]
    parts = runner.map(tasks)
    leading, weights, outputs = (
        np.concatenate([part[name] for part in parts]).transpose(1, 0, 2)
        for name in ("coordinates", "weights", "outputs")
    )
    if not np.isfinite(outputs[0]).all():
        raise plan.product.overflow_error()
    return leading.reshape(coordinates, -1), weights[0].ravel(), outputs[0].ravel()
