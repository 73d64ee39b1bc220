"""Compensated jumps whose logarithm is normal, for merton and bates."""

import math
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from mcx._core.specs import Floats, JumpSpec
from mcx._models.base import Frame
from mcx._models.grid import Grid
from mcx._models.parameters import within
from mcx._trades.notes import TradeError
from mcx._trades.trade import Trade

JUMP_TERMS = ("jump_intensity", "jump_mean", "jump_vol")
_MOST_EXPECTED = 20_000
# Counts rarer than this are left out.
_NEGLIGIBLE = 1e-18


class Jumps:
    def __init__(self, trade: Trade, model: str, expiry: float) -> None:
        self.intensity = within(trade, "jump_intensity", model, 0)
        self.mean = within(trade, "jump_mean", model, -50, 5)
        self.vol = within(trade, "jump_vol", model, 0, 3)
        self.expected = self.intensity * expiry if self.mean or self.vol else 0.0
        if self.expected > _MOST_EXPECTED:
            raise TradeError(
                f"jump_intensity is {self.intensity:g}, or {self.expected:,.0f} jumps before expiry: the limit is "
                f"{_MOST_EXPECTED:,}. So many small jumps are as good as more volatility",
                "jump_intensity",
            )

    def __bool__(self) -> bool:
        return self.expected > _NEGLIGIBLE

    @property
    def terms(self) -> dict[str, float]:
        """As the closed forms name them."""
        return {"expected_jumps": self.expected, "jump_mean": self.mean, "jump_vol": self.vol}

    def compensation(self, grid: Grid) -> Floats:
        """What each step's logarithm must lose for the jumps to leave the mean alone."""
        return self.intensity * math.expm1(self.mean + self.vol**2 / 2) * grid.spans

    def spec(self, grid: Grid, frame: Frame) -> JumpSpec | None:
        if not self:
            return None
        spec = JumpSpec(self.mean, self.vol, *_poisson_thresholds(self.intensity * grid.expiry))
        shares, hold = grid.times / grid.expiry, frame.hold
        # A payoff that can hold all the steps' noise sees only the end of the path.
        unseen = grid.steps == 1 or (
            hold is not None and not hold.first_coordinate and hold.steps(grid).all()
        )
        if frame.watched:
            # Moving each jump to the nearest node, rather than the next, cancels most of the bias.
            spec.bounds = (shares[:-1] + shares[1:]) / 2
        elif not unseen:
            spec.bounds = shares[:-1]
        return spec


@lru_cache(maxsize=256)
def _poisson_thresholds(expected: float) -> tuple[int, tuple[float, ...]]:
    """The least count, and the normal score above which each further one is reached."""
    reach = 10 * math.sqrt(expected)
    counts = range(max(int(expected - reach), 0), int(expected + reach) + 30)
    chances = np.exp([count * math.log(expected) - expected - math.lgamma(count + 1) for count in counts])
    chances /= chances.sum()
    # Each tail is summed from its own end, to keep its digits.
    below, above = np.cumsum(chances)[:-1], np.cumsum(chances[::-1])[-2::-1]
    score = NormalDist().inv_cdf
    thresholds = tuple(
        score(low) if low < high else -score(high)
        for low, high in zip(below.tolist(), above.tolist(), strict=True)
        if min(low, high) > _NEGLIGIBLE / 2
    )
    return counts[0] + int(np.count_nonzero(below <= _NEGLIGIBLE / 2)), thresholds
