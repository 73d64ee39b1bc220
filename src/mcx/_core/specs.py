"""A job for the core, as plain data. csrc/job.h mirrors these classes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int32]
Numbers: TypeAlias = Floats | Sequence[float]
Indices: TypeAlias = Integers | Sequence[int]


@dataclass(slots=True)
class Construction:
    """How coordinates become the normals of each step. Row `factor * steps + step` holds one such normal."""

    steps: int
    factors: int
    # The row that each coordinate is drawn into, most important first. Any jumps' rows follow the steps'.
    order: Integers
    # A rotation of these rows of each factor, for principal components.
    mix_rows: Indices = ()
    mix: Numbers = ()
    # The bridge: pairs of rows of each factor, and the cosine and sine of the rotation between them.
    split_rows: Indices = ()
    split_weights: Numbers = ()


@dataclass(slots=True)
class SamplerSpec:
    construction: Construction
    points: str = "pseudo"
    # How many leading coordinates come from `points`. The rest are pseudo-random, by the `normal` method.
    quasi: int = 0
    normal: str = "box_muller"
    # Whether a block's Sobol points are evenly spaced in each coordinate, and not each at random in its own cell.
    lattice: bool = False
    antithetic: bool = False
    # Equal-probability bins of the first coordinate; 0 for none.
    strata: int = 0
    # (start, width, sign): the first coordinate is sign * Phi^-1(start + width * U).
    truncation: tuple[float, float, float] = (0.0, 1.0, 1.0)
    # The mean and standard deviation that the leading coordinates are drawn with.
    shift: Numbers = ()
    widening: Numbers = ()
    # If filled, a quarter of the paths draw them about 0 instead, with these standard deviations.
    guard: Numbers = ()
    # Each replicate adds its own offset, of at most this size, to the first shift.
    jitter: float = 0.0
    # The first coordinate is scaled by this; the payoff integrates out what is left of its variance.
    first_kept: float = 1.0


@dataclass(slots=True)
class JumpSpec:
    """Normal jumps in the first row of the state. They use the coordinates that follow those of the steps."""

    mean: float
    deviation: float
    # A path has `fewest` jumps, and one more for each threshold that a normal passes.
    fewest: int
    thresholds: Numbers
    # For each node but the last, the share of the life up to which jumps are made there. With none, all come last.
    bounds: Numbers = ()

    @property
    def coordinates(self) -> int:
        return 2 + 2 * (self.fewest + len(self.thresholds)) * (len(self.bounds) > 0)


@dataclass(slots=True)
class ModelSpec:
    # A name in csrc/models/models.h.
    step: str
    # The state at time 0: each asset, then whatever else the step keeps.
    start: Numbers
    # One row for each step.
    coefficients: Floats
    parameters: Numbers = ()
    integers: Indices = ()
    factors: int = 1
    assets: int = 1
    # Whether the state holds the logarithms of the prices.
    logarithmic: bool = False
    # The row of the state that totals the variance held back from the path, if it differs from path to path.
    held_row: int = -1
    jumps: JumpSpec | None = None
    # Whether a payoff needs what happens between the nodes.
    watched: bool = False
    # Whether the step then also says how its variance changes with the price.
    skewed: bool = False
    # The cash paid at the end of each step, or nothing.
    dividends: Numbers = ()
    scratch_rows: int = 0


@dataclass(slots=True)
class PayoffSpec:
    # A name in csrc/payoffs/payoffs.h. The function of that name says what the other fields hold.
    function: str
    terms: Numbers = ()
    # Rows of the state: `node * width + asset`.
    cells: Indices = ()
    table: Numbers = ()
    integers: Indices = ()
    scratch_rows: int = 0


@dataclass(slots=True)
class LegSpec:
    """One set of paths, and the payoffs on it. All the legs of a job follow the same Brownian paths."""

    model: ModelSpec
    payoffs: Sequence[PayoffSpec]
    # For a grid coarser than the sampler's: the fine step that each step ends at, and each fine step's weight.
    merge_ends: Indices = ()
    merge_weights: Numbers = ()


@dataclass(slots=True)
class JobSpec:
    sampler: SamplerSpec
    legs: Sequence[LegSpec]
    # Each output as a weighted sum of all the legs' payoffs, in order: (outputs, payoffs).
    combination: Floats
    # How many leading outputs get cross-products, for controls.
    joint: int = 0
    # Likelihood ratios weigh only the distance from these, so that a near-constant output stays so.
    centres: Numbers = ()
    # The sum of outputs whose third and fourth moments are kept; by default the first output.
    probe: Numbers = ()


def side_by_side(rows: int, *columns: NDArray[Any] | float) -> Floats:
    """A table of these columns, of which a single number fills its own."""
    table = np.empty((rows, len(columns)))
    for index, column in enumerate(columns):
        table[:, index] = column
    return table
