"""What a model gives the products and the engine."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcx._closed_forms.vanilla import Pays
from mcx._core.specs import Floats, Integers, ModelSpec, PayoffSpec
from mcx._models.grid import SAME_DATE, Grid
from mcx._models.law import GaussianLaw
from mcx._models.market import Market
from mcx._trades.notes import Note, TradeError
from mcx._trades.trade import Trade

# Of held noise, the share of the standard deviation that is still simulated. With none, many trades would
# collapse to a closed form, or to a constant with rare exceptions whose size no sample shows.
KEPT = 0.5
HELD = (1 - KEPT * KEPT) ** 0.5


class Hold(NamedTuple):
    """Noise that a payoff can integrate out in closed form, and that the path therefore leaves out."""

    # The price's own noise in every step that overlaps this span of time...
    start: float
    end: float
    # ...or else the path's first coordinate, which lifts all dates at once.
    first_coordinate: bool = False
    # With several assets, which of them move; by default all.
    assets: tuple[bool, ...] = ()

    def steps(self, grid: Grid) -> NDArray[np.bool_]:
        gap = SAME_DATE * grid.expiry
        return (grid.times[:-1] < self.end - gap) & (grid.times[1:] > self.start + gap)


class Frame(NamedTuple):
    """How the normals are to be used. Legs that are compared with each other share one frame."""

    hold: Hold | None = None
    # Whether the payoff looks between the nodes.
    watched: bool = False
    # The first coordinate's share in each step's normal, when it is held.
    direction: Floats | None = None
    # For several assets: a rotation of the factors onto their principal components.
    rotation: Floats | None = None


class Control(NamedTuple):
    payoff: PayoffSpec
    # Exactly that of the payoff as it is simulated.
    mean: float


@dataclass
class Dynamics:
    """A model on a grid."""

    grid: Grid
    spec: ModelSpec
    frame: Frame
    # Where the steps are linear in normals. Cash dividends leave its held noise right, but not its means.
    law: GaussianLaw | None = None
    # Whether the state follows `law` exactly.
    normal: bool = False
    # Whether the simulated prices have exactly the market's forwards as their means.
    martingale: bool = False
    # Controls of the model's own, by name.
    controls: Mapping[str, Control] = field(default_factory=dict)
    # Roughly how much each factor matters, where they differ. It orders the coordinates.
    factor_shares: tuple[float, ...] = ()

    def cells(self, nodes: Integers) -> Integers:
        """The rows of the state that hold each asset at those nodes, node by node."""
        rows = nodes[:, None] * len(self.spec.start) + np.arange(self.spec.assets)
        return rows.ravel().astype(np.int32)

    @property
    def final_cells(self) -> list[int]:
        first = self.grid.steps * len(self.spec.start)
        return list(range(first, first + self.spec.assets))

    def level(self, price: float) -> float:
        """A price in the units of the state."""
        if not self.spec.logarithmic:
            return price
        return math.log(price) if price > 0 else -math.inf

    def held_deviation(self, cells: Integers | list[int], weights: Floats | list[float]) -> float:
        """What a payoff on this sum of the state must integrate out: its `deviation` term.

        Without a law the model tracks the held variance on each path, and this is just the sum's share of it.
        """
        if self.frame.hold is None:
            return 0.0
        if self.law is None and len(cells) == 1 and cells[0] >= self.final_cells[0]:
            return abs(float(weights[0]))
        if self.law is None:
            first_moved = (np.argmax(self.frame.hold.steps(self.grid)) + 1) * len(self.spec.start)
            return abs(float(np.vdot(np.asarray(cells) >= first_moved, weights)))
        return self.law.of_sum(cells, weights).held


class Model(ABC):
    """The parameters of a model, checked. A subclass names its columns and puts itself on a grid."""

    name: ClassVar[str]
    required: ClassVar[tuple[str, ...]]
    optional: ClassVar[tuple[str, ...]] = ()
    # `auto` is the first.
    schemes: ClassVar[tuple[str, ...]]
    several_assets: ClassVar[bool] = False
    # Whether the price drifts at the rate less the yield.
    risk_neutral = True

    negative_prices = False
    # Whether the state is the logarithm of the price.
    logarithmic = False
    # Whether there is only one path.
    deterministic = False
    # Roughly, in steps of gbm. It sizes tasks and the default limit on paths.
    step_cost = 1.0
    # For a model in discrete time, its period. Theta is then the change over one of them.
    tick = 0.0
    # Other columns that it reads, through a formula.
    reads: tuple[str, ...] = ()

    def __init__(self, trade: Trade, market: Market) -> None:
        self.market = market
        self.warnings: list[Note] = []
        self.scheme = trade.scheme or self.schemes[0]
        if self.scheme not in self.schemes:
            offered = ", ".join(dict.fromkeys(("auto", *self.schemes)))
            raise TradeError(f"scheme {self.scheme} does not apply to {self.name}: use {offered}", "scheme")
        if market.assets > 1 and not self.several_assets:
            raise TradeError(
                f"model {self.name} is for one asset, but spot lists {market.assets}: use gbm or bachelier",
                "model",
            )
        if min(market.spots) < 0 and not self.negative_prices:
            raise TradeError(
                f"spot is {min(market.spots):g}, but {self.name} prices cannot be negative: correct it, or use "
                "model bachelier",
                "spot",
            )

    @abstractmethod
    def discretise(self, grid: Grid, frame: Frame) -> Dynamics: ...

    @abstractmethod
    def bias_order(self, watched: bool) -> float | None:
        """The power of the time step with which the bias falls, or None if there is no bias."""

    @property
    def knots(self) -> tuple[float, ...]:
        """The times at which the coefficients change."""
        return self.market.knots

    @property
    def dates(self) -> Floats:
        """The times that must be nodes on any grid."""
        return np.empty(0)

    @property
    def pace(self) -> float:
        """How many times a year the model turns over. The bias follows its order only in steps shorter than that."""
        return 0.0

    @property
    def scale(self) -> float:
        """The size of a price, against which a trade is nearly worthless."""
        return max(map(abs, self.market.spots)) or 1.0

    def holdable(self, hold: Hold) -> Hold | None:
        """As much of `hold` as this model can leave out of its paths."""
        return None

    def principal_components(self, weights: Floats, hold: Hold | None) -> tuple[Floats, Floats] | None:
        """For several assets: the frame's rotation, and each rotated factor's share of the variance."""
        return None

    def european(self, sign: int, strike: float, pays: Pays) -> float | None:
        """The exact price, not discounted, where a formula exists."""
        return None

    def overflow_error(self) -> TradeError:
        """What to say when a price is not finite on some path."""
        return TradeError("the simulated prices overflow: check vol, rate and expiry, or give more steps")

    def certain_path(self, grid: Grid) -> Floats:
        """A deterministic model's prices at the nodes, each just before and just after any dividend."""
        dynamics = self.discretise(grid, Frame())
        assert dynamics.law is not None
        dividends = self.market.step_dividends(grid) if self.market.dividends else np.zeros(grid.steps)
        prices = [self.market.spot]
        for growth, drift, cash in zip(
            dynamics.law.growth[:, 0], dynamics.law.drift[:, 0], dividends, strict=True
        ):
            before = growth * prices[-1] + drift
            prices += [before, max(before - cash, min(before, 0.0))]
        return np.array(prices)

    def _spec(self, grid: Grid, frame: Frame, spec: ModelSpec) -> ModelSpec:
        """Fills in what is the same for every model."""
        spec.logarithmic, spec.watched = self.logarithmic, frame.watched
        spec.dividends = self.market.step_dividends(grid)
        return spec


def after_dividends(hold: Hold, market: Market) -> Hold | None:
    """A cash dividend bends what noise before it does to the price, so only later noise can be held."""
    if not market.dividends:
        return hold
    last = max(time for time, _ in market.dividends)
    if hold.first_coordinate or last >= hold.end - 2 * SAME_DATE * market.expiry:
        return None
    return hold._replace(start=max(hold.start, last))
