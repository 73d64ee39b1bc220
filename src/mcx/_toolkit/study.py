"""A trade made ready to be priced many times over."""

from dataclasses import dataclass, replace

from mcx._engine.bias import choose_steps
from mcx._engine.contract import read_contract
from mcx._engine.plan import base_grid, step_order
from mcx._engine.priced import PricedBook
from mcx._engine.stopping import Goal
from mcx._engine.streams import substream
from mcx._engine.workers import Runner, Workers
from mcx._products.base import Certain, Product
from mcx._products.exercise import EarlyExercise
from mcx._toolkit.subject import Subject
from mcx._trades.trade import Trade

# As a tolerance, it spares each run from measuring a bias that is already known.
_ANY_BIAS = 1e300


@dataclass(frozen=True)
class Study:
    # With no progress bar of its own.
    subject: Subject
    # Every variant starts from this.
    trade: Trade
    # None if there is nothing to simulate.
    product: Product | None
    goal: Goal
    # That of the time step, if it was measured once for all the runs.
    bias: float | None = None

    @classmethod
    def of(cls, subject: Subject) -> "Study":
        trade = replace(subject.trade, greeks=None, upper_bound=None)
        quiet = replace(subject, run=subject.run._replace(progress=False))
        with subject.explaining(), Workers(subject.run.threads) as workers:
            product = read_contract(trade).product
            if isinstance(product, Certain) or product.model.deterministic:
                return cls(quiet, trade, None, Goal.of(trade, 1.0))
            goal = Goal.of(trade, product.scale)
            if isinstance(product, EarlyExercise) or step_order(product) is None:
                return cls(quiet, trade, product, goal)
            grid, bias = choose_steps(trade, product, goal, substream(subject.key, "steps"), Runner(workers))
        # Runs that chose their own steps would differ by more than their errors, and spend their time on choosing.
        steps = trade.steps or (grid.steps if grid.steps > base_grid(product).steps else 1)
        return cls(quiet, replace(trade, steps=steps, tolerance=_ANY_BIAS), product, goal, bias)

    def price(self, variants: list[Trade]) -> PricedBook:
        priced = self.subject.price(variants)
        if self.bias is not None:
            priced.columns["bias"][:] = self.bias
        return priced
