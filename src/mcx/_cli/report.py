"""What `mcx price` shows when it has finished."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from rich.console import Console
from rich.text import Text

from mcx._cli.terminal import COLOURS, open_console, plain, show_table, tally
from mcx._sheets.priced import PricedTable
from mcx._sheets.summary import Remark, Summary, summarise
from mcx._sheets.trades import are_on_several_sheets

_MAX_PRICES = 50
_FIRST_PRICES = 10
_MAX_REMARKS = 10
_MAX_GREEKS = 25


def show_run(tables: Sequence[PricedTable], notices: Sequence[str], output: Path | None) -> None:
    """With no output file, standard output holds the results: only warnings are shown, on standard error."""
    console = open_console(stderr=output is None)
    summary, name_sheets = summarise(tables), are_on_several_sheets(tables)
    if output:
        _show_prices(console, tables, summary.counts.total(), name_sheets)
        _show_greeks(console, summary)
    show_remarks(console, summary.remarks, _MAX_REMARKS, name_sheets=name_sheets)
    for notice in notices:
        console.print(plain(notice))
    if output:
        console.print(tally(summary.counts["error"], summary.counts["warning"], summary.counts.total()))
        _show_total(console, summary)
        console.print(Text.assemble("Wrote ", plain(str(output), "bold")), soft_wrap=True)


def show_remarks(console: Console, remarks: Sequence[Remark], limit: int, *, name_sheets: bool) -> None:
    """Errors first. Rows with the same message share a line, since a missing column fails them all."""
    groups: dict[tuple[str, str, str], list[Remark]] = {}
    for remark in sorted(remarks, key=lambda remark: remark.status != "error"):
        groups.setdefault((remark.sheet, remark.status, remark.message), []).append(remark)
    for (sheet, status, message), (first, *others) in islice(groups.items(), limit):
        place = f"{sheet} row {first.row}" if name_sheets else f"row {first.row}"
        if others:
            place += f" and {len(others):,} more"
        elif first.trade:
            place += f" ({first.trade})"
        console.print(Text.assemble((status, COLOURS[status]), " in ", plain(f"{place}: {message}")))
    if len(groups) > limit:
        console.print(f"... and messages for {sum(map(len, list(groups.values())[limit:])):,} more rows.")
    if groups:
        console.print()


def as_far_as_known(value: float, error: float) -> tuple[str, str]:
    """Both numbers to the place of the error's second digit, which is as far as the value is known."""
    if math.isnan(value):
        return "", ""
    if not 0 < error < math.inf:
        return f"{value:,.8g}" if abs(value) < 1e6 else f"{value:,.2f}", "0" if error == 0 else ""
    places = max(0, 1 - math.floor(math.log10(error)))
    if places > 8:
        return f"{value:,.8g}", f"{error:.1e}"
    return f"{value:,.{places}f}", f"{error:,.{places}f}"


def _show_prices(console: Console, tables: Sequence[PricedTable], count: int, name_sheets: bool) -> None:
    shown = count if count <= _MAX_PRICES else _FIRST_PRICES
    rows = (
        (table.layout.sheet.name if name_sheets else "", *row)
        for table in tables
        for row in _price_rows(table)
    )
    titles = ("sheet", "row", "trade", "price", "std error", "closed form", "paths", "status")
    show_table(console, titles, islice(rows, shown), numeric=("row", *titles[3:7]))
    if shown < count:
        console.print(f"... and {count - shown:,} more trades.\n")


def _price_rows(table: PricedTable) -> Iterator[tuple[str | Text, ...]]:
    names = ("mc_price", "mc_std_error", "mc_closed_form", "mc_paths", "mc_status")
    rows = zip(*(table.results[name] for name in names), strict=True)
    for trade, (price, error, exact, paths, status) in enumerate(rows):
        yield (
            str(table.layout.rows[trade] + 1),
            table.trade_name(trade),
            *as_far_as_known(price, error),
            as_far_as_known(exact, error)[0],
            "" if math.isnan(paths) else f"{paths:,.0f}",
            Text(status, COLOURS[status]),
        )


def _show_greeks(console: Console, summary: Summary) -> None:
    rows = (
        (g.underlying, g.greek, *as_far_as_known(g.value, g.std_error)) for g in summary.greeks[:_MAX_GREEKS]
    )
    show_table(
        console, ("underlying", "Greek", "position", "std error"), rows, numeric=("position", "std error")
    )
    if len(summary.greeks) > _MAX_GREEKS:
        console.print(f"... and {len(summary.greeks) - _MAX_GREEKS:,} more position Greeks.\n")


def _show_total(console: Console, summary: Summary) -> None:
    failed = summary.counts["error"]
    if summary.has_positions and failed < summary.counts.total():
        value, error = as_far_as_known(summary.value, summary.std_error)
        caveat = ", without the failed rows" if failed else ""
        console.print(Text.assemble("Total value ", (value, "bold"), f" (standard error {error}){caveat}"))
    if dates := summary.valuation_dates:
        console.print(f"Valued on {dates[0]}" + (f" to {dates[-1]}" if len(dates) > 1 else ""))
