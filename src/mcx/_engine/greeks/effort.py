"""How many paths the Greeks' pass may run."""

from typing import NamedTuple

import numpy as np

from mcx._engine.plan import Simulation
from mcx._engine.sample import REPLICATES, Size, first_size, paths_in, size_for
from mcx._engine.stopping import DEFAULT_MOST_WORK, DEFAULT_REL_TOLERANCE, Goal

# At the price's default tolerance: the relative error that a Greek aims for, and the work, in steps of gbm, that may
# go into reaching it however cheap the price was. The error falls as the root of the tolerance.
_SHARE, _PATIENCE = 0.01, 4e7
_LOOSEST = 0.05
# A Greek with this many times the error that it aims for gets this many times the patience, or more.
_FAR_SHORT, _PERSISTENCE = 3.0, 8.0
# In steps of gbm. A pass whose smallest sample takes more would last minutes.
_MOST_FIRST_WORK = 4 * DEFAULT_MOST_WORK


class TooMuchWork(Exception):
    """Even the smallest sample is too dear to run unasked."""


class Effort(NamedTuple):
    # The relative error at which to stop; 0 to run all the paths.
    share: float
    # The pass may always run this many paths, and more while its work is within `patience`.
    paths: int
    patience: float = 0.0
    # It stops here in any case.
    most_work: float = np.inf
    max_paths: int | None = None
    # How many times the patience may be spent on a Greek that is still far from its aim.
    persistence: float = 1.0

    @classmethod
    def of(cls, goal: Goal, price: float, paths: int) -> "Effort":
        """`price` and `paths` are those of the price's own run."""
        if goal.paths:
            return cls(0.0, goal.paths)
        looser = max(goal.tolerance(price) / (abs(price) or 1.0) / DEFAULT_REL_TOLERANCE, 1e-6)
        share, tighter = min(_SHARE * looser**0.5, _LOOSEST), max(1 / looser, 1.0)
        return cls(
            share, paths, _PATIENCE * tighter, DEFAULT_MOST_WORK, goal.max_paths, max(tighter, _PERSISTENCE)
        )

    def shared_by(self, passes: int) -> "Effort":
        return self._replace(patience=self.patience / passes, most_work=self.most_work / passes)

    def is_missed(self, shortfall: float) -> bool:
        """Whether a Greek with that error over its aim is worth a warning. A tight aim is not held against it."""
        return bool(self.share) and shortfall * self.share > _FAR_SHORT * max(self.share, _SHARE)

    def largest(self, simulation: Simulation, shortfall: float = 1.0) -> Size:
        """`shortfall` is the worst Greek's error over its aim."""
        patience = self.patience * (self.persistence if shortfall > _FAR_SHORT else 1.0)
        work_of_path = simulation.cost / paths_in(simulation, Size(1, 1))
        paths = min(max(self.paths, patience / work_of_path), self.most_work / work_of_path)
        # Fewer than a block in each replicate would cost as much, and their spread would be too skewed to trust.
        least = paths_in(simulation, first_size(simulation))
        if self.share and least * work_of_path > _MOST_FIRST_WORK:
            raise TooMuchWork
        size = size_for(simulation, max(int(min(paths, self.max_paths or paths)), least))
        return size._replace(replicates=REPLICATES) if self.share else size
