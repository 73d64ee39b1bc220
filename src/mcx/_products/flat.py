"""The market as plain numbers, for the closed forms that need it so."""

from typing import TypedDict

import numpy as np

from mcx._models.base import Model
from mcx._models.gaussian import GaussianModel
from mcx._models.gbm import Gbm
from mcx._trades.trade import Curve


class FlatMarket(TypedDict):
    spot: float
    expiry: float
    rate: float
    dividend_yield: float
    vol: float


def flat_market(model: Model) -> FlatMarket | None:
    """None if there is a term structure or a cash dividend, or nothing is random."""
    if not isinstance(model, GaussianModel) or model.deterministic or model.market.dividends:
        return None
    market = model.market
    rate, dividend_yield, vol = market.rate, market.yields[0], model.vols[0]
    if isinstance(rate, Curve) or isinstance(dividend_yield, Curve) or isinstance(vol, Curve):
        return None
    return FlatMarket(
        spot=market.spot, expiry=market.expiry, rate=rate, dividend_yield=dividend_yield, vol=vol
    )


class LognormalPair(TypedDict):
    forwards: tuple[float, float]
    deviations: tuple[float, float]
    correlation: float


def lognormal_pair(model: Model) -> LognormalPair | None:
    if not isinstance(model, Gbm) or model.market.assets != 2 or not model.deviations.all():
        return None
    forwards, deviations = (
        model.market.forwards(np.array([model.market.expiry]))[0].tolist(),
        model.deviations.tolist(),
    )
    return LognormalPair(
        forwards=tuple(forwards), deviations=tuple(deviations), correlation=float(model.correlation[0, 1])
    )
