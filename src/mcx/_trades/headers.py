"""What a header says by itself: which columns it may name, and in what unit."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from mcx._trades.aliases import MEANINGS
from mcx._trades.cells import as_text, tidied
from mcx._trades.columns import COLUMNS, RESULTS
from mcx._trades.notes import TradeError
from mcx._trades.numbers import CURRENCY_CODES
from mcx._trades.spelling import by_key, key_of, nearest, word_set, words_of

NAMES = by_key({name: ", ".join(column.aliases) for name, column in COLUMNS.items()})
_MEANINGS = {key_of(header): names for header, names in MEANINGS.items()}

_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|\{[^{}]*\}")
# pandas tells repeated headers apart as vol, vol.1 and so on.
_REPEAT_SUFFIX = re.compile(r"(?<=\D)\.\d$")
_UNITS = by_key(
    {
        "percent": "pct, perc, percentage",
        "basis points": "bp, bps",
        "business days": "business, trading, bdays",
        "days": "day, dte, dtm",
        "weeks": "wks",
        "months": "mths, mos",
        "years": "year, yrs, yr",
    }
)
_UNIT_INITIALS = {"(d)": "days", "(w)": "weeks", "(m)": "months", "(y)": "years"}
_QUALIFIERS = word_set(
    "annual annualized annualised ann yearly pa per annum continuous cont current the of in opt option "
    "decimal calendar"
)
_FILLER = {*_QUALIFIERS, *_UNITS, *map(str.lower, CURRENCY_CODES)}
_OTHER_PERIODS = {"daily", "weekly", "monthly"}
_LONGEST_HEADER = 120
_RESULT_HEADERS = frozenset(result.header for result in RESULTS)


class Header(NamedTuple):
    text: str
    # Without any bracketed part.
    words: tuple[str, ...]
    # The spelling under which it was recognised, or else all its words run together.
    key: str
    unit: str | None

    @property
    def name(self) -> str | None:
        """The column that the header names if its cells say nothing else."""
        return NAMES.get(self.key)

    @property
    def is_exact(self) -> bool:
        """Whether it is a column's own name, rather than an alias."""
        return self.name is not None and self.key == key_of(self.name)

    @property
    def meanings(self) -> tuple[str, ...]:
        """The columns among which its cells must choose, if there is a choice."""
        return _MEANINGS.get(self.key, ())


def read_header(label: object) -> Header:
    if isinstance(label, tuple):
        # The levels of a frame's columns: the last that is filled names the column.
        label = next((level for level in reversed(label) if tidied(level) is not None), None)
    label = tidied(label)
    return _read_text("" if label is None else " ".join(as_text(label).split()))


def known_header(label: object) -> str | None:
    """The column that a header may stand for, without a look at its cells."""
    header = read_header(label)
    return header.name or next(iter(header.meanings), None)


def result_header(label: object) -> str | None:
    """The header as mcx spells it, if it is one that mcx writes."""
    text = read_header(label).text.lower()
    return text if text in _RESULT_HEADERS else None


def is_reserved(label: object) -> bool:
    """Whether the header belongs to mcx, in this release or a later one, and so is never an input."""
    return read_header(label).text.lower().startswith("mc_")


def is_named(label: object, name: object) -> bool:
    """Whether a name in `columns` or `ignore` means this header."""
    header, named = read_header(label).text, read_header(name).text
    return header == named or _loosely(header) == _loosely(named) != ""


def names_in(ignore: object) -> list[object]:
    if ignore is None:
        return []
    return list(ignore) if isinstance(ignore, Iterable) and not isinstance(ignore, str) else [ignore]


def check_named_headers(labels: Iterable[object], columns: Mapping[Any, str] | None, ignore: object) -> None:
    """Refuse a name in `columns` or `ignore` that no header has, since the user expects it to act."""
    labels = list(labels)
    if not isinstance(columns, Mapping | None):
        raise TradeError(f"columns is {columns!r}: map each header to a name, as in {{'Px': 'spot'}}")
    for option, names in (("columns", list(columns or ())), ("ignore", names_in(ignore))):
        for name in names:
            if not any(is_named(label, name) for label in labels):
                remedy = _remedy(name, labels, columns or {})
                raise TradeError(f"{option} names {name!r}, which is not a header: {remedy}")


def _remedy(name: object, labels: list[object], columns: Mapping[Any, str]) -> str:
    if isinstance(name, str) and name in columns and any(is_named(label, columns[name]) for label in labels):
        return f"put the header first, and map {columns[name]!r} to {name!r}"
    texts = [read_header(label).text for label in labels]
    guess = nearest(str(name), {key_of(text): text for text in texts})
    return f"did you mean {guess!r}?" if guess else "give a header as the table has it"


def _loosely(text: str) -> str:
    return key_of(text.replace("%", "percent"))


@lru_cache(maxsize=4096)
def _read_text(text: str) -> Header:
    if len(text) > _LONGEST_HEADER or text.lower().startswith("mc_"):
        return Header(text, (), "", None)
    bare = _REPEAT_SUFFIX.sub("", text).replace("p.a", "pa")
    every_word, words = words_of(bare), words_of(_BRACKETED.sub(" ", bare))
    essential = [word for word in words if word not in _FILLER]
    keys = ["".join(every_word), "".join(words), "".join(essential)]
    # "Option Days to Expiry" has its unit inside the name.
    keys.append("".join(word for word in words if word not in _FILLER or word in ("days", "years")))
    if essential[:1] == ["to"] and len(words) > len(essential):
        keys.append("time" + "".join(essential))
    key = next((key for key in keys if key in NAMES or key in _MEANINGS), keys[1])
    if (
        key != keys[0]
        and NAMES.get(key) in ("rate", "dividend_yield", "vol")
        and _OTHER_PERIODS & set(every_word)
    ):
        key = keys[0]
    return Header(text, tuple(words), key, _unit_of(bare, every_word, key))


def _unit_of(text: str, words: list[str], key: str) -> str | None:
    if "%" in text:
        return "percent"
    if "basispoints" in "".join(words):
        return "basis points"
    # The start of the key catches a header with no breaks, such as DAYSTOMATURITY.
    units = {_UNITS.get(word) for word in (*words, key[:4], key[:5])}
    named = next((unit for unit in _UNITS.values() if unit in units), None)
    return named or _UNIT_INITIALS.get(text[-3:].lower())
