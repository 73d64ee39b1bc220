"""Valid trades with a few terms pushed to their extremes, and the bounds that any price of them must respect."""

import math
import random
from typing import NamedTuple

from mcx._trades.columns import COLUMNS

PRODUCTS, MODELS = COLUMNS["product"].choices, COLUMNS["model"].choices
SEVERAL_ASSETS = ("basket", "rainbow", "spread")
# Under these the price can be negative.
ARITHMETIC = ("bachelier", "ou")
_PAYOFFS = ("MAX(AVERAGE(S) - strike, 0)", "MAX(strike - MIN(S), 0)", "SUM(S > strike)", "ABS(ST - S0)")
_METHODS = ("plain", "antithetic+control", "stratified", "importance", "conditional", "halton", "sobol+pca")


class Dice:
    def __init__(self, seed: str) -> None:
        self._random = random.Random(seed)
        self._boldness = self._random.choice([0.1, 0.25, 0.5])

    def any(self, *choices):
        return self._random.choice(choices)

    def mostly(self, usual, *extremes):
        return self.any(*extremes) if self._random.random() < self._boldness else usual


def extreme_trade(product: str, model: str, number: int) -> dict:
    dice = Dice(f"{product} {model} {number}")
    spot = dice.mostly(100.0, 1e-8, 1e-3, 1e6, 1e12)
    expiry = dice.mostly(1.0, 0.0, 1e-12, 1e-6, 1 / 365, 10.0, 60.0)
    trade = {"product": product, "model": model, "spot": spot, "expiry": expiry}
    trade |= {
        "rate": dice.mostly(0.03, 0.0, -0.2, 1e-14, 1.5),
        "dividend_yield": dice.mostly(0.0, -0.3, 0.03, 2.0),
    }
    trade |= _parameters(dice, model, spot) | _terms(dice, product, spot, expiry)
    trade |= {
        "dividends": dice.mostly(None, None, None, [(expiry / 2, spot / 50)], [(expiry, 3 * spot)]),
        "method": dice.mostly(None, *_METHODS),
        "steps": dice.mostly(None, None, 1, 7),
        "max_paths": dice.mostly(4096, 1, 100),
        "tolerance": 0.01
        * (1 if trade.get("digital_type") == "cash" else max(spot, trade.get("strike") or 0)),
    }
    return {name: value for name, value in trade.items() if value is not None}


def _parameters(dice: Dice, model: str, spot: float) -> dict:
    vol = dice.mostly(0.25, 0.0, 1e-12, 1e-4, 2.0, 8.0)
    beta = dice.mostly(0.5, 0.0, 0.01, 0.9999, 1.0)
    kappa = dice.mostly(2.0, 0.0, 1e-10, 300.0)
    wander = {
        "vol_of_vol": dice.mostly(0.4, 0.0, 1e-10, 5.0),
        "rho": dice.mostly(-0.6, -1.0, 0.0, 0.999, 1.0),
    }
    heston = {"v0": vol**2, "kappa": kappa, "theta": dice.mostly(0.04, 0.0, 1e-12, 4.0)} | wander
    jumps = {
        "jump_intensity": dice.mostly(0.5, 0.0, 1e-9, 200.0),
        "jump_mean": dice.mostly(-0.1, -20.0, 0.0, 2.0),
        "jump_vol": dice.mostly(0.15, 0.0, 1e-10, 2.0),
    }
    garch = {
        "garch_omega": dice.mostly(2e-6, 0.0, 1e-2),
        "garch_alpha": dice.mostly(0.08, 0.0, 0.9),
        "garch_beta": dice.mostly(0.9, 0.0, 1.0),
        "garch_lambda": dice.mostly(0.0, -1.0, 3.0),
    }
    elastic = {"vol": vol * spot ** (1 - beta), "beta": beta}
    return {
        "gbm": {"vol": vol},
        "bachelier": {"vol": vol * spot},
        "cev": elastic,
        "heston": heston,
        "merton": {"vol": vol} | jumps,
        "bates": heston | jumps,
        "sabr": elastic | wander,
        "garch": {"vol": vol} | garch,
        "ou": {"vol": vol * spot, "kappa": kappa, "theta": spot * dice.mostly(1.1, 0.0, -5.0, 100.0)},
        "ito": {"drift": "(rate - dividend_yield) * S", "diffusion": f"{vol!r} * S"},
    }[model]


