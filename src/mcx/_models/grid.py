"""The times at which a path is simulated."""

from collections.abc import Sequence
from dataclasses import dataclass, field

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
    steps: int = field(init=False)
    expiry: float = field(init=False)
    spans: Floats = field(init=False)

    def __post_init__(self) -> None:
        times = self.times
        vars(self).update(steps=len(times) - 1, expiry=times.item(-1), spans=times[1:] - times[:-1])

    @classmethod
    def through(cls, expiry: float, *dates: Floats | Sequence[float]) -> "Grid":
        """The coarsest grid with a node on each of the dates that falls before expiry."""
        gap = SAME_DATE * expiry
        filled = [part for part in dates if len(part)]
        if not filled:
            return cls(np.array([0.0, expiry]))
        times = np.concatenate([(0.0,), *filled, (expiry,)])
        if len(times) > 2 and times[-2] == expiry:
            times = times[:-1]
        if (grid := cls(times)).spans.min() > gap:
            return grid
        times = np.sort(times)
        times = times[(times >= 0) & (times < expiry - gap)]
        return cls(np.concatenate([(0.0,), times[1:][times[1:] - times[:-1] > gap], (expiry,)]))

    @property
    def common_span(self) -> float | None:
        """That of every step, if they differ only by rounding."""
        return (
            self.expiry / self.steps
            if self.spans.min() * self.steps >= self.expiry * (1 - 1e-15 * self.steps)
            else None
        )

    def nodes(self, dates: Floats | Sequence[float]) -> Integers:
        return self.times[:-1].searchsorted(np.subtract(dates, SAME_DATE * self.expiry)).astype(np.int32)

    def with_steps(self, steps: int) -> "Grid":
        """Each span cut evenly, into pieces no longer than expiry / steps."""
        if steps <= 1 or not self.expiry:
            return self
        if self.steps == 1:
            return self.split(steps)
        return self.split(np.maximum(np.ceil(self.spans * (steps / self.expiry) - 1e-6), 1).astype(np.int32))

    def split(self, pieces: int | Integers) -> "Grid":
        """Each span cut evenly into that many pieces."""
        if isinstance(pieces, np.ndarray):
            ends = np.concatenate([(0,), pieces.cumsum()])
        else:
            ends = np.arange(0, pieces * self.steps + 1, pieces)
        return Grid(np.interp(np.arange(ends[-1] + 1), ends, self.times))
