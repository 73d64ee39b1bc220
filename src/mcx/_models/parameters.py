"""Checks on a model's own parameters."""

import math

from mcx._models import curves
from mcx._trades.notes import TradeError
from mcx._trades.trade import Curve, Trade


def within(trade: Trade, column: str, model: str, least: float, most: float = math.inf) -> float:
    """The column's value, or 0 if it is empty. Raises TradeError if it is out of range."""
    value = float(getattr(trade, column) or 0.0)
    if not least <= value <= most:
        allowed = f"at least {least:g}" if most == math.inf else f"from {least:g} to {most:g}"
        raise TradeError(f"{column} is {value:g}: under {model} it must be {allowed}", column)
    return value


def single_vol(trade: Trade) -> float | Curve:
    """For a model of one asset. Raises TradeError for a list, or for a term structure whose variance falls."""
    (vol,) = curves.for_each_asset(trade.vol or 0.0, 1, "vol")
    curves.check_forward_variance(vol)
    return vol
