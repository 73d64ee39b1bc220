"""Arithmetic Brownian motion with carry: dS = m S dt + vol dW."""

import numpy as np

from mcx._closed_forms import vanilla
from mcx._closed_forms.vanilla import Pays
from mcx._core.specs import Floats, Integers
from mcx._models.correlation import square_roots
from mcx._models.gaussian import GaussianModel, Steps, relative_growth
from mcx._models.grid import Grid

BACHELIER = {
    "difference": vanilla.bachelier,
    "cash": vanilla.bachelier_cash_digital,
    "asset": vanilla.bachelier_asset_digital,
}


class Bachelier(GaussianModel):
    name = "bachelier"
    required = ("vol",)
    # The diffusion does not depend on the price, so Milstein's step is Euler's.
    schemes = ("exact", "euler", "milstein")
    several_assets = True
    negative_prices = True

    @property
    def has_carry(self) -> bool:
        return bool(self.market.carry(np.array([*self.knots, self.market.expiry])).any())

    @property
    def scale(self) -> float:
        return max(*map(abs, self.market.spots), float(self.deviations.max())) or 1.0

    def bias_order(self, watched: bool) -> int | None:
        if not self.has_carry:
            return None
        # With carry, the path between two nodes is not quite a Brownian bridge.
        return 1 if self.scheme != "exact" else 2 if watched else None

    def _steps(self, grid: Grid) -> Steps:
        return self._exact_steps(grid) if self.scheme == "exact" else self._euler_steps(grid)

    def _euler_steps(self, grid: Grid) -> Steps:
        carry = self.market.step_carry(grid)
        return Steps(1 + carry, 0 * carry, np.sqrt(self._variances(grid)))

    def _exact_steps(self, grid: Grid) -> Steps:
        carry = self.market.step_carry(grid)
        return Steps(np.exp(carry), 0 * carry, np.sqrt(self._variances(grid) * relative_growth(2 * carry)))

    def _step_roots(self, grid: Grid) -> tuple[Floats, Integers]:
        carry = self.market.step_carry(grid)
        if self.scheme != "exact" or (carry == carry[:, :1]).all():
            return super()._step_roots(grid)
        # Assets with unlike carry weigh a step's early and late noise differently, which lowers their correlation.
        distinct, of_step = np.unique(carry.round(12), axis=0, return_inverse=True)
        overlaps = relative_growth(distinct[:, :, None] + distinct[:, None, :])
        roots = [
            square_roots(self.correlation * m / np.sqrt(np.outer(m.diagonal(), m.diagonal())))[0]
            for m in overlaps
        ]
        return np.array(roots), of_step.ravel().astype(np.int32)

    def european(self, sign: int, strike: float, pays: Pays) -> float | None:
        if self.market.dividends:
            return None
        growth, _, deviation = self._exact_steps(Grid.through(self.market.expiry, self.knots))
        later_growth = np.cumprod(growth[::-1])[::-1] / growth[:, 0]
        total = float(np.linalg.norm(deviation[:, 0] * later_growth))
        return BACHELIER[pays](sign=sign, forward=self.market.forward, strike=strike, deviation=total)
