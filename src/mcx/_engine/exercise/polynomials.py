"""The families of polynomials, each by its recurrence (Abramowitz and Stegun, table 22.7)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mcx._core.specs import Floats


class Family(NamedTuple):
    # (a, b, c) for each n, in P[n + 1] = (a x + b) P[n] - c P[n - 1], from P[0] = 1.
    recurrence: Callable[[int], tuple[float, float, float]]
    # Where its low degrees are well apart. The data are mapped onto it.
    domain: tuple[float, float] = (-1.0, 1.0)

    def steps(self, degree: int) -> Floats:
        """The recurrence, a row for each degree from 1, for data that run from -1 to 1."""
        low, high = self.domain
        a, b, c = np.array([self.recurrence(n) for n in range(degree)]).reshape(-1, 3).T
        return np.column_stack([a * (high - low) / 2, b + a * (high + low) / 2, c * (np.arange(degree) > 0)])

    def values(self, x: Floats, degree: int) -> Floats:
        """Each degree from 0, along a new last axis, at x from -1 to 1."""
        polynomials = [np.zeros_like(x), np.ones_like(x)]
        for a, b, c in self.steps(degree):
            polynomials.append((a * x + b) * polynomials[-1] - c * polynomials[-2])
        return np.stack(polynomials[1:], axis=-1)


def _jacobi(n: int, alpha: float = 1.0, beta: float = 2.0) -> tuple[float, float, float]:
    total = 2 * n + alpha + beta
    divisor = 2 * (n + 1) * (n + alpha + beta + 1) * total
    return (
        (total + 1) * (total + 2) * total / divisor,
        (total + 1) * (alpha**2 - beta**2) / divisor,
        2 * (n + alpha) * (n + beta) * (total + 2) / divisor,
    )


FAMILIES = {
    "monomial": Family(lambda n: (1, 0, 0)),
    "laguerre": Family(lambda n: (-1 / (n + 1), (2 * n + 1) / (n + 1), n / (n + 1)), (0.0, 16.0)),
    # The probabilists'.
    "hermite": Family(lambda n: (1, 0, n), (-4.0, 4.0)),
    "legendre": Family(lambda n: ((2 * n + 1) / (n + 1), 0, n / (n + 1))),
    "chebyshev": Family(lambda n: (2 if n else 1, 0, 1)),
    # With parameter 3/2.
    "gegenbauer": Family(lambda n: ((2 * n + 3) / (n + 1), 0, (n + 2) / (n + 1))),
    # With parameters 1 and 2.
    "jacobi": Family(_jacobi),
}
MOST_DEGREE = 12


def family_named(basis: str | None) -> Family:
    return FAMILIES["legendre" if basis in (None, "auto") else basis]
