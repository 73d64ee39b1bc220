"""Rewrites the table of product against model at the end of models.md, by asking the engine about each pair."""

from pathlib import Path

from mcx._engine.contract import read_contract
from mcx._engine.plan import step_order
from mcx._models import MODELS
from mcx._products import PRODUCTS
from mcx._products.base import Certain
from mcx._trades.notes import TradeError
from mcx._trades.trade import Trade

PAGE = Path(__file__).with_name("models.md")
MARKER = "<!-- make_models.py writes the rest. -->\n"

# A value for every term that some product or model requires.
TERMS = {
    "type": "call", "strike": 100.0, "barrier_type": "up-and-out", "exercises": 4, "rainbow": "max", "payoff": "ST",
    "vol": 0.2, "beta": 0.5, "v0": 0.04, "kappa": 1.0, "theta": 0.04, "vol_of_vol": 0.3, "rho": -0.5,
    "jump_intensity": 1.0, "jump_mean": -0.1, "jump_vol": 0.1, "garch_omega": 1e-6, "garch_alpha": 0.1,
    "garch_beta": 0.8, "drift": "0", "diffusion": "S",
}  # fmt: skip
BARRIERS = ("barrier", "touch")
ROWS = [(name, name, {}) for name in PRODUCTS if name not in ("asian", "lookback", *BARRIERS)] + [
    (f"{name}, {label}", name, {"fixings": fixings})
    for name in ("asian", "lookback", *BARRIERS)
    for label, fixings in (("on dates", 4), ("continuous", "continuous"))
]


def cell(product: str, model: str, extra: dict[str, object]) -> str:
    terms = {name: TERMS[name] for name in PRODUCTS[product].required + MODELS[model].required} | extra
    terms |= {"barrier": 120.0} if product in BARRIERS else {"strike": 100.0} if product == "asian" else {}
    terms |= (
        {"spot": (100.0, 100.0), "correlation": (0.5,)}
        if PRODUCTS[product].assets[0] > 1 or product == "basket"
        else {"spot": 100.0}
    )
    try:
        priced = read_contract(Trade(product=product, model=model, expiry=1.0, rate=0.05, **terms)).product
    except TradeError:
        return "no"
    return "exact" if isinstance(priced, Certain) or step_order(priced) is None else "steps"


def page() -> str:
    rows = [["", *(f"`{model}`" for model in MODELS)], ["---"] * (1 + len(MODELS))]
    rows += [[label, *(cell(product, model, extra) for model in MODELS)] for label, product, extra in ROWS]
    table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    return PAGE.read_text(encoding="utf-8").partition(MARKER)[0] + MARKER + "\n" + table


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
