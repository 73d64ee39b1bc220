"""From a table of raw cells, and the values given for all its rows, to a book of typed trades."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

from mcx._trades import cross_checks
from mcx._trades.book import Book
from mcx._trades.claims import Claim
from mcx._trades.columns import CALENDAR_FIELDS, POSITION_FIELDS
from mcx._trades.field_builder import FieldBuilder
from mcx._trades.given import gather
from mcx._trades.own_columns import names_in_formulas, own_columns, release_terms
from mcx._trades.reading import ColumnReading, Reading
from mcx._trades.recognition import claim_columns
from mcx._trades.report import Report
from mcx._trades.table import Table
from mcx._trades.unread import hint_at_namesakes, tell_of_unread_columns, tell_of_unread_settings

_NOTHING: Mapping[str, Any] = MappingProxyType({})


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

    names_used = names_in_formulas(fields)
    own = own_columns(builder, claims, givens.other_settings | givens.other_keywords, names_used)
    release_terms(fields, claims, names_used)

    named_in_formulas = frozenset().union(*names_used.values())
    if table.size:
        givens.check_other_keywords(named_in_formulas)
    tell_of_unread_settings(givens, named_in_formulas, table.size, report)
    tell_of_unread_columns(claims, named_in_formulas, report)
    hint_at_namesakes(claims, fields, report)

    finished = {name: field.finished() for name, field in fields.items() if name not in CALENDAR_FIELDS}
    book = Book(
        table.size,
        {name: values for name, values in finished.items() if values is not None},
        report.errors,
        report.warnings,
        own,
        has_positions=any(name in fields for name in POSITION_FIELDS),
    )
    return Reading(
        book,
        tuple(map(_account_of, claims)),
        tuple(report.notices),
        tuple(sorted({calendar.valuation_date for calendar in builder.calendars.values})),
        report.sources,
        report.hints,
        tuple(report.asides),
    )


def _account_of(claim: Claim) -> ColumnReading:
    remark = "option symbols" if claim.has_symbols else claim.remark
    return ColumnReading(claim.header.text, claim.column.name if claim.column else None, remark)
