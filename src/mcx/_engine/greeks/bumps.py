"""The inputs that Greeks are derivatives in, and the trade with one of them moved."""

import math
from typing import Literal, NamedTuple

from mcx._engine.contract import revised_product
from mcx._engine.greeks.ageing import aged
from mcx._models import MODELS, curves
from mcx._products.base import Certain, Product
from mcx._products.exercise import EarlyExercise
from mcx._trades.notes import TradeError
from mcx._trades.trade import Curve, Quote, Trade


class Axis(NamedTuple):
    input: Literal["spot", "vol", "rate", "time"]
    asset: int = 0


class Derivative(NamedTuple):
    axis: Axis
    order: int = 1


# Of a trade on one asset.
PRICE, DELTA, GAMMA = (Derivative(Axis("spot"), order) for order in range(3))
THETA = Derivative(Axis("time"))


def derivatives(greek: str, trade: Trade, product: Product | Certain) -> list[Derivative]:
    """What makes up a Greek: one for each asset, one in all, or none where it has no meaning."""
    assets = range(_assets(trade))
    if greek in ("delta", "gamma"):
        return [Derivative(Axis("spot", asset), 1 if greek == "delta" else 2) for asset in assets]
    if greek == "vega":
        return [Derivative(Axis("vol", asset)) for asset in assets] if _has_vol(trade, product) else []
    return [Derivative(Axis("rate" if greek == "rho" else "time"))]


def highest_orders(wanted: list[Derivative]) -> dict[Axis, int]:
    """Sorting puts an axis's highest order last, and that is the one kept."""
    return dict(sorted(wanted))


def _assets(trade: Trade) -> int:
    return len(trade.spot) if isinstance(trade.spot, tuple) else 1


def _has_vol(trade: Trade, product: Product | Certain) -> bool:
    columns = MODELS[trade.model or "gbm"].required
    read_by_formula = isinstance(product, Product) and "vol" in product.model.reads
    return "vol" in columns or "v0" in columns or read_by_formula


def _vol_is_root_of_v0(trade: Trade) -> bool:
    return "v0" in MODELS[trade.model or "gbm"].required


def least_vol(trade: Trade, asset: int) -> float:
    """How far that asset's vol can fall."""
    if _vol_is_root_of_v0(trade):
        return math.sqrt(trade.v0 or 0.0)
    vol = curves.for_each_asset(trade.vol or 0.0, _assets(trade), "vol")[asset]
    return min(vol.values) if isinstance(vol, Curve) else vol


def bumped(trade: Trade, product: Product | Certain, axis: Axis, amount: float) -> Product | Certain | None:
    """What the trade becomes. None if it is no longer valid, or if the bump has crossed a barrier or the like."""
    if not amount:
        return product
    # The root of v0 may pass 0, since it is squared.
    if axis.input == "vol" and not _vol_is_root_of_v0(trade) and least_vol(trade, axis.asset) + amount < 0:
        return None
    try:
        moved = revised_product(_moved(trade, product, axis, amount))
    except TradeError:
        return None
    if type(moved) is not type(product):
        return None
    if isinstance(moved, Certain) or isinstance(product, Certain):
        return moved
    if isinstance(moved, EarlyExercise) and isinstance(product, EarlyExercise) and product.policy:
        # The best rule does not depend on the spot, and refitting it to any other bump gains only in the second order.
        return moved.following(product.policy)
    return moved if moved.regime == product.regime else None


def _moved(trade: Trade, product: Product | Certain, axis: Axis, amount: float) -> Trade:
    if axis.input == "time":
        return aged(trade, product, amount)
    if axis.input == "vol" and _vol_is_root_of_v0(trade):
        return trade.but(v0=(least_vol(trade, 0) + amount) ** 2)
    assets = 1 if axis.input == "rate" else _assets(trade)
    quote = _shifted(getattr(trade, axis.input) or 0.0, amount, axis.asset, assets)
    return trade.but(**{axis.input: quote})


def _shifted(quote: Quote, amount: float, asset: int, assets: int) -> Quote | tuple[float | Curve, ...]:
    each = list(curves.for_each_asset(quote, assets, ""))
    if isinstance(own := each[asset], Curve):
        each[asset] = Curve(own.times, tuple(value + amount for value in own.values))
    else:
        each[asset] = own + amount
    return tuple(each) if assets > 1 else each[0]
