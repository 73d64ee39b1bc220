"""Numbers in a text file, for output. Inputs are read by the parser, which is stricter and knows more forms."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Literal

from mcx._sheets.sheet import Cell
from mcx._trades.table import Percent

DecimalMark = Literal[".", ","]

_FRACTION = re.compile(r"[^\w.,]*(?P<whole>[\d.,\s']*)(?P<mark>[.,])(?P<fraction>\d+)(?:[eE][-+]?\d+)?\W*")
_MAX_EXACT_DIGITS = 15


def decimal_mark(texts: Iterable[str]) -> DecimalMark | None:
    """The mark that most of the numbers use, leaving aside those such as 1,250 that could be either."""
    votes: Counter[str] = Counter()
    for number in filter(None, map(_FRACTION.fullmatch, texts)):
        whole, mark, fraction = number.group("whole", "mark", "fraction")
        could_be_thousands = len(fraction) == 3 and whole.isdecimal() and len(whole) < 4 and whole[0] != "0"
        if mark not in whole and not could_be_thousands:
            votes[mark] += 1
    if votes["."] == votes[","]:
        return None
    return "." if votes["."] > votes[","] else ","


def number_converter(mark: DecimalMark | None) -> Callable[[str], Cell]:
    """A function that gives the number for which a text plainly stands, and otherwise the text."""
    whole = r"0|[1-9]\d*"
    fraction = ""
    if mark:
        whole += rf"|[1-9]\d{{0,2}}(?:[{',' if mark == '.' else '.'}\s']\d{{3}})+"
        fraction = rf"(?:\{mark}(?P<fraction>\d+)(?P<power>[eE][-+]?\d\d?)?)?"
    pattern = re.compile(rf"\s*(?P<sign>[-+]?)[$€£¥]?(?P<whole>{whole}){fraction}\s*(?P<percent>%?)\s*")

    @lru_cache(maxsize=4096)
    def convert(text: str) -> Cell:
        if not (found := pattern.fullmatch(text)):
            return text
        parts = found.groupdict("")
        digits = parts["whole"] if parts["whole"].isdecimal() else re.sub(r"\D", "", parts["whole"])
        if len(digits) > _MAX_EXACT_DIGITS:
            return text
        number = float(f"{parts['sign']}{digits}.{parts.get('fraction', '')}{parts.get('power', '')}")
        return Percent(f"{number / 100:.15g}") if parts["percent"] else number

    return convert