def _terms(dice: Dice, product: str, spot: float, expiry: float) -> dict:
    strike = spot * dice.mostly(1.05, 0.0, 1e-9, 0.2, 1.0, 6.0, 1e9)
    option = {"type": dice.any("call", "put"), "strike": strike}
    dates = dice.mostly(6, 1, 2, 300, [expiry / 1e9, expiry], [expiry * (1 - 1e-12), expiry], [expiry / 2])
    watch = {"fixings": dice.any(dates, "continuous")}
    if product in SEVERAL_ASSETS:
        option |= _assets(dice, product, spot) | {"exercises": dice.mostly(None, None, 3)}
    asian = {"average": dice.any("arithmetic", "geometric"), "fixings": dice.mostly(dates, "continuous")}
    asian |= dice.mostly({}, {"past_fixings": 10**6, "past_average": spot * dice.any(1e-6, 1.0, 50.0)})
    floating = dice.any({"strike_type": "fixed"}, {"strike_type": "floating", "strike": None})
    extremes = dice.mostly({}, {"running_min": spot / 1e6, "running_max": spot * 1e6})
    return {
        "stock": {},
        "forward": {"strike": strike},
        "digital": option | {"digital_type": dice.any("cash", "asset")},
        "asian": option | asian | floating,
        "barrier": option | _barrier(dice, spot) | watch | {"rebate": dice.mostly(0.0, spot, spot / 1e9)},
        "touch": _barrier(dice, spot) | watch | {"cash": spot},
        "lookback": option | watch | floating | extremes,
        "bermudan": option | {"exercises": dates},
        "rainbow": option | {"rainbow": dice.any("max", "min")},
        "formula": {"payoff": dice.any(*_PAYOFFS), "strike": strike, "fixings": dates},
    }.get(product, option)


def _barrier(dice: Dice, spot: float) -> dict:
    lower = spot * dice.mostly(0.8, 1e-12, 1 - 1e-10, 0.999, 1.0)
    upper = spot * dice.mostly(1.3, 1e12, 1 + 1e-10, 1.001)
    side, levels = dice.any(
        ("down-and", {"barrier": lower}),
        ("up-and", {"barrier": upper}),
        ("double", {"lower_barrier": lower, "upper_barrier": upper}),
    )
    return {
        "barrier_type": f"{side}-{dice.any('in', 'out')}",
        "pay_at": dice.mostly(None, "hit", "expiry"),
    } | levels


def _assets(dice: Dice, product: str, spot: float) -> dict:
    count = 2 if product == "spread" else dice.mostly(3, 2, 12)
    spots = [spot, *(spot * dice.mostly(0.9, 1.0, 1e-9, 1e6) for _ in range(count - 1))]
    return {"spot": spots, "correlation": dice.mostly(0.3, 1.0, 1 - 1e-12, -1 / (count - 1))}


class Bounds(NamedTuple):
    low: float
    high: float


def bounds(trade: dict) -> Bounds:
    """From replication alone. Each is left wide where the model gives no hold on it."""
    product, expiry, strike = trade["product"], trade["expiry"], trade.get("strike", 0.0)
    discount = math.exp(-trade["rate"] * expiry)
    if product == "stock":
        return Bounds(trade["spot"], trade["spot"])
    if product == "touch":
        return Bounds(0.0, trade["cash"] * max(discount, 1))
    if trade.get("digital_type") == "cash":
        return Bounds(0.0, discount)
    if trade["model"] in ARITHMETIC:
        return _arithmetic_bounds(trade, discount)
    if product == "formula":
        return Bounds(0.0, math.inf)
    spot = sum(trade["spot"]) if product in SEVERAL_ASSETS else trade["spot"]
    shares, cash = spot * math.exp(-trade["dividend_yield"] * expiry), strike * discount
    if product == "forward":
        return Bounds(-cash if "dividends" in trade else shares - cash, shares - cash)
    if product == "digital":
        return Bounds(0.0, shares)
    if product != "european":
        # These may settle on the price of an earlier date, or pay on one.
        shares = max(shares, spot, spot * discount, trade.get("past_average", 0.0) * discount)
        cash = max(cash, strike)
    rebate = trade.get("rebate", 0.0) * max(discount, 1)
    return Bounds(_least(trade, discount), _most(trade, shares, cash) + rebate)


def _least(trade: dict, discount: float) -> float:
    """What a forward contract, or exercise today, would bring."""
    if trade["product"] not in ("european", "american") or "dividends" in trade:
        return 0.0
    sign = 1 if trade["type"] == "call" else -1
    forward = (
        trade["spot"] * math.exp(-trade["dividend_yield"] * trade["expiry"]) - trade["strike"] * discount
    )
    today = trade["spot"] - trade["strike"] if trade["product"] == "american" else 0.0
    return max(sign * forward, sign * today, 0.0)


def _most(trade: dict, shares: float, cash: float) -> float:
    floating = trade.get("strike_type") == "floating"
    if trade["product"] == "lookback" and floating == (trade["type"] == "put"):
        return math.inf
    if floating or trade["product"] == "spread":
        return shares + cash
    return shares if trade["type"] == "call" else cash


def _arithmetic_bounds(trade: dict, discount: float) -> Bounds:
    """The size of a Gaussian price is bounded through its mean and, by Doob's inequality, its deviation."""
    if trade["product"] == "formula":
        return Bounds(0.0, math.inf)
    spots = trade["spot"] if trade["product"] in SEVERAL_ASSETS else [trade["spot"]]
    growth = max(math.exp((trade["rate"] - trade["dividend_yield"]) * trade["expiry"]), 1)
    spread = abs(trade.get("theta", 0.0)) + 4 * trade["vol"] * math.sqrt(trade["expiry"])
    paid = sum(amount for _, amount in trade.get("dividends", ()))
    known = sum(trade.get(name, 0.0) for name in ("strike", "rebate", "past_average", "running_max"))
    size = (2 * growth * sum(spot + spread + paid for spot in spots) + known) * max(discount, 1)
    return Bounds(-size if trade["product"] in ("forward", "digital") else 0.0, size)
