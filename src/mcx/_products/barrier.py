"""Options and cash that depend on whether the price touches a barrier."""

from typing import ClassVar, NamedTuple

import numpy as np

from mcx._core.specs import PayoffSpec
from mcx._models.base import Dynamics, Hold, Model
from mcx._models.grid import Grid
from mcx._products.barrier_prices import Claim, price_if_always_watched, price_if_watched_at_expiry
from mcx._products.base import Certain, Product, missing
from mcx._products.european import European
from mcx._products.schedule import read_schedule
from mcx._trades.notes import TradeError
from mcx._trades.trade import Trade


class _Terms(NamedTuple):
    """In the order of `barrier_terms` in csrc/payoffs/barrier.h."""

    lower: float
    upper: float
    sign: float
    strike: float
    option_if_hit: float
    option_if_missed: float
    cash_if_hit: float
    cash_if_missed: float
    cash_at_hit: float
    deviation: float = 0.0


class Barrier(Product):
    name = "barrier"
    required: ClassVar[tuple[str, ...]] = ("type", "strike", "barrier_type")
    optional: ClassVar[tuple[str, ...]] = (
        "barrier",
        "lower_barrier",
        "upper_barrier",
        "fixings",
        "pay_at",
        "knocked",
        "rebate",
    )
    remembers_today = False

    def __init__(self, trade: Trade, model: Model) -> None:
        super().__init__(trade, model)
        self._trade = trade
        self._read_levels(trade)
        self.claim = self._claim(trade, knocks_in=str(trade.barrier_type).endswith("in"))
        dates, self.watched, _ = read_schedule(
            "continuous" if trade.fixings is None else trade.fixings, self.expiry
        )
        if trade.fixings == 0:
            raise TradeError(
                "fixings is 0, so the barrier is never watched: give a count, dates or continuous", "fixings"
            )
        self.crosses, self.dates = self.watched, dates[dates > 0]
        self._hit_today = (self.watched or not dates.all()) and not self.lower < self.market.spot < self.upper
        options = [
            max(self.sign * (level - self.strike), 0.0)
            for level in (self.lower, self.upper)
            if np.isfinite(level)
        ]
        cash = self.claim.cash_if_hit + self.claim.cash_if_missed + self.claim.cash_at_hit
        # A level that stands for "none", such as 999999, has a huge jump that no path comes near.
        option = min(max(options), 4 * max(self.scale, abs(self.strike)))
        self.jump = abs(cash) + (option if self.claim.has_option else 0.0)

    def _read_levels(self, trade: Trade) -> None:
        def level(column: str) -> float | None:
            value: float | None = getattr(trade, column)
            self._check_price(column, value)
            return value if value or self.model.negative_prices else None

        kind = str(trade.barrier_type)
        if kind.startswith("double"):
            lower, upper, self.unused = level("lower_barrier"), level("upper_barrier"), ("barrier",)
            if lower is None or upper is None:
                absent = [name for name in ("lower_barrier", "upper_barrier") if level(name) is None]
                raise missing(*absent, because=f"a {kind} needs both barriers")
            if lower >= upper:
                raise TradeError(
                    f"lower_barrier is {lower:g}: it must be under upper_barrier, {upper:g}", "lower_barrier"
                )
            self.lower, self.upper = lower, upper
            return
        up = kind.startswith("up")
        column = "barrier" if level("barrier") is not None else "upper_barrier" if up else "lower_barrier"
        single = level(column)
        if single is None:
            raise missing("barrier", because=f"{kind} needs its level")
        self.unused = tuple(name for name in ("lower_barrier", "upper_barrier") if name != column)
        self.lower, self.upper = (-np.inf, single) if up else (single, np.inf)

    def _claim(self, trade: Trade, knocks_in: bool) -> Claim:
        self._check_price("strike", self.strike)
        rebate = trade.rebate or 0.0
        if not knocks_in:
            at_expiry = trade.pay_at == "expiry"
            return Claim(
                option_if_missed=True, cash_if_hit=rebate * at_expiry, cash_at_hit=rebate * (not at_expiry)
            )
        if rebate and trade.pay_at == "hit":
            raise TradeError(
                "pay_at is hit, but a knock-in's rebate is due only if there is no hit: use expiry", "pay_at"
            )
        return Claim(option_if_hit=True, cash_if_missed=rebate)

    def simplest(self) -> Product | Certain:
        claim, discount = self.claim, self.market.discount
        if self._trade.knocked or self._hit_today:
            now = 0.0 if self._trade.knocked else claim.cash_at_hit
            return self._european() if claim.option_if_hit else Certain(now + claim.cash_if_hit * discount)
        if not self.watched and not len(self.dates):
            return self._european() if claim.option_if_missed else Certain(claim.cash_if_missed * discount)
        paying = self.paying_range()
        if (paying is not None and paying[0] >= paying[1]) or not any(claim):
            return Certain(0.0)
        if self.model.deterministic and self.watched and claim.cash_at_hit:
            hit = self._certain_hit()
            if hit is not None:
                return Certain(claim.cash_at_hit * float(self.market.discounts(np.array([hit]))[0]))
        return self

    def _european(self) -> Product | Certain:
        return European(self._trade, self.model).simplest()

    def _certain_hit(self) -> float | None:
        """When the one path first touches a barrier, by bisection within the first step that does."""
        nodes = Grid.through(self.expiry, self.model.knots, [time for time, _ in self.market.dividends]).times

        def has_hit(time: float) -> bool:
            path = self.model.certain_path(Grid.through(time, nodes))
            return bool(path.min() <= self.lower or path.max() >= self.upper)

        early, late = 0.0, self.expiry
        if not has_hit(late):
            return None
        for _ in range(45):
            middle = (early + late) / 2
            early, late = (early, middle) if has_hit(middle) else (middle, late)
        return late

    def payoff(self, dynamics: Dynamics, conditional: bool) -> PayoffSpec:
        claim, grid = self.claim, dynamics.grid
        discount = self.market.discount
        terms = _Terms(
            dynamics.level(self.lower),
            dynamics.level(self.upper),
            self.sign,
            self.strike,
            discount * claim.option_if_hit,
            discount * claim.option_if_missed,
            discount * claim.cash_if_hit,
            discount * claim.cash_if_missed,
            claim.cash_at_hit,
        )
        if self.watched:
            lot = -1 if conditional else self.spare_factors(conditional, ()) - 1
            return PayoffSpec("continuous_barrier", terms, (), self.market.discounts(grid.times), (lot,))
        nodes, discounts = grid.nodes(self.dates), self.market.discounts(self.dates)
        if dynamics.frame.hold is None:
            return PayoffSpec("discrete_barrier", terms, dynamics.cells(nodes), discounts)
        assert dynamics.law is not None
        loadings = np.maximum(dynamics.law.held_loadings_by_node(), 1e-150)
        table = np.concatenate([discounts, 1 / loadings[nodes]])
        return PayoffSpec(
            "conditional_barrier", terms._replace(deviation=loadings[-1]), dynamics.cells(nodes), table
        )

    def hold(self) -> Hold | None:
        return None if self.watched else Hold(0.0, self.expiry, first_coordinate=True)

    def spare_factors(self, conditional: bool, controls: tuple[str, ...]) -> int:
        return 2 * bool(self.claim.cash_at_hit) + (not conditional) if self.watched else 0

    def paying_range(self) -> tuple[float, float] | None:
        claim = self.claim
        if claim.cash_if_hit or claim.cash_at_hit or (claim.cash_if_missed and claim.option_if_hit):
            return None
        low, high = self._in_the_money() if claim.has_option else (-np.inf, np.inf)
        watched_at_expiry = self.watched or (len(self.dates) and self.dates[-1] == self.expiry)
        if claim.option_if_hit and self.dates.tolist() == [self.expiry] and np.isinf(self.upper - self.lower):
            return (max(low, self.upper), high) if self.upper < np.inf else (low, min(high, self.lower))
        if watched_at_expiry and not claim.option_if_hit:
            return max(low, self.lower), min(high, self.upper)
        return (low, high) if claim.has_option else None

    def default_controls(self, automatic: bool) -> tuple[str, ...]:
        # A distant barrier leaves the European control only a rare residual.
        if automatic:
            return () if self.model.bias_order(self.watched) is None else ("final_price",)
        return ("european", "final_price")

    def closed_form(self) -> float | None:
        contract = (self.model, self.claim, self.sign, self.strike, self.lower, self.upper)
        if self.watched:
            return price_if_always_watched(*contract)
        return price_if_watched_at_expiry(*contract) if self.dates.tolist() == [self.expiry] else None


class Touch(Barrier):
    name = "touch"
    required = ("barrier_type",)
    optional = (*Barrier.optional[:-1], "cash")

    def _claim(self, trade: Trade, knocks_in: bool) -> Claim:
        cash = 1.0 if trade.cash is None else trade.cash
        self.scale = abs(cash)
        if knocks_in:
            return Claim(cash_at_hit=cash) if trade.pay_at == "hit" else Claim(cash_if_hit=cash)
        if trade.pay_at == "hit":
            raise TradeError(
                "pay_at is hit, but a no-touch pays only if there is no hit: use expiry", "pay_at"
            )
        return Claim(cash_if_missed=cash)
