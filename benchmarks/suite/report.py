"""A part's findings, as Markdown that also reads well at a terminal."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple


class Target(NamedTuple):
    what: str
    # None where it could not be measured here.
    found: float | None
    least: float | None = None
    most: float | None = None

    @property
    def verdict(self):
        if self.found is None:
            return "not measured"
        met = self.found >= self.least if self.most is None else self.found <= self.most
        return "met" if met else "MISSED"

    def cells(self):
        bound = f"at least {figure(self.least)}" if self.most is None else f"at most {figure(self.most)}"
        return [self.what, figure(self.found), bound, self.verdict]


@dataclass
class Section:
    blocks: list[str]
    targets: list[Target] = field(default_factory=list)
    # For the chart.
    results: list = field(default_factory=list)

    def markdown(self):
        return "\n\n".join(self.blocks + [targets_table(self.targets)] * bool(self.targets))


def figure(number):
    """Three significant figures."""
    if not number:
        return "" if number is None else "0"
    return f"{number:.3g}" if abs(number) < 100 else f"{round(number, 2 - int(math.log10(abs(number)))):,.0f}"


def duration(seconds):
    for unit, size in (("h", 3600), ("min", 60), ("s", 1), ("ms", 1e-3)):
        if seconds >= size:
            return f"{figure(seconds / size)} {unit}"
    return f"{figure(seconds * 1e6)} µs"


def table(header, rows):
    rows = [header, *([cell if isinstance(cell, str) else figure(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return "\n".join("| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in rows)


def targets_table(targets):
    return table(["target", "found", "wanted", "verdict"], [target.cells() for target in targets])
