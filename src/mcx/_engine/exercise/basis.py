"""The terms that a rule is fitted on.

The value of waiting is a quadratic spline in what exercise would pay, with extra knots at the exercise boundary,
where its curvature jumps. The hedge ratios are linear splines on the same knots. Other variables enter through
coarser splines and low powers.
"""

import math
from itertools import combinations
from typing import NamedTuple

from mcx._core.exercise import BOUNDARY_PIECES
from mcx._engine.exercise.polynomials import MOST_DEGREE, Family, family_named
from mcx._engine.exercise.shocks import shock_directions
from mcx._engine.plan import Plan
from mcx._models.base import Dynamics
from mcx._products.exercise import EarlyExercise
from mcx._products.exercise.payoff import has_european, has_known_means
from mcx._products.exercise.rule import EUROPEAN, EUROPEAN_GAIN, ONE, VARIABLES, Basis, Feature, Shape, Term
from mcx._products.exercise.variables import state_variables
from mcx._trades.notes import TradeError
from mcx._trades.trade import Trade

_SIDE_PIECES = 3
_MOST_POLYNOMIALS = 250


class Spline(NamedTuple):
    """The regressors of a variable that is cut into pieces: a ramp and a bowl for each."""

    ramps: list[int]
    bowls: list[int]


class Polynomials(NamedTuple):
    """The regressors of a basis that the trade chose."""

    family: Family
    # Steps that are 1 in the money, and out of it.
    inside: int
    outside: int
    # For each variable: its range mapped onto -1 to 1, and its polynomials from degree 1.
    ranges: list[int]
    powers: list[list[int]]


