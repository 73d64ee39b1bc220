"""From readings to a row's results and warnings."""

from collections import defaultdict
from typing import NamedTuple

from mcx._engine.greeks.bumps import Derivative
from mcx._engine.greeks.reading import Reading
from mcx._trades.notes import Note

_UNDEFINED = "left empty: the price has a corner or a jump at exactly these inputs, as on a strike at expiry"
_UNSETTLED = "unreliable: the price has a corner or a jump very near these inputs, so compare nearby prices"
_ROUGH = (
    "rough: the Greeks reached their limit on paths, so allow for the error shown, or give paths to run more"
)


class Greeks(NamedTuple):
    # "delta", "delta_error" and so on; tuples for several assets.
    results: dict[str, float | tuple[float, ...]]
    warnings: list[Note]


def left_empty(reason: str) -> Greeks:
    return Greeks({}, [Note(f"the Greeks are left empty: {reason}", "greeks")])


def report(parts: dict[str, list[Derivative]], readings: dict[Derivative, Reading]) -> Greeks:
    """`parts` lists the derivatives that make up each Greek."""
    results: dict[str, float | tuple[float, ...]] = {}
    problems = defaultdict(list)
    for greek, wanted in parts.items():
        if not all(derivative in readings for derivative in wanted):
            problems[_UNDEFINED].append(greek)
            continue
        values, errors, settled, rough = zip(*(readings[derivative] for derivative in wanted), strict=True)
        results[greek] = values if len(wanted) > 1 else values[0]
        results[f"{greek}_error"] = errors if len(wanted) > 1 else errors[0]
        if not all(settled):
            problems[_UNSETTLED].append(greek)
        elif any(rough):
            problems[_ROUGH].append(greek)
    return Greeks(results, [Note(f"{_subject(names)} {text}", "greeks") for text, names in problems.items()])


def _subject(names: list[str]) -> str:
    return f"{names[0]} is" if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]} are"
