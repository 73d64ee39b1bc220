"""Values given once for every row: keywords, flags and the Settings sheet."""

from collections.abc import Container, Mapping
from datetime import date
from enum import Enum
from numbers import Real
from typing import NamedTuple

from mcx._trades.cells import CellError, Conventions, complaint, tidied
from mcx._trades.column import Column, Group, Kind
from mcx._trades.columns import COLUMNS
from mcx._trades.descriptions import reconcile
from mcx._trades.headers import NAMES, read_header
from mcx._trades.notes import TradeError
from mcx._trades.spelling import key_of, nearest
from mcx._trades.values import DESCRIBING, parse_cell

# Half of a barrier_type, as in "no touch" or "knock-in call". It is checked, and never reaches the book.
_KNOCK = Column("knock", Group.PRODUCT, Kind.WORD, "", choices=("in", "out"))


class UnknownKeywordError(TradeError, TypeError):
    """Bad input to a user, and a bad call to Python."""


class Origin(Enum):
    """Where a value was given. A later one wins."""

    SETTINGS = "on the Settings sheet"
    FLAG = "as a flag"
    KEYWORD = "as a keyword"


class Given(NamedTuple):
    column: Column
    cell: object
    origin: Origin
    unit: str | None = None

    def refusal(self, text: str) -> TradeError:
        return TradeError(
            f"On the Settings sheet, {text}" if self.origin is Origin.SETTINGS else text, self.column.field
        )

    def parse(self, conventions: Conventions) -> object:
        try:
            return parse_cell(self.cell, self.column, conventions)
        except CellError as error:
            raise self.refusal(complaint(self.column.name, self.cell, error)) from None


class Givens(NamedTuple):
    fields: dict[str, Given]
    # Names that are no column's, which only a formula may use.
    other_keywords: dict[str, object]
    other_settings: dict[str, object]

    def check_other_keywords(self, named_in_formulas: Container[str]) -> None:
        for name in self.other_keywords:
            if name.lower() not in named_in_formulas:
                guess = NAMES.get(key_of(name)) or nearest(name, NAMES)
                remedy = (
                    f"did you mean {guess}?" if guess else "it is no column's name, and no formula uses it"
                )
                raise UnknownKeywordError(f"unknown keyword {name}: {remedy}")

    def unused_settings(self, named_in_formulas: Container[str]) -> dict[str, str | None]:
        """The names on the Settings sheet that mean nothing, each with what it may have meant."""
        unused = (
            name for name in self.other_settings if "_".join(read_header(name).words) not in named_in_formulas
        )
        return {name: nearest(name, NAMES) for name in unused}


def gather(
    keywords: Mapping[str, object], flags: Mapping[str, object], settings: Mapping[str, object]
) -> Givens:
    """All that is given, by field, with the settings for a whole run among it."""
    givens = Givens({}, {}, {})
    on_sheet = []
    for label, cell in settings.items():
        header = read_header(label)
        if header.name is not None:
            on_sheet.append(Given(COLUMNS[header.name], cell, Origin.SETTINGS, header.unit))
        elif tidied(cell) is not None:
            givens.other_settings[header.text] = cell
    _overlay(givens.fields, on_sheet)
    for origin, values in ((Origin.FLAG, flags), (Origin.KEYWORD, keywords)):
        _overlay(
            givens.fields,
            [Given(COLUMNS[name], cell, origin) for name, cell in values.items() if name in COLUMNS],
        )
        givens.other_keywords.update({name: cell for name, cell in values.items() if name not in COLUMNS})
    return givens


def _overlay(fields: dict[str, Given], givens: list[Given]) -> None:
    layer: dict[str, Given] = {}
    for given in givens:
        if given.cell is None:
            continue
        if isinstance(given.cell, Real | date) and given.cell != given.cell:
            raise given.refusal(f"{given.column.name} is NaN: give a value, or None to leave it out")
        if tidied(given.cell) is None:
            continue
        for part in _described(given) if given.column.name in DESCRIBING else (given,):
            name = part.column.field
            layer[name] = _agreed(layer[name], part) if name in layer else part
    fields.update(layer)


def _described(given: Given) -> list[Given]:
    terms = given.parse(Conventions(date.min))
    if not isinstance(terms, tuple):
        return []
    return [
        given._replace(column=_KNOCK if name == "knock" else COLUMNS[name], cell=word) for name, word in terms
    ]


def _agreed(first: Given, second: Given) -> Given:
    name = first.column.field
    conventions = Conventions(date.today())
    values = [given.cell if name in DESCRIBING else given.parse(conventions) for given in (first, second)]
    if values[0] == values[1]:
        return first
    if name == "product" and (joined := reconcile(name, str(values[0]), str(values[1]))):
        return first._replace(cell=joined)
    raise first.refusal(f"{name} is given twice, as {first.cell} and as {second.cell}: give one of them")
