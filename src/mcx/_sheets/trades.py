"""From a file to its trades: which tables to read, and what to tell the user about the rest."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from mcx._sheets.errors import WorkbookError
from mcx._sheets.files import naming
from mcx._sheets.header_rows import Namer, namer
from mcx._sheets.layout import TradeTable, find_tables
from mcx._sheets.left_out import left_out_notices
from mcx._sheets.settings import is_settings, read_settings
from mcx._sheets.sheet import Cell
from mcx._sheets.source import Source, open_source
from mcx._sheets.text.read import TextFile
from mcx._sheets.xlsx.content import SUMMARY_SHEET
from mcx._trades.headers import check_named_headers, known_header
from mcx._trades.notes import Note
from mcx._trades.read import read_table
from mcx._trades.reading import Reading
from mcx._trades.table import Table

_HINTS_OF_TRADES = frozenset(("strike", "quantity", "type"))


@dataclass(frozen=True)
class Request:
    """What the caller said about a file."""

    keywords: Mapping[str, object] = field(default_factory=dict)
    # Text from the command line, which is read as cells are.
    flags: Mapping[str, object] = field(default_factory=dict)
    # Empty means every sheet that holds trades.
    sheets: Sequence[str] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    ignore: Sequence[str] = ()

    @property
    def given(self) -> dict[str, object]:
        return {name: value for name, value in {**self.flags, **self.keywords}.items() if value is not None}


@dataclass(frozen=True)
class ReadTable:
    layout: TradeTable
    reading: Reading

    def trade_name(self, trade: int) -> str:
        ids = self.reading.book.columns.get("id")
        return "" if ids is None or ids[trade] is None else str(ids[trade])


@dataclass(frozen=True)
class Trades:
    source: Source
    request: Request
    settings: Mapping[str, Cell]
    tables: Sequence[ReadTable]
    # Sentences for the user about how the file was read.
    notices: Sequence[str]

    @property
    def has_several_sheets(self) -> bool:
        return are_on_several_sheets(self.tables)


def are_on_several_sheets(tables: Sequence[ReadTable]) -> bool:
    return len({table.layout.sheet.name for table in tables}) > 1


def read_trades(path: Path, request: Request) -> Trades:
    name_of = namer({**request.columns, **dict.fromkeys(request.ignore, "ignore")})
    with naming("read", path):
        source = open_source(path, lambda name: _is_needed(name, request.sheets))
        settings = _settings(source)
        given = {*request.given, *filter(None, map(known_header, settings))}
        layouts, passed_over = _choose(source, request.sheets, name_of, given)
    headers = [header for layout in layouts for header in layout.headers]
    check_named_headers(headers, request.columns, request.ignore)
    tables = [ReadTable(layout, _read(layout, source, request, settings)) for layout in layouts]
    notices = [
        f"{table.layout.sheet.name}: {notice}" if len(source.sheets) > 1 else notice
        for table in tables
        for notice in (*table.reading.notices, *left_out_notices(table.layout, name_of, given))
    ]
    notices += [
        f"Sheet {name!r} was not priced, as it does not seem to hold trades. Name the sheet to price it."
        for name in passed_over
    ]
    return Trades(source, request, settings, tables, list(dict.fromkeys(notices)))


def _same_name(first: str, second: str) -> bool:
    return first.strip().casefold() == second.strip().casefold()


def _is_needed(name: str, chosen: Sequence[str]) -> bool:
    if _same_name(name, SUMMARY_SHEET):
        return False
    return not chosen or is_settings(name) or any(_same_name(name, other) for other in chosen)


def _settings(source: Source) -> dict[str, Cell]:
    sheet = next((sheet for sheet in source.sheets if is_settings(sheet.name)), None)
    return read_settings(sheet) if sheet and not source.text else {}


def _choose(
    source: Source, chosen: Sequence[str], name_of: Namer, given: Collection[str]
) -> tuple[list[TradeTable], list[str]]:
    """The tables to price, and the names of other sheets that the user might have expected among them."""
    sheets = [
        sheet
        for sheet in source.sheets
        if source.text or (_is_needed(sheet.name, chosen) and not is_settings(sheet.name))
    ]
    found = [table for sheet in sheets for table in find_tables(sheet, name_of, given)]
    for name in chosen:
        if not any(_same_name(sheet.name, name) for sheet in source.sheets):
            names = ", ".join(repr(sheet.name) for sheet in source.sheets)
            raise WorkbookError(f"it has no sheet named {name!r}, only {names}")
        if not any(_same_name(table.sheet.name, name) for table in found):
            raise _no_trades(f"sheet {name!r}")
    if not found:
        raise _no_trades("it")
    if chosen:
        return found, []
    priced = _likeliest_sheets(found)
    doubtful = (table.sheet.name for table in found if table.header.meanings & _HINTS_OF_TRADES)
    tables = [table for table in found if table.sheet.name in priced]
    return tables, [name for name in doubtful if name not in priced]


def _likeliest_sheets(tables: Sequence[TradeTable]) -> set[str]:
    """Those that plainly hold trades, or failing that those with the most known headers."""
    most = max(len(table.header.meanings) for table in tables)
    fullest = {table.sheet.name for table in tables if len(table.header.meanings) == most}
    return {table.sheet.name for table in tables if table.is_certain} or fullest


def _no_trades(where: str) -> WorkbookError:
    return WorkbookError(
        f"{where} holds no trades; mcx looks for one trade to a row, under headers such as type, spot, strike "
        "and expiry (map other headers with --column Px=spot, or columns= in Python)"
    )


def _read(layout: TradeTable, source: Source, request: Request, settings: Mapping[str, Cell]) -> Reading:
    named = {*request.columns, *request.ignore}
    headers = [
        f"{header} ({layout.units[column]})" if column in layout.units and header not in named else header
        for column, header in zip(layout.header.span, layout.headers, strict=True)
    ]
    is_comma_separated = source.text is not None and source.text.separator == ","
    table = Table(
        headers, layout.columns, len(layout.rows), "." if is_comma_separated else None, source.dates_1904
    )
    reading = read_table(
        table,
        request.keywords,
        flags=request.flags,
        settings=settings,
        columns=request.columns,
        ignore=request.ignore,
    )
    if source.text and (ragged := dict(_ragged_rows(layout, source.text))):
        return replace(reading, book=replace(reading.book, errors={**reading.book.errors, **ragged}))
    return reading


def _ragged_rows(layout: TradeTable, text: TextFile) -> Iterator[tuple[int, tuple[Note, ...]]]:
    """An unquoted separator, as in 1,250.50, moves every later value into the wrong column."""
    width = len(text.records[layout.header.number].fields)
    for trade, number in enumerate(layout.rows):
        if (count := max(layout.sheet.rows[number]) + 1) > width:
            cause = f"the row has more fields than the header ({count} against {width})"
            yield trade, (Note(f"{cause}: put quotes around any value that holds {text.separator!r}"),)
