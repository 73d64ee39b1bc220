"""What `mcx check` shows."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import fields

from rich.console import Console
from rich.text import Text

from mcx._cli.report import show_remarks
from mcx._cli.terminal import COLOURS, counted, open_console, plain, show_table, tally
from mcx._engine.book import CheckedRow, check_book
from mcx._results import describe
from mcx._run import run_settings
from mcx._sheets.source import Source
from mcx._sheets.summary import Remark
from mcx._sheets.trades import ReadTable, Trades
from mcx._sheets.xlsx.references import cell_address, column_letters
from mcx._trades.trade import Curve, Trade

_MAX_ROWS = 50
_MAX_LIST_ITEMS = 6
_MAIN_TERMS = ("type", "spot", "strike", "expiry", "rate", "dividend_yield", "vol")
_SHOWN_APART = ("id", "product", "model", "own_columns", *_MAIN_TERMS)
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}


def show_check(trades: Trades, show_all: bool) -> int:
    """Returns the number of rows that would fail."""
    run_settings(trades.request.given, trades.settings)  # refuses what `mcx price` would refuse
    console = open_console()
    console.print(plain(f"{trades.source.path}: {_kind(trades.source)}"), soft_wrap=True)
    console.print()
    show_table(console, ("Settings sheet", "value"), ((n, _shown(v)) for n, v in trades.settings.items()))
    remarks: list[Remark] = []
    for table in trades.tables:
        checked = check_book(table.reading.book)
        _show_columns(console, table)
        _show_rows(console, table, checked if show_all else checked[:_MAX_ROWS])
        remarks += _remarks(table, checked)
    show_remarks(
        console, remarks, len(remarks) if show_all else _MAX_ROWS, name_sheets=trades.has_several_sheets
    )
    for notice in trades.notices:
        console.print(plain(notice))
    counts = Counter(remark.status for remark in remarks)
    console.print(tally(counts["error"], counts["warning"], sum(len(t.layout.rows) for t in trades.tables)))
    return counts["error"]


def _kind(source: Source) -> str:
    if text := source.text:
        return f"text in {text.encoding.name}, separated by {_SEPARATORS.get(text.separator, text.separator)}"
    return f"an {source.format} workbook with {counted(len(source.sheets), 'sheet')}"


def _show_columns(console: Console, table: ReadTable) -> None:
    layout, span = table.layout, table.layout.header.span
    area = f"{cell_address(layout.header.number, span[0])}:{cell_address(layout.rows[-1], span[-1])}"
    dates = ", ".join(map(str, table.reading.valuation_dates[:_MAX_LIST_ITEMS]))
    console.print(
        plain(f"{layout.sheet.name}, {area}: {counted(len(layout.rows), 'trade')}, valued on {dates}", "bold")
    )
    console.print()
    rows = (
        (column_letters(column), str(read.header), read.name or Text("(not read)", "dim"), read.remark)
        for column, read in zip(span, table.reading.columns, strict=True)
    )
    show_table(console, ("column", "header", "read as", "remark"), rows)


def _show_rows(console: Console, table: ReadTable, checked: Sequence[CheckedRow]) -> None:
    book = table.reading.book
    rows: list[Sequence[str | Text]] = []
    for index, row in enumerate(checked):
        is_read = index not in book.errors
        trade = book.trade(index) if is_read else Trade()
        others = ((field.name, getattr(trade, field.name)) for field in fields(trade))
        rows.append(
            (
                str(table.layout.rows[index] + 1),
                table.trade_name(index),
                Text(_status(row), COLOURS[_status(row)]),
                *((row.product, row.model) if is_read else ("", "")),
                *(_shown(getattr(trade, name)) for name in _MAIN_TERMS),
                " ".join(f"{n}={_shown(v)}" for n, v in others if v is not None and n not in _SHOWN_APART),
            )
        )
    terms = ("type", "spot", "strike", "years", "rate", "yield", "vol")
    show_table(
        console, ("row", "trade", "status", "product", "model", *terms, "other terms"), rows, terms[1:]
    )
    if len(checked) < book.size:
        console.print(f"... and {book.size - len(checked):,} more rows, which --all lists.\n")


def _remarks(table: ReadTable, checked: Sequence[CheckedRow]) -> Iterator[Remark]:
    layout = table.layout
    for index, row in enumerate(checked):
        if notes := row.errors or row.warnings:
            message = describe(notes, index, table.reading, cell_name=layout.address, as_flags=True)
            yield Remark(
                layout.sheet.name, layout.rows[index] + 1, table.trade_name(index), _status(row), message
            )


def _status(row: CheckedRow) -> str:
    return "error" if row.errors else "warning" if row.warnings else "ok"


def _shown(value: object) -> str:
    match value:
        case None:
            return ""
        case float():
            return f"{value:.10g}" if abs(value) >= 10 else f"{value:.6g}"
        case Curve(times, values):
            return _shown(tuple(zip(times, values, strict=True)))
        case tuple():
            items = [
                ":".join(map(_shown, item)) if isinstance(item, tuple) else _shown(item) for item in value
            ]
            return ";".join(items if len(items) <= _MAX_LIST_ITEMS else [*items[:2], "...", items[-1]])
    return str(value)
