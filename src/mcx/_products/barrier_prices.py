"""What a barrier trade is owed, and its exact price where a formula exists."""

import math
from typing import TYPE_CHECKING, NamedTuple

from mcx._closed_forms.vanilla import Pays
from mcx._models.base import Model
from mcx._products.flat import flat_market

if TYPE_CHECKING:
    from mcx._closed_forms.barrier import Barriers


class Claim(NamedTuple):
    """All but the last are settled at expiry."""

    option_if_hit: bool = False
    option_if_missed: bool = False
    cash_if_hit: float = 0.0
    cash_if_missed: float = 0.0
    cash_at_hit: float = 0.0

    @property
    def has_option(self) -> bool:
        return self.option_if_hit or self.option_if_missed


def price_if_always_watched(
    model: Model, claim: Claim, sign: int, strike: float, lower: float, upper: float
) -> float | None:
    barriers = _barriers(model, lower, upper)
    if barriers is None:
        return None
    at_hit = barriers.paid_at_hit() if claim.cash_at_hit else 0.0
    if at_hit is None:
        return None
    price = claim.cash_at_hit * at_hit
    if claim.has_option:
        price += barriers.knock_in(sign, strike) if claim.option_if_hit else barriers.knock_out(sign, strike)
    if claim.cash_if_hit:
        price += claim.cash_if_hit * model.market.discount * barriers.touch_probability()
    if claim.cash_if_missed:
        price += claim.cash_if_missed * model.market.discount * barriers.no_touch_probability()
    return price


def _barriers(model: Model, lower: float, upper: float) -> "Barriers | None":
    from mcx._closed_forms.bachelier_barrier import NormalBarriers
    from mcx._closed_forms.barrier import LognormalBarriers

    flat = flat_market(model)
    if flat is not None and model.name == "gbm":
        return LognormalBarriers(**flat, lower=lower, upper=upper)
    if flat is not None and model.name == "bachelier" and flat["dividend_yield"] == flat["rate"]:
        spot, expiry, rate, vol = flat["spot"], flat["expiry"], flat["rate"], flat["vol"]
        return NormalBarriers(spot=spot, expiry=expiry, rate=rate, vol=vol, lower=lower, upper=upper)
    return None


def price_if_watched_at_expiry(
    model: Model, claim: Claim, sign: int, strike: float, lower: float, upper: float
) -> float | None:
    """From digitals: the option inside the barriers is an asset digital less a cash one, on a band of prices."""

    def european(side: int, level: float, pays: Pays) -> float:
        price = model.european(side, level, pays) if math.isfinite(level) else 0.0
        return math.nan if price is None else price

    def band(low: float, high: float, pays: Pays) -> float:
        if low >= high:
            return 0.0
        if math.isfinite(low):
            return european(1, low, pays) - european(1, high, pays)
        return european(-1, high, pays)

    paying = (max(lower, strike), upper) if sign > 0 else (lower, min(upper, strike))
    price = 0.0
    if claim.has_option:
        inside = sign * (band(*paying, "asset") - strike * band(*paying, "cash"))
        price = inside if claim.option_if_missed else european(sign, strike, "difference") - inside
    missed = band(lower, upper, "cash")
    price += claim.cash_if_missed * missed + (claim.cash_if_hit + claim.cash_at_hit) * (1 - missed)
    return None if math.isnan(price) else model.market.discount * price
