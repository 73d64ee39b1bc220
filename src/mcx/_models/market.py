"""What every model is told about today: spots, rates, yields and cash dividends."""

import math

import numpy as np

from mcx._core.specs import Floats, Numbers
from mcx._models import curves
from mcx._models.grid import SAME_DATE, Grid
from mcx._trades.notes import TradeError
from mcx._trades.trade import Curve, Trade

MOST_ASSETS = 500
# exp of more than this, times a large spot, overflows.
_MOST_GROWTH = 200.0


class Market:
    def __init__(self, trade: Trade) -> None:
        assert trade.spot is not None
        self.spots = trade.spot if isinstance(trade.spot, tuple) else (trade.spot,)
        self.spot = self.spots[0]
        self.assets = len(self.spots)
        if self.assets > MOST_ASSETS:
            raise TradeError(f"spot lists {self.assets:,} assets: the limit is {MOST_ASSETS}", "spot")
        self.expiry = trade.expiry or 0.0
        self.rate = trade.rate or 0.0
        self.yields = curves.for_each_asset(trade.dividend_yield or 0.0, self.assets, "dividend_yield")
        self._check_growth("rate", self.rate)
        for dividend_yield in self.yields:
            self._check_growth("dividend_yield", dividend_yield)
        # The spot is taken to be past any dividend of today or before.
        first, last = SAME_DATE * self.expiry, self.expiry * (1 + SAME_DATE)
        self.dividends = tuple(
            (time, cash) for time, cash in trade.dividends or () if first < time <= last and cash
        )
        if self.dividends and self.assets > 1:
            raise TradeError(
                "dividends cannot say which of several assets pays: use dividend_yield, one for each asset",
                "dividends",
            )
        self._interest = curves.accrued_by(self.rate, self.expiry)
        self.discount = math.exp(-self._interest)

    def _check_growth(self, column: str, quote: float | Curve) -> None:
        largest = max(quote.values, key=abs) if isinstance(quote, Curve) else quote
        if abs(largest) * self.expiry > _MOST_GROWTH:
            raise TradeError(
                f"{column} is {largest:g}, which overflows in {self.expiry:g} years: write 5% as 0.05", column
            )

    @property
    def knots(self) -> tuple[float, ...]:
        return curves.knots(self.rate, *self.yields)

    def discounts(self, times: Floats) -> Floats:
        return np.exp(-curves.accrued(self.rate, times))

    def carry(self, times: Floats) -> Floats:
        """The integral of rate less yield up to each time, shaped (times, assets)."""
        interest = curves.accrued(self.rate, times)
        return np.array([interest - curves.accrued(quote, times) for quote in self.yields]).T

    def step_carry(self, grid: Grid) -> Floats:
        """The logarithm of the forward's growth over each step, shaped (steps, assets)."""
        total = self.carry(grid.times)
        return total[1:] - total[:-1]

    def forwards(self, times: Floats) -> Floats:
        """Shaped (times, assets). Cash dividends are left out."""
        return np.exp(self.carry(times)) * self.spots

    @property
    def forward(self) -> float:
        """Of the first asset, to expiry."""
        return math.exp(self._interest - curves.accrued_by(self.yields[0], self.expiry)) * self.spot

    def step_dividends(self, grid: Grid) -> Numbers:
        if not self.dividends:
            return ()
        times, amounts = zip(*self.dividends, strict=True)
        due = np.array(times) <= grid.expiry * (1 + SAME_DATE)
        return np.bincount(grid.nodes(times), due * np.array(amounts), grid.steps + 1)[1:].astype(np.float64)