class Layout:
    """A basis, and which of its regressors is which."""

    def __init__(self, trade: Trade, product: EarlyExercise, plan: Plan, pieces: int) -> None:
        dynamics, directions = plan.dynamics, shock_directions(product, plan)
        self.variables = variables = state_variables(product.european, dynamics)
        self._shocks = len(directions)
        self.first_gain = VARIABLES + variables.size
        self._first_shock = self.first_gain + len(variables.sums)
        self.first_feature = self._first_shock + 2 * self._shocks
        self._features: list[Feature] = []
        self.lines = [self._add(Shape.LINE, VARIABLES + n) for n in range(variables.size)]
        # It shuts where the option is too far out of the money to need a hedge.
        self.gate = self._add(Shape.RAMP, VARIABLES)
        self.fine = self._spline(0, pieces)
        self.boundary = self._spline(0, BOUNDARY_PIECES)
        self.coarse = self._spline(0, pieces // 2 + 1)
        self.sides = {n: self._spline(n, _SIDE_PIECES) for n in range(1, variables.size)}
        # The variables whose effect depends most on the first.
        sums = len(variables.sums)
        self._close = [*range(1, min(sums, 3)), *range(sums, min(variables.size, sums + 2))]
        values = self._spline_values()
        if has_european(product, dynamics):
            values.insert(0, (EUROPEAN, ONE, ONE))
        self.polynomials = self._polynomials(trade) if asks_for_polynomials(trade) else None
        if self.polynomials is not None:
            values = _polynomial_values(self.polynomials, values)
        hedges = self._price_hedges(product, dynamics) + self._shock_hedges(dynamics)
        self.basis = Basis(variables, directions, tuple(self._features), tuple(values), tuple(hedges))

    def _add(self, shape: Shape, *sources: int) -> int:
        self._features.append(Feature(shape, *sources))
        return self.first_feature + len(self._features) - 1

    def _spline(self, variable: int, pieces: int) -> Spline:
        ramps = [self._add(Shape.RAMP, VARIABLES + variable) for _ in range(pieces)]
        return Spline(ramps, [self._add(Shape.BOWL, VARIABLES + variable) for _ in range(pieces)])

    def _spline_values(self) -> list[Term]:
        own = [ONE, VARIABLES, *self.fine.bowls, *self.boundary.bowls]
        for n, side in self.sides.items():
            own += [VARIABLES + n, *side.bowls]
        pairs = [(x, ONE) for x in own] + list(combinations(self.lines, 2))
        for n in self._close:
            pairs += [(ramp, self.lines[n]) for ramp in self.coarse.ramps]
        for n in self._close[:1]:
            pairs += [(ramp, self.lines[n]) for ramp in self.boundary.ramps]
            pairs += [(ramp, side) for ramp in self.coarse.ramps for side in self.sides[n].ramps[:-1]]
            pairs += [(side, self.lines[m]) for m in self._close[1:] for side in self.sides[n].ramps]
        return [(x, y, ONE) for x, y in pairs]

    def _polynomials(self, trade: Trade) -> Polynomials:
        degree = _degree(trade.degree, self.variables.size)
        inside, outside = self._add(Shape.RAMP, VARIABLES), self._add(Shape.RAMP, VARIABLES)
        ranges = [self._add(Shape.LINE, VARIABLES + n) for n in range(self.variables.size)]
        powers = [self._powers(line, degree) for line in ranges]
        return Polynomials(family_named(trade.basis), inside, outside, ranges, powers)

    def _powers(self, line: int, degree: int) -> list[int]:
        rows = [ONE, ONE]
        for _ in range(degree):
            rows.append(self._add(Shape.RECURRENCE, line, rows[-1], rows[-2]))
        return rows[2:]

    def _ratios(self, *splines: Spline) -> list[tuple[int, int]]:
        """The parts of a hedge ratio that depends on what exercise pays."""
        return [(ramp, ONE) for ramp in (self.gate, *(ramp for spline in splines for ramp in spline.ramps))]

    def _varying(self, variables: list[int]) -> list[tuple[int, int]]:
        """The parts that let it vary with those variables too."""
        return [(ramp, self.lines[n]) for n in variables for ramp in (self.gate, *self.coarse.ramps)]

    def _price_hedges(self, product: EarlyExercise, dynamics: Dynamics) -> list[Term]:
        terms = [(ONE, ONE, EUROPEAN_GAIN)] if has_european(product, dynamics) else []
        if not has_known_means(dynamics):
            return terms
        ratios = self._ratios(self.fine, self.boundary) + self._varying(self._close)
        if dynamics.spec.jumps:
            # The shock hedges the diffusion, and few paths jump on any one date.
            ratios = self._ratios(self.coarse)
        terms += [(x, y, self.first_gain) for x, y in ratios]
        for n in range(1, len(self.variables.sums)):
            own = [(self.gate, ramp) for ramp in self.sides[n].ramps]
            ratios = self._ratios(self.coarse) + own if n < 3 else [(self.gate, ONE), *own]
            ratios += [(self.gate, self.lines[m]) for m in self._close if m != n]
            terms += [(x, y, self.first_gain + n) for x, y in ratios]
        return terms

    def _shock_hedges(self, dynamics: Dynamics) -> list[Term]:
        """The model's own normals, to the second order. They hedge what the price's gain does not."""
        if not self._shocks:
            return []
        price, vol = self._first_shock, self._first_shock + 2
        coarse, varying = self._ratios(self.coarse), self._varying(self._close[:1])
        ratios = self._ratios(self.fine, self.boundary) + varying
        by_price = has_known_means(dynamics) and not dynamics.spec.jumps
        terms = [] if by_price else [(x, y, price) for x, y in ratios]
        terms += [(x, y, price + 1) for x, y in ratios]
        if self._shocks > 1:
            terms += [(x, y, vol) for x, y in coarse + varying]
            terms += [(x, price, vol) for x, _ in coarse] + [(x, y, vol + 1) for x, y in coarse]
        return terms


def asks_for_polynomials(trade: Trade) -> bool:
    return trade.basis not in (None, "auto") or trade.degree is not None


def _polynomial_values(polynomials: Polynomials, splines: list[Term]) -> list[Term]:
    """Polynomials in one or two variables, in the money. Elsewhere the splines still serve the hedge."""
    pairs = [(EUROPEAN, ONE)] if splines[0][0] == EUROPEAN else []
    pairs += [(ONE, ONE), *((power, ONE) for powers in polynomials.powers for power in powers)]
    for first, second in combinations(polynomials.powers, 2):
        pairs += [(x, y) for degree, x in enumerate(first, 1) for y in second[: len(second) - degree]]
    inside = [(x, y, polynomials.inside) for x, y in pairs]
    return inside + [(x, y, polynomials.outside) for x, y, _ in splines]


def _degree(asked: int | None, variables: int) -> int:
    if asked is None:
        return 5 if variables == 1 else 4 if variables <= 3 else 3

    def count(degree: int) -> int:
        """Of the powers of one variable, and the products of powers of two."""
        return variables * degree + math.comb(variables, 2) * math.comb(degree, 2)

    most = max(degree for degree in range(MOST_DEGREE + 1) if count(degree) < _MOST_POLYNOMIALS)
    if asked > most:
        raise TradeError(f"degree is {asked}: the limit for this trade is {most}", "degree")
    return asked
