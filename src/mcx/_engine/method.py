"""Methods as sets of names, and which of them go together."""

from itertools import combinations
from typing import TypeAlias

from mcx._trades.notes import TradeError
from mcx._trades.trade import Trade

Method: TypeAlias = frozenset[str]

NAMES = (
    "sobol",
    "halton",
    "stratified",
    "bridge",
    "pca",
    "antithetic",
    "importance",
    "truncated",
    "conditional",
    "control",
)
QUASI = frozenset({"sobol", "halton"})

_CLASHES = {
    frozenset(pair): reason
    for names, reason in [
        (("sobol", "halton", "stratified"), "each places the points in its own way"),
        (("bridge", "pca"), "each builds the path in its own way"),
        (("importance", "truncated"), "each changes the law of the first coordinate"),
        (("conditional", "truncated"), "conditioning already counts only the paths that pay"),
        (("control", "truncated"), "a control's mean needs the paths that truncation leaves out"),
    ]
    for pair in combinations(names, 2)
}
# These take the draws to be exactly normal.
NEED_TRUE_NORMALS = frozenset({"stratified", "importance", "truncated", "conditional", "control"})


def method_text(method: Method) -> str:
    return "+".join(name for name in NAMES if name in method) or "plain"


def cannot_apply(name: str, reason: str) -> TradeError:
    return TradeError(f"method {name} cannot apply: {reason}. Leave it out, or use auto", "method")


def chosen_method(trade: Trade) -> Method | None:
    """The method that the row asks for, or None for `auto`."""
    if trade.method is None:
        return None
    method = frozenset(trade.method) - {"plain"}
    for pair in combinations(sorted(method), 2):
        if frozenset(pair) in _CLASHES:
            raise cannot_apply("+".join(pair), _CLASHES[frozenset(pair)])
    if trade.normal in ("box_muller", "excel12"):
        for name in sorted(method & QUASI):
            raise cannot_apply(
                name, f"its points become normals only by inversion, and normal is {trade.normal}"
            )
    if trade.normal == "excel12":
        for name in sorted(method & NEED_TRUE_NORMALS):
            raise cannot_apply(name, "it needs exactly normal draws, and normal is excel12")
    return method
