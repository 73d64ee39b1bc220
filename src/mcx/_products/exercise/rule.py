"""An exercise rule as plain data. csrc/exercise/rule.h reads it."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mcx._core.specs import Floats, Integers
from mcx._models.grid import Grid

# The first regressors, as in csrc/exercise/regressors.h.
ONE, EUROPEAN, EUROPEAN_GAIN, VARIABLES = range(4)
# A row of a rule's table holds the four terms of Black's formula, the fit's residual, then the features' numbers.
RESIDUAL, FIRST_NUMBER = 4, 5

# The product of three regressors.
Term: TypeAlias = tuple[int, int, int]


class Shape(IntEnum):
    """Functions of u = a x + b, for a date's own a, b and c."""

    # u, within c of 0.
    LINE = 0
    # u, within 0 and 1.
    RAMP = 1
    # The ramp's integral: flat, then quadratic, then straight.
    BOWL = 2
    # u times the last polynomial, less c times the one before it.
    RECURRENCE = 3


class Feature(NamedTuple):
    shape: Shape
    source: int
    last: int = ONE
    before_last: int = ONE


class Variables(NamedTuple):
    """What a rule sees of the state: weighted sums of prices, and then `others`.

    The first sum, less the signed strike, is what exercise pays.
    """

    sums: Floats
    # Further rows of the model's state or, where the assets are ranked, the traits of the leading ones.
    others: int
    # Two for each asset.
    traits: Floats
    # 1 or -1 if the sums are of the highest or the lowest prices, in order.
    ranking: int = 0

    @property
    def size(self) -> int:
        return len(self.sums) + self.others

    @property
    def ranks(self) -> int:
        return self.sums.shape[1] if self.ranking else 0


@dataclass(frozen=True, eq=False)
class Basis:
    variables: Variables
    # The normals that the hedge may hold, each a row of weights on the model's factors. The rows are orthonormal.
    directions: Floats
    features: tuple[Feature, ...]
    value_terms: tuple[Term, ...]
    hedge_terms: tuple[Term, ...]

    @property
    def terms(self) -> int:
        return len(self.value_terms) + len(self.hedge_terms)

    @property
    def first_coefficient(self) -> int:
        return FIRST_NUMBER + 3 * len(self.features)

    @property
    def cost(self) -> float:
        """Of seeing one path on one date, in steps of gbm."""
        per_asset = 1 + self.variables.ranks / 3
        return 4 + len(self.variables.traits) * per_asset + 0.06 * (len(self.features) + self.terms)


@dataclass(frozen=True, eq=False)
class Rule:
    # Its dates, from today to expiry, as nodes of a grid. On those that are not `exercisable`, only the hedge changes.
    nodes: Integers
    exercisable: NDArray[np.bool_]
    # A row for each date: Black's terms, the residual, three numbers for each feature, then the coefficients.
    table: Floats
    weight: float = 1.0

    def until(self, date: int) -> "Rule":
        """As if the option expired on that date."""
        return Rule(self.nodes[: date + 1], self.exercisable[: date + 1], self.table[: date + 1])


@dataclass(frozen=True, eq=False)
class Policy:
    """A weighted sum of rules for later dates, and of exercise today."""

    basis: Basis
    # The rules serve on any grid with as many steps, such as this one a day later.
    grid: Grid
    rules: tuple[Rule, ...]
    today: float = 0.0

    def only(self, rule: Rule) -> "Policy":
        return Policy(self.basis, self.grid, (replace(rule, weight=1.0),))
