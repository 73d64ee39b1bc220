"""What Excel's twelve uniforms, which are not quite normal, do to a price."""

import numpy as np

from mcx._engine.plan import Plan
from mcx._engine.tilt import known_tilt, search_tilt, trace_paths
from mcx._engine.workers import Runner
from mcx._trades.notes import Note

_EXCESS_KURTOSIS = -0.1


def twelve_uniform_bias(plan: Plan, key: int, runner: Runner) -> tuple[float, list[Note]]:
    """From the first term of the Edgeworth series, kurtosis / 24 times E[payoff He4(Z)], on true normals."""
    normal = Plan(plan.product, plan.grid, frozenset({"sobol", "bridge"}))
    normal = normal.with_tilt(known_tilt(normal) or search_tilt(normal, key, runner))
    (z,), weights, values = trace_paths(normal, key, 0, 1, runner, blocks=128)
    values = (values - normal.tilt.centre) * weights
    bias = abs(_EXCESS_KURTOSIS / 24 * float(np.mean(values * (z**4 - 6 * z**2 + 3))))
    # Where the first coordinate is itself a sum of many draws, their kurtosis averages away.
    if not plan.method & {"bridge", "pca"}:
        bias /= plan.grid.steps
    if bias <= 0.02 * abs(float(values.mean()) + normal.tilt.centre):
        return bias, []
    text = (
        "normal is excel12, whose tails are too thin and stop at 6, and this price comes from the far tail: "
        "use auto, box_muller or inverse"
    )
    return bias, [Note(text, "normal")]
