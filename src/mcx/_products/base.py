"""What a product gives the engine."""

from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple

import numpy as np

from mcx._core.specs import Floats, PayoffSpec
from mcx._models.base import Control, Dynamics, Hold, Model
from mcx._products.controls import european_control, sum_control
from mcx._trades.notes import Note, TradeError
from mcx._trades.trade import Trade


class Certain(NamedTuple):
    """A trade whose value needs no simulation."""

    value: float


class Remainder(NamedTuple):
    """A payoff that has the product's mean, all but a little of which it has been given in closed form."""

    payoff: PayoffSpec
    known: float
    # The size of the terms of which that is the difference, and to which its rounding is relative.
    gross: float
    # The rest lies around `distance` times these normals of the steps, shaped (steps, factors).
    direction: Floats
    distance: float


class Product(ABC):
    """The terms of a contract, checked. A subclass names its columns, its dates and its payoff."""

    name: ClassVar[str]
    required: ClassVar[tuple[str, ...]] = ("type", "strike")
    optional: ClassVar[tuple[str, ...]] = ()
    # The least and most assets.
    assets: ClassVar[tuple[int, int]] = (1, 1)
    # What `control` may name, besides the model's own.
    controls: ClassVar[tuple[str, ...]] = ("final_price", "european")
    # A control that the payoff subtracts itself, and that the engine therefore only names.
    own_control: ClassVar[str | None] = None
    # Whether principal components suit it better than the bridge.
    averages: ClassVar[bool] = False

    # Whether the payoff looks between the nodes.
    watched = False
    # The power of the time step with which the product's own bias falls, if it has any.
    bias_order: int | None = None
    # The size of the payoff's largest jump; 0 if it is continuous in the path.
    jump = 0.0
    # Whether paths in quite different directions may pay, so that no one shift serves them all.
    may_pay_apart = True
    # Whether `conditional` means weighing by crossing probabilities, for which nothing is held.
    crosses = False
    # A control that equals the payoff on every path, up to a constant.
    matched_by: str | None = None
    # Other columns that it reads, through a formula.
    reads: tuple[str, ...] = ()
    # The cost of paying one path, beyond that of watching its steps, in steps of gbm.
    path_cost = 6.0
    # Whether today's spot or date may enter the payoff itself, and not only as the start of the path.
    remembers_today = True
    # Where today's spot decides the form of the payoff, which form it has. Greeks never bump into another.
    regime: tuple[bool, ...] = ()

    def __init__(self, trade: Trade, model: Model) -> None:
        self.model, self.market, self.expiry = model, model.market, model.market.expiry
        self.sign = -1 if trade.type == "put" else 1
        self.strike = trade.strike or 0.0
        # The times that must be nodes, besides expiry.
        self.dates: Floats = np.empty(0)
        self.scale = model.scale
        self.warnings: list[Note] = []
        # Columns of the product's own that this trade's other terms leave without a use.
        self.unused: tuple[str, ...] = ()

    @abstractmethod
    def payoff(self, dynamics: Dynamics, conditional: bool) -> PayoffSpec: ...

    def simplest(self) -> "Product | Certain":
        """What the trade has become, given all that is known today."""
        return self

    def closed_form(self) -> float | None:
        return None

    def hold(self) -> Hold | None:
        """The noise that the payoff can integrate out."""
        return None

    def spare_factors(self, conditional: bool, controls: tuple[str, ...]) -> int:
        """How many normals a step the payoff and those controls use themselves."""
        return 0

    def paying_range(self) -> tuple[float, float] | None:
        """The prices at expiry outside which the trade pays nothing."""
        return None

    def paying_threshold(self, dynamics: Dynamics) -> tuple[float, float] | None:
        """For an average with a geometric control: about where along the first principal component it comes
        into the money, and the growth of its logarithm along it."""
        return None

    def remainder(self, dynamics: Dynamics) -> Remainder | None:
        """What `auto` may simulate in place of the conditioned payoff and its controls."""
        return None

    def asset_weights(self) -> Floats:
        """How much each asset matters, for principal components and for the `final_price` control."""
        return np.full(self.market.assets, 1 / self.market.assets)

    def default_controls(self, automatic: bool) -> tuple[str, ...]:
        """Those to use when none is named. Under `auto`, only those whose residual is no rare event."""
        return ("final_price",)

    def control(self, name: str, dynamics: Dynamics) -> Control | None:
        """None where its mean is not known exactly."""
        if name == "european":
            return european_control(self.model, dynamics, self.sign, self.strike or self.market.spot)
        return sum_control(self.model, dynamics, dynamics.final_cells, self.asset_weights())

    def overflow_error(self) -> TradeError:
        """What to say when the payoff is not finite on some path."""
        return self.model.overflow_error()

    def _in_the_money(self) -> tuple[float, float]:
        return (self.strike, np.inf) if self.sign > 0 else (-np.inf, self.strike)

    def _check_price(self, column: str, price: float | None) -> None:
        if price is not None and price < 0 and not self.model.negative_prices:
            raise TradeError(
                f"{column} is {price:g}, but {self.model.name} prices cannot be negative: correct it, or use model "
                "bachelier",
                column,
            )


def missing(*columns: str, because: str) -> TradeError:
    verb = "is" if len(columns) == 1 else "are"
    return TradeError(f"{' and '.join(columns)} {verb} missing: {because}", columns[0], columns)
