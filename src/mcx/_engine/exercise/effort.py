"""How large a fit is."""

from typing import NamedTuple, Self

from mcx._engine.stopping import Goal
from mcx._models.base import Frame
from mcx._models.grid import Grid
from mcx._products.exercise import EarlyExercise

# With fewer, a rule has too few paths for each of its terms, whatever `max_paths` says.
_LEAST_PATHS = 2048
# Relative tolerances.
_TIGHT, _LOOSE = 3e-4, 4e-3
# Biases, in tolerances.
_SLIGHT, _LARGE = 0.7, 5.0
# Asking for this many paths asks for a tight price.
_MANY_PATHS = 100_000


class Effort(NamedTuple):
    paths: int
    # Of the spline in what exercise pays.
    pieces: int
    # Where the contract's own are too many.
    dates: int

    @classmethod
    def first(cls, product: EarlyExercise, goal: Goal) -> Self:
        """Enough for most trades. The better the hedge, the fewer paths a rule needs."""
        spec = product.model.discretise(Grid.through(product.expiry, product.model.dates), Frame()).spec
        paths = 32768 if spec.assets > 1 or spec.jumps else 8192 if len(spec.start) > 1 else 4096
        if (goal.paths or 0) >= _MANY_PATHS:
            return cls(4 * paths, 10, 128)
        relative = max(goal.relative, goal.absolute / max(product.intrinsic, 0.1 * product.scale))
        return cls(
            _allowed(paths // 4 if relative >= _LOOSE else paths, goal), 8, 48 if relative > _TIGHT else 96
        )

    def raised(self, date_bias: float, rule_bias: float, goal: Goal) -> Self:
        """For a fit that left those biases, in tolerances. It is unchanged if more would not help."""
        paths = _allowed(4 * self.paths, goal)
        more_paths = rule_bias > _SLIGHT and paths >= 2 * self.paths
        effort = self._replace(paths=paths, pieces=self.pieces + 2) if more_paths else self
        # While the rule's own bias is the larger and must stay, more dates would only add to it.
        if date_bias > _SLIGHT and (more_paths or date_bias > rule_bias):
            return effort._replace(dates=(4 if date_bias > _LARGE else 2) * self.dates)
        return effort


def _allowed(paths: int, goal: Goal) -> int:
    limit = paths if goal.paths else goal.max_paths or paths
    return max(min(paths, limit), _LEAST_PATHS)
