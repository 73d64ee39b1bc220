"""A1 references. Rows and columns count from 0."""

import re
from functools import cache
from typing import NamedTuple

MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384

_CORNER = re.compile(r"\$?([A-Za-z]{1,3})?\$?(\d{1,7})?")


@cache
def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


@cache
def column_index(letters: str) -> int:
    before = column_index(letters[:-1]) + 1 if len(letters) > 1 else 0
    return 26 * before + ord(letters[-1].upper()) - ord("A")


def cell_address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"


class Area(NamedTuple):
    """A rectangle of cells, with all four edges included."""

    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        return f"{column_letters(self.left)}{self.top + 1}:{column_letters(self.right)}{self.bottom + 1}"

    @property
    def absolute(self) -> str:
        return re.sub(r"([A-Z]+)", r"$\1$", str(self))

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)

    def overlaps(self, other: "Area") -> bool:
        rows_meet = self.top <= other.bottom and other.top <= self.bottom
        return rows_meet and self.left <= other.right and other.left <= self.right

    def union(self, other: "Area") -> "Area":
        top, left = min(self.top, other.top), min(self.left, other.left)
        return Area(top, left, max(self.bottom, other.bottom), max(self.right, other.right))


def parse_area(reference: str | None) -> Area | None:
    """Read `B2`, `$B$2:$D$9`, `B:D` or `2:9`; None for anything else."""
    corners = (reference or "").strip().split(":")
    first, last = _CORNER.fullmatch(corners[0]), _CORNER.fullmatch(corners[-1])
    if not (first and last and any(first.groups()) and any(last.groups())):
        return None
    top, bottom = sorted((int(first[2] or 1) - 1, int(last[2] or MAX_ROWS) - 1))
    left, right = sorted((column_index(first[1] or "A"), column_index(last[1] or "XFD")))
    return Area(top, left, bottom, right)
