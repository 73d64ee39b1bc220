"""From a table of raw cells, and the values given for all its rows, to a book of typed trades."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np

from mcx._trades import cross_checks
from mcx._trades.book import Book
from mcx._trades.claims import GREEK_NAMESAKES, Claim, Rank, claim_columns
from mcx._trades.column import Group, Kind
from mcx._trades.fields import CALENDAR_FIELDS, FieldBuilder
from mcx._trades.given import Givens, gather
from mcx._trades.headers import is_result_header, read_header
from mcx._trades.lookalikes import lookalike_of
from mcx._trades.own_columns import FORMULA_FIELDS, names_by_row, names_for, own_value
from mcx._trades.reading import ColumnReading, Reading
from mcx._trades.report import Report
from mcx._trades.table import Table

_NOTHING: Mapping[str, Any] = MappingProxyType({})
_POSITION_FIELDS = ("quantity", "multiplier", "side")
_ONE_ROW = Table((), (), size=1)


def read_keywords(keywords: Mapping[str, object]) -> Reading:
    """Read one trade from the keywords of a call."""
    return read_table(_ONE_ROW, keywords)


def read_table(
    table: Table,
    keywords: Mapping[str, object] = _NOTHING,
    *,
    flags: Mapping[str, object] = _NOTHING,
    settings: Mapping[str, object] = _NOTHING,
    columns: Mapping[Any, str] | None = None,
    ignore: object = None,
) -> Reading:
    """Read a table. A bad cell fails its row; a bad keyword, flag or setting raises `TradeError`.

    A filled cell wins over `keywords`, those over `flags`, and those over `settings`. Keywords are taken
    literally, whereas flags and settings are judged as cells are: a vol of 20 is 20%.
    """
    givens, report = gather(keywords, flags, settings), Report()
    claims = claim_columns(table, columns, ignore)
    builder = FieldBuilder(table, claims, givens.fields, report)
    builder.build()
    fields = builder.fields

    cross_checks.clear_zero_payoffs(fields)
    cross_checks.check_knocks(fields, report)
    cross_checks.check_relative_levels(fields, claims, report)

    names_used = names_by_row([fields[name].objects().tolist() for name in FORMULA_FIELDS if name in fields])
    named_in_formulas = frozenset().union(*names_used.values())
    if table.size:
        givens.check_other_keywords(named_in_formulas)
    own_columns = _own_columns(builder, claims, givens, names_used)
    hints = _tell_of_unread(builder, claims, givens, named_in_formulas)

    finished = {name: field.finished() for name, field in fields.items() if name not in CALENDAR_FIELDS}
    book = Book(
        table.size,
        {name: values for name, values in finished.items() if values is not None},
        report.errors,
        report.warnings,
        own_columns,
        has_positions=any(name in fields for name in _POSITION_FIELDS),
    )
    return Reading(
        book,
        tuple(map(_account_of, claims)),
        tuple(report.notices),
        tuple(sorted({calendar.valuation_date for calendar in builder.calendars.values})),
        report.sources,
        hints,
        tuple(report.asides),
    )


def _account_of(claim: Claim) -> ColumnReading:
    remark = "option symbols" if claim.has_symbols else claim.remark
    return ColumnReading(claim.header.text, claim.column.name if claim.column else None, remark)


def _own_columns(
    builder: FieldBuilder, claims: list[Claim], givens: Givens, names_used: Mapping[int, frozenset[str]]
) -> dict[int, dict[str, float | str]]:
    if not names_used:
        return {}
    conventions = builder.calendars.values[0]
    shared: dict[str, float | str] = {}
    for label, cell in (givens.other_settings | givens.other_keywords).items():
        header = read_header(label)
        if (value := own_value(cell, header, conventions)) is not None:
            shared |= dict.fromkeys(names_for(header), value)
    own = {row: dict(shared) for row in names_used}
    for claim in reversed(claims):
        if is_result_header(claim.header.text) or (claim.column and claim.column.kind is Kind.FORMULA):
            continue
        style = conventions._replace(decimal_mark=builder.evidence.decimal_mark(claim))
        names = names_for(claim.header)
        field = builder.fields.get(claim.column.field) if claim.column else None
        for row, used in names_used.items():
            read = field.values[row] if field else None
            if isinstance(read, float) and read == read:
                value = float(read)
            else:
                value = own_value(claim.cells.cells[row], claim.header, style)
            if value is not None:
                own[row] |= dict.fromkeys(names, value)
            if field and _may_be_own(claim) and not used.isdisjoint(names):
                field.values[row] = None
    return own


def _may_be_own(claim: Claim) -> bool:
    """A Notional or a Payout that a row's formula names belongs to the formula, and must not count twice."""
    assert claim.column is not None
    is_term = claim.column.name in _POSITION_FIELDS or (
        claim.column.group is Group.PRODUCT and claim.column.kind is Kind.NUMBER
    )
    return is_term and claim.rank < Rank.EXACT


def _tell_of_unread(
    builder: FieldBuilder, claims: list[Claim], givens: Givens, named_in_formulas: frozenset[str]
) -> dict[str, str]:
    """Warn of what looks like an input but was not read. Gives a hint for each input that may be missed."""
    report, hints = builder.report, {}
    for name, guess in givens.unused_settings(named_in_formulas).items():
        text = f"{name!r} on the Settings sheet was not read" + (f": did you mean {guess}?" if guess else ".")
        report.notices.append(text)
        if guess and guess not in givens.fields:
            report.warn_all(np.ones(builder.size, dtype=bool), text)
    supplied = {claim.column.field: claim for claim in claims if claim.column}
    for claim in claims:
        label = repr(claim.header.text)
        if claim.header.name == "seed" and not claim.set_aside:
            claim.remark = "not read: the seed holds for a whole run"
            report.warn_all(
                claim.cells.filled,
                f"the column {label} was not read: give one seed for the run, or a stream for each row",
            )
        if claim.remark.endswith(" instead") and claim.header.name not in (None, "id", "underlying"):
            report.notices.append(f"The column {label} was not read: {claim.remark}.")
        lookalike = lookalike_of(claim, named_in_formulas)
        if lookalike is None:
            continue
        name = lookalike.name
        if name in GREEK_NAMESAKES and claim.set_aside:
            hints[name] = (
                f"the column {label} was taken for your own Greek; if it is not, rename it model_{name}"
            )
            continue
        text = f"the column {label} was not read; if it is {name}, rename it or map it"
        if lookalike.is_likely or name not in hints:
            hints[name] = text
        if lookalike.is_likely:
            rows = (
                claim.cells.filled & ~supplied[name].cells.filled if name in supplied else claim.cells.filled
            )
            if rows.any():
                claim.remark = f"not read: did you mean {name}?"
                report.warn_all(rows, f"{text}, and if not, hide it with ignore")
    return hints
