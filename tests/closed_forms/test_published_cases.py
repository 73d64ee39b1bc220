"""Each reference price that has a formula here is reproduced within its own stated error."""

import csv
import math
from pathlib import Path

import pytest

from mcx._closed_forms import cev, fourier, lookback, merton, two_assets
from mcx._closed_forms.barrier import LognormalBarriers

PRICES = Path(__file__).parents[3] / "shared" / "references" / "prices.csv"


def numbers(row, *names):
    return {name: float(row[name] or 0) for name in names}


def sign_of(row):
    return 1 if row["type"] == "call" else -1


def market_of(row):
    return numbers(row, "spot", "expiry", "rate", "dividend_yield", "vol")


def discount_of(row):
    return math.exp(-float(row["rate"]) * float(row["expiry"]))


def forwards_of(row):
    pairs = zip(row["spot"].split(";"), row["dividend_yield"].split(";"), strict=True)
    return [float(spot) * math.exp(-float(q) * float(row["expiry"])) / discount_of(row) for spot, q in pairs]


def deviations_of(row):
    return [float(vol) * math.sqrt(float(row["expiry"])) for vol in row["vol"].split(";")]


def barrier_price(row):
    if row["fixings"] != "continuous" or row["barrier"] == row["spot"]:
        return None
    direction, _, effect = row["barrier_type"].replace("double", "double-and").split("-")
    columns = {"down": {"lower": "barrier"}, "up": {"upper": "barrier"}}.get(
        direction, {"lower": "lower_barrier", "upper": "upper_barrier"}
    )
    market = market_of(row) | {side: float(row[column]) for side, column in columns.items()}
    barriers = LognormalBarriers(**market)
    option = barriers.knock_in if effect == "in" else barriers.knock_out
    chance = barriers.no_touch_probability() if effect == "in" else barriers.touch_probability()
    rebate = barriers.paid_at_hit() if row["pay_at"] == "hit" else discount_of(row) * chance
    return option(sign_of(row), float(row["strike"])) + float(row["rebate"]) * rebate


def lookback_price(row):
    extremes = {name: float(row[name] or row["spot"]) for name in ("running_min", "running_max")}
    terms = {"sign": sign_of(row), **market_of(row), **extremes}
    if row["fixings"] == "continuous":
        return (
            lookback.fixed_lookback(strike=float(row["strike"]), **terms)
            if row["strike"]
            else lookback.floating_lookback(**terms)
        )
    if row["strike"] or row["type"] != "put" or row["running_max"] != row["spot"]:
        return None
    (forward,), (deviation,) = forwards_of(row), deviations_of(row)
    highest = lookback.expected_discrete_maximum(
        spot=terms["spot"], forward=forward, deviation=deviation, fixings=int(row["fixings"])
    )
    return discount_of(row) * (highest - forward)


def european_price(row):
    if row["model"] not in ("heston", "bates", "merton", "cev"):
        return None
    expiry, intensity, rate, dividend_yield = numbers(
        row, "expiry", "jump_intensity", "rate", "dividend_yield"
    ).values()
    option = {"sign": sign_of(row), "forward": forwards_of(row)[0], "strike": float(row["strike"])}
    jumps = {"expected_jumps": intensity * expiry, **numbers(row, "jump_mean", "jump_vol")}
    if row["model"] == "cev":
        value = cev.cev(carry=rate - dividend_yield, **option, **numbers(row, "expiry", "vol", "beta"))
    elif row["model"] == "merton":
        value = merton.merton(deviation=deviations_of(row)[0], **option, **jumps)
    else:
        value = fourier.heston(
            **option, **jumps, **numbers(row, "expiry", "v0", "kappa", "theta", "vol_of_vol", "rho")
        )
    return discount_of(row) * value


def two_asset_price(row):
    strike = float(row["strike"])
    if row["spot"].count(";") != 1 or row["exercises"] or (row["product"] == "spread" and strike):
        return None
    law = {"forwards": forwards_of(row), "deviations": deviations_of(row), **numbers(row, "correlation")}
    if row["product"] == "spread":
        return discount_of(row) * two_assets.exchange(sign=sign_of(row), **law)
    formula = two_assets.option_on_max if row["rainbow"] == "max" else two_assets.option_on_min
    return discount_of(row) * formula(sign=sign_of(row), strike=strike, **law)


@pytest.mark.skipif(not PRICES.exists(), reason="the reference prices are not beside this checkout")
@pytest.mark.parametrize(
    ("product", "pricer"),
    [
        ("barrier", barrier_price),
        ("lookback", lookback_price),
        ("european", european_price),
        ("rainbow", two_asset_price),
        ("spread", two_asset_price),
    ],
)
def test_the_formulas_reproduce_the_reference_prices(product, pricer):
    with PRICES.open(encoding="utf-8", newline="") as file:
        priced = [(row, pricer(row)) for row in csv.DictReader(file) if row["product"] == product]
    misses = {
        row["id"]: abs(price - float(row["reference"])) / float(row["reference_error"])
        for row, price in priced
        if price is not None
    }
    assert max(misses.values()) <= 1, misses
