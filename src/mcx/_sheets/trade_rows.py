"""Telling the trades under a header from the totals, notes and headings among them.

A row that might be a trade is one: it then fails with a message, where a skipped row would only be listed.
"""

import re
from collections.abc import Mapping
from functools import lru_cache

from mcx._sheets.header_rows import HeaderRow, is_figure
from mcx._sheets.sheet import Cell, Row
from mcx._trades.column import Kind
from mcx._trades.columns import COLUMNS

_TOTAL_WORDS = (
    r"(?:grand |sub-? ?|net )?totals?|sum|average|count|"
    r"summe|zwischensumme|gesamt(?:summe)?|totale|totaal|totaux|somme|suma|итого|合計|合计"
)
_TOTAL = re.compile(rf"\W*(?:{_TOTAL_WORDS})\W*", re.IGNORECASE)
_TOTAL_OF = re.compile(rf"\W*(?:{_TOTAL_WORDS})\W.*|.*\W(?:{_TOTAL_WORDS})\W*", re.IGNORECASE)
_TRADE_WORDS = frozenset(("c", "p", "ce", "pe", "option", "vanilla")).union(
    COLUMNS["type"].choices, COLUMNS["product"].choices
)
_WORDLIKE = re.compile(r"[^\W_]")
_WORD_BREAK = re.compile(r"[\s_/-]+")
_NAME_WITH_NUMBER = re.compile(r"(?:\w+ +)?[\w/.-]*\d[\w/.-]*")
_TEXT_KINDS = (Kind.NAME, Kind.WORD, Kind.WORDS, Kind.BOOLEAN, Kind.FORMULA)
# What a totals row adds up.
_SIZES = ("quantity", "multiplier")


class TradeRows:
    """The judge of the rows under one header."""

    def __init__(self, header: HeaderRow) -> None:
        self._names: Mapping[int, str] = header.names
        self._kinds = self._columns("type", "product")
        self._ids = self._columns("id")
        self._sizes = self._columns(*_SIZES)
        self._terms = [
            column
            for column, name in header.names.items()
            if COLUMNS[name].kind not in _TEXT_KINDS and name not in _SIZES
        ]

    def is_plainly_trade(self, row: Row) -> bool:
        """A call, a put or another product, with a figure. Nearly every row is settled by this alone."""
        return self._has_kind(row) and any(is_figure(row.get(column)) for column in self._terms)

    def is_trade(self, row: Row, *, follows_table: bool) -> bool:
        """`follows_table` says that the row above is a trade or the header."""
        # Dashes are how people leave a cell empty, and rule off a table.
        row = {at: cell for at, cell in row.items() if not isinstance(cell, str) or _WORDLIKE.search(cell)}
        if self._has_kind(row):
            return True
        if self._is_total(row):
            return False
        figures = sum(is_figure(row.get(column)) for column in self._terms)
        if figures >= max(1, min(2, len(self._terms))):
            return True
        filled = [name for column, name in self._names.items() if column in row]
        is_named = any(column in row for column in (*self._ids, *self._kinds))
        if (is_named and len(filled) >= 4) or ("payoff" in filled and len(filled) > 1):
            return True
        ids = [row[column] for column in self._ids if column in row]
        if any(map(self._is_id, ids)) and (follows_table or " " not in str(ids[0])):
            return True
        has_size = any(is_figure(row.get(column)) for column in self._sizes)
        return follows_table and (figures > 0 or (bool(ids) and (has_size or len(filled) > 2)))

    def _columns(self, *names: str) -> list[int]:
        return [column for column, name in self._names.items() if name in names]

    def _has_kind(self, row: Row) -> bool:
        for column in self._kinds:
            cell = row.get(column)
            if isinstance(cell, bool) or (isinstance(cell, str) and _names_kind(cell, len(row) == 1)):
                return True
        return False

    def _is_total(self, row: Row) -> bool:
        labels = [cell for cell in row.values() if isinstance(cell, str) and not is_figure(cell)]
        if not labels:
            return False
        # Total is also a company, whose trades are filled in like any other.
        is_complete = all(column in row for column in self._names)
        has_other_kind = any(column in row and row[column] is not labels[0] for column in self._kinds)
        if _TOTAL.fullmatch(labels[0]):
            return not (is_complete and has_other_kind)
        return _TOTAL_OF.fullmatch(labels[0]) is not None and not is_complete

    @staticmethod
    def _is_id(cell: Cell) -> bool:
        if isinstance(cell, str):
            return _NAME_WITH_NUMBER.fullmatch(cell.strip()) is not None
        return isinstance(cell, float)


@lru_cache(maxsize=256)
def _names_kind(text: str, is_alone: bool) -> bool:
    """A heading or a note may mention a call too. The longest name, down-and-out call, has four words."""
    words = _WORD_BREAK.split(text.strip().lower())
    is_short = len(words) <= (1 if is_alone else 4)
    return is_short and not _TRADE_WORDS.isdisjoint(words) and not _TOTAL_OF.fullmatch(text)
