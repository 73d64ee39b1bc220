"""The terms that a rule is fitted on.

The value of waiting is a quadratic spline in what exercise would pay, with extra knots at the exercise boundary,
where its curvature jumps. The hedge ratios are linear splines on the same knots. Other variables enter through
coarser splines and low powers.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from mcx._core import LANES, run
from mcx._core.specs import Floats
from mcx._engine.exercise.polynomials import MOST_DEGREE, Family, family_named
from mcx._engine.plan import Plan
from mcx._models.base import Dynamics
from mcx._products.exercise import EarlyExercise
from mcx._products.exercise.payoff import has_european, has_known_means
from mcx._products.exercise.rule import EUROPEAN, EUROPEAN_GAIN, ONE, VARIABLES, Basis, Feature, Shape, Term
from mcx._products.exercise.variables import state_variables
from mcx._trades.notes import TradeError
from mcx._trades.trade import Trade

BOUNDARY_PIECES = 3
_SIDE_PIECES = 3
_MOST_POLYNOMIALS = 250


class Spline(NamedTuple):
    """The regressors of a variable that is cut into pieces: a ramp and a bowl for each."""

    ramps: list[int]
    bowls: list[int]


class Layout:
    """A basis, and which of its regressors is which."""

    def __init__(self, trade: Trade, product: EarlyExercise, plan: Plan, pieces: int) -> None:
        dynamics, directions = plan.dynamics, _shock_directions(product, plan)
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
        self.family: Family | None = None
        if trade.basis not in (None, "auto") or trade.degree is not None:
            values = self._polynomial_values(trade, values)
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

    def _polynomial_values(self, trade: Trade, splines: list[Term]) -> list[Term]:
        """Polynomials in one or two variables, in the money. Elsewhere the splines still serve the hedge."""
        size = self.variables.size
        self.family = family_named(trade.basis)
        self.degree = degree = (
            (5 if size == 1 else 4 if size <= 3 else 3) if trade.degree is None else trade.degree
        )
        most = max(
            d
            for d in range(MOST_DEGREE + 1)
            if size * d + size * (size - 1) * d * (d - 1) // 4 < _MOST_POLYNOMIALS
        )
        if degree > most:
            raise TradeError(f"degree is {degree}: the limit for this trade is {most}", "degree")
        self.inside, self.outside = self._add(Shape.RAMP, VARIABLES), self._add(Shape.RAMP, VARIABLES)
        self.ranges = [self._add(Shape.LINE, VARIABLES + n) for n in range(size)]
        self.powers = [self._polynomials(line) for line in self.ranges]
        pairs = [(EUROPEAN, ONE)] if splines[0][0] == EUROPEAN else []
        pairs += [(ONE, ONE), *((power, ONE) for powers in self.powers for power in powers)]
        for first, second in combinations(self.powers, 2):
            pairs += [(x, y) for n, x in enumerate(first) for y in second[: degree - 1 - n]]
        return [(x, y, self.inside) for x, y in pairs] + [(x, y, self.outside) for x, y, _ in splines]

    def _polynomials(self, line: int) -> list[int]:
        rows = [ONE, ONE]
        for _ in range(self.degree):
            rows.append(self._add(Shape.RECURRENCE, line, rows[-1], rows[-2]))
        return rows[2:]

    def _ratios(self, *splines: Spline) -> list[tuple[int, int]]:
        return [(ramp, ONE) for ramp in (self.gate, *(ramp for spline in splines for ramp in spline.ramps))]

    def _varying(self, variables: list[int]) -> list[tuple[int, int]]:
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


def _shock_directions(product: EarlyExercise, plan: Plan) -> Floats:
    """For one asset: the mix of factors that moves the price, and the one that moves only the rest of the state."""
    spec, steps = plan.dynamics.spec, plan.grid.steps
    if spec.assets > 1 or spec.factors == 1:
        return np.eye(int(spec.assets == 1), spec.factors)
    job = Plan(product.european, plan.grid, frozenset()).simulation().job
    traced = run.trace(job, 0, 0, min(256 // steps + 1, 16), paths=True)
    moves = np.diff(traced["state"].reshape(-1, steps + 1, len(spec.start), LANES)[:, :, :2], axis=1)
    shocks = traced["shocks"][:, : spec.factors * steps].reshape(-1, spec.factors, steps, LANES)
    # Signs alone, so that jumps and dividends do not drown the diffusion.
    pulls = np.einsum("bsrl,bfsl->fr", np.sign(np.nan_to_num(moves)), shocks) / shocks[:, 0].size
    return np.ascontiguousarray(np.linalg.qr(pulls.round(2))[0].T)
