"""The numbers of a text file, for output that must match them or hold them as numbers."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from datetime import date
from functools import lru_cache

from mcx._sheets.sheet import Cell
from mcx._trades.cells import CellError, Conventions
from mcx._trades.numbers import decimal_marks_in, parse_number

# Codes, not amounts: a number would lose the zeros of 007, the tail of a long one, and the E of 12E34.
_CODE = re.compile(r"0\d+|\d{16,}|\d+[Ee]\d+|.*_.*")
_PLAIN = re.compile(r"-?(?:0|[1-9]\d{0,14})(?:\.\d+)?")


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark that most of the numbers prove, if any."""
    votes = Counter(mark for text in texts for mark in decimal_marks_in(text))
    if votes["."] == votes[","]:
        return None
    return "." if votes["."] > votes[","] else ","


def number_converter(mark: str | None) -> Callable[[str], Cell]:
    """A function that gives the number for which a text stands, and otherwise the text."""
    conventions = Conventions(date.min, decimal_mark=mark)

    @lru_cache(maxsize=4096)
    def convert(text: str) -> Cell:
        if mark == "." and _PLAIN.fullmatch(text):
            return float(text)
        try:
            return text if _CODE.fullmatch(text.strip()) else parse_number(text, conventions)
        except CellError:
            return text

    return convert
