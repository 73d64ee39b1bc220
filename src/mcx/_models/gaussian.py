"""What the models with a normal state share: gbm in the logarithm, bachelier and ou in the price."""

import math
from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from mcx._core.specs import Floats, Integers, ModelSpec
from mcx._models import curves
from mcx._models.base import HELD, KEPT, Dynamics, Frame, Hold, Model, after_dividends
from mcx._models.correlation import correlation_matrix, square_roots
from mcx._models.grid import Grid
from mcx._models.law import GaussianLaw
from mcx._models.market import Market
from mcx._trades.notes import TradeError
from mcx._trades.trade import Curve, Trade


class Steps(NamedTuple):
    """x' = growth x + drift + deviation z, each shaped (steps, assets)."""

    growth: Floats
    drift: Floats
    deviation: Floats


class GaussianModel(Model):
    def __init__(self, trade: Trade, market: Market) -> None:
        super().__init__(trade, market)
        self.vols = curves.for_each_asset(trade.vol or 0.0, market.assets, "vol")
        curves.check_forward_variance(self.vols[0])
        self.deterministic = all(curves.is_zero(vol, market.expiry) for vol in self.vols)
        self.deviations = np.array([math.sqrt(curves.variance_by(vol, market.expiry)) for vol in self.vols])
        if market.assets == 1:
            return
        if trade.correlation is None:
            raise TradeError(
                "correlation is missing: several assets need it", "correlation", ("correlation",)
            )
        repair = bool(trade.repair_correlation)
        self.correlation, warnings = correlation_matrix(trade.correlation, market.assets, repair)
        self.warnings += warnings
        self._root, self._inverse_root = square_roots(self.correlation)
        self._held_directions: dict[tuple[bool, ...], Floats | None] = {}
        self.step_cost = market.assets * (1 + market.assets / 30)

    @abstractmethod
    def _steps(self, grid: Grid) -> Steps: ...

    def _step_roots(self, grid: Grid) -> tuple[Floats, Integers]:
        """The distinct roots of the steps' correlation matrices, and which of them each step has."""
        return self._root[None], np.zeros(grid.steps, np.int32)

    @property
    def knots(self) -> tuple[float, ...]:
        return super().knots + curves.knots(self.vols[0])

    def _variances(self, grid: Grid) -> Floats:
        if isinstance(self.vols[0], Curve):
            return np.array([curves.step_variances(vol, grid.times) for vol in self.vols]).T
        return np.asarray(grid.spans[:, None] * np.square(self.vols))

    def holdable(self, hold: Hold) -> Hold | None:
        if self.deterministic or (self._holds_one_direction and self._held_direction(hold) is None):
            return None
        return after_dividends(hold, self.market)

    @property
    def _holds_one_direction(self) -> bool:
        """A sum of lognormal prices can be integrated only along a normal that moves its terms in proportion."""
        return self.logarithmic and self.market.assets > 1

    def _held_direction(self, hold: Hold) -> Floats | None:
        """The unit vector of factors that lifts the moving assets alike and leaves the others, if there is one."""
        if hold.assets not in self._held_directions:
            self._held_directions[hold.assets] = self._direction_lifting(hold.assets)
        return self._held_directions[hold.assets]

    def _direction_lifting(self, assets: tuple[bool, ...]) -> Floats | None:
        if not self.deviations.all():
            return None
        wanted = np.array(assets or True, dtype=np.float64) / self.deviations
        direction = self._inverse_root @ wanted
        if np.abs(self._root @ direction - wanted).max() > 1e-9 * wanted.max():
            return None
        return np.asarray(direction / math.sqrt(direction @ direction))

    def _held_part(self, hold: Hold | None) -> Floats:
        """The projection onto the factors that are held."""
        if hold is None or not self._holds_one_direction:
            return np.eye(self.market.assets)
        direction = self._held_direction(hold)
        assert direction is not None
        return np.asarray(direction[:, None] * direction)

    def principal_components(self, weights: Floats, hold: Hold | None) -> tuple[Floats, Floats] | None:
        if self.market.assets == 1 or self.deterministic:
            return None
        exposure = weights * self.deviations * (self.market.spots if self.logarithmic else 1.0)
        loadings = exposure[:, None] * self._root
        if hold is not None and hold.start == 0 and hold.end == self.market.expiry:
            loadings = loadings - (1 - KEPT) * loadings @ self._held_part(hold)
        # The weighted sum itself counts as one more variable, which turns the first component toward it.
        loadings = np.concatenate([loadings, loadings.sum(axis=0, keepdims=True)])
        variances, vectors = np.linalg.eigh(loadings.T @ loadings)
        vectors = vectors * np.where(loadings[-1] @ vectors < 0, -1, 1)
        return vectors[:, ::-1], np.maximum(variances[::-1], 0) / (variances[-1] or 1)

    def discretise(self, grid: Grid, frame: Frame) -> Dynamics:
        start = np.array([*map(math.log, self.market.spots)] if self.logarithmic else self.market.spots)
        steps = self._steps(grid)
        law = GaussianLaw(start, *steps, np.zeros(steps.deviation.shape))
        spec = (
            self._one_asset(law, grid, frame) if len(start) == 1 else self._several_assets(law, grid, frame)
        )
        normal = not self.market.dividends
        return Dynamics(grid, self._spec(grid, frame, spec), frame, law, normal=normal)

    def _one_asset(self, law: GaussianLaw, grid: Grid, frame: Frame) -> ModelSpec:
        if frame.hold is not None and frame.hold.first_coordinate:
            law.direction, law.direction_kept = frame.direction, KEPT
        elif frame.hold is not None:
            held = frame.hold.steps(grid)[:, None]
            law.held = law.deviation * (held * HELD)
            law.deviation = law.deviation * np.where(held, KEPT, 1.0)
        return ModelSpec(
            "gaussian", law.start, np.concatenate([law.growth, law.drift, law.deviation], axis=1)
        )

    def _several_assets(self, law: GaussianLaw, grid: Grid, frame: Frame) -> ModelSpec:
        assets = self.market.assets
        roots, law.matrix_of_step = self._step_roots(grid)
        if frame.hold is not None:
            held, held_roots = frame.hold.steps(grid), roots @ self._held_part(frame.hold)
            law.held, law.held_loadings, kept = (
                law.deviation,
                HELD * held_roots,
                roots - (1 - KEPT) * held_roots,
            )
            if not held.all():
                law.matrix_of_step = (law.matrix_of_step + len(roots) * held).astype(np.int32)
                law.held_loadings, kept = (
                    np.concatenate([0 * roots, law.held_loadings]),
                    np.concatenate([roots, kept]),
                )
            roots = kept
        law.loadings = roots if frame.rotation is None else roots @ frame.rotation
        coefficients = np.empty((grid.steps, 3 * assets + 1))
        coefficients[:, 0:-1:3], coefficients[:, 1::3], coefficients[:, 2::3] = (
            law.growth,
            law.drift,
            law.deviation,
        )
        coefficients[:, -1] = law.matrix_of_step
        return ModelSpec(
            "correlated", law.start, coefficients, law.loadings.ravel(), factors=assets, assets=assets
        )


def relative_growth(exponent: Floats) -> Floats:
    """(exp(x) - 1) / x: the mean of exp(x u) for u from 0 to 1."""
    safe = np.where(exponent == 0, 1.0, exponent)
    return np.where(exponent == 0, 1.0, np.expm1(safe) / safe)
