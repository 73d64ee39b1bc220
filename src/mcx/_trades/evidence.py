"""The decimal mark and the order of day and month, as far as a table's own cells settle them."""

import re
from collections.abc import Iterable, Sequence

from mcx._trades.claims import Claim
from mcx._trades.column import Kind
from mcx._trades.dates import date_orders_in
from mcx._trades.field import TIMED_KINDS
from mcx._trades.numbers import decimal_marks_in

_WORDY_KINDS = (Kind.NAME, Kind.FORMULA, Kind.WORD, Kind.WORDS, Kind.BOOLEAN)
_MAYBE_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}\.\d{3}(?![\d.,]|\s*%)")


class Evidence:
    """A column goes by its own cells, then by the table's other columns, then by the file's hint."""

    def __init__(self, claims: Sequence[Claim], hinted_mark: str | None) -> None:
        kinds = {claim: claim.column.kind for claim in claims if claim.column}
        self._marks = {
            claim: decimal_marks_in(claim.cells.text)
            for claim, kind in kinds.items()
            if kind not in _WORDY_KINDS
        }
        self._orders = {claim: _orders_in(claim) for claim, kind in kinds.items() if kind in TIMED_KINDS}
        self.table_mark = _verdict(self._marks.values()) or hinted_mark
        order = _verdict(self._orders.values())
        self.table_order = None if order == "mixed" else order

    def decimal_mark(self, claim: Claim) -> str | None:
        return _verdict([self._marks.get(claim, set())]) or self.table_mark

    def date_order(self, claim: Claim) -> str | None:
        return self.own_date_order(claim) or self.table_order

    def own_date_order(self, claim: Claim) -> str | None:
        return _verdict([self._orders.get(claim, set())])

    def assumed_point(self, claim: Claim) -> str | None:
        """A number such as 1.250 that is read with a decimal point for want of any evidence."""
        if claim not in self._marks or self.decimal_mark(claim) is not None:
            return None
        match = _MAYBE_THOUSANDS.search(claim.cells.text)
        return match[0] if match else None


def _orders_in(claim: Claim) -> set[str]:
    text = claim.cells.text
    if "/" not in text and not re.search(r"[-.] ?\d\d?[-.]", text):
        return set()
    return date_orders_in("\n".join(set(text.splitlines())))


def _verdict(findings: Iterable[set[str]]) -> str | None:
    found = set().union(*findings)
    return "mixed" if len(found) > 1 else next(iter(found), None)
