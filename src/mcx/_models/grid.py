"""The times at which a path is simulated."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mcx._core.specs import Floats, Integers

# Times closer than this share of the expiry are one date: 0.3 and 3 * 0.1, say.
SAME_DATE = 1e-9


@dataclass(frozen=True, eq=False)
class Grid:
    """Increasing times from 0 to expiry. Node k is at `times[k]`, and step k runs from node k to node k + 1."""

    times: Floats
    # For theta: the time that has passed at today's price, which a continuous average must still count.
    elapsed: float = 0.0

    @classmethod
    def through(cls, expiry: float, *dates: Floats | Sequence[float]) -> "Grid":
        """The coarsest grid with a node on each of the dates that falls before expiry."""
        gap = SAME_DATE * expiry
        filled = [part for part in dates if len(part)]
        if not filled:
            return cls(np.array([0.0, expiry]))
        times = np.sort(np.concatenate([(0.0,), *filled]))
        times = times[(times >= 0) & (times < expiry - gap)]
        return cls(np.concatenate([(0.0,), times[1:][times[1:] - times[:-1] > gap], (expiry,)]))

    @property
    def steps(self) -> int:
        return len(self.times) - 1

    @property
    def expiry(self) -> float:
        return float(self.times[-1])

    @property
    def spans(self) -> Floats:
        return self.times[1:] - self.times[:-1]

    def nodes(self, dates: Floats | Sequence[float]) -> Integers:
        found = np.searchsorted(self.times, np.asarray(dates) - SAME_DATE * self.expiry)
        return np.asarray(np.minimum(found, self.steps), dtype=np.int32)

    def with_steps(self, steps: int) -> "Grid":
        """Each span cut evenly, into pieces no longer than expiry / steps."""
        if steps <= 1 or not self.expiry:
            return self
        return self.split(np.maximum(np.ceil(self.spans * (steps / self.expiry) - 1e-6), 1).astype(np.int32))

    def split(self, pieces: int | Integers) -> "Grid":
        """Each span cut evenly into that many pieces."""
        ends = np.concatenate([(0,), np.cumsum(np.broadcast_to(pieces, self.steps))])
        return Grid(np.interp(np.arange(ends[-1] + 1), ends, self.times))
