"""What a run comes to: the figures for the terminal, and the rows of the `mcx summary` sheet."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from mcx._engine.totals import PositionGreek, position_greeks, total
from mcx._sheets.priced import PricedTable
from mcx._sheets.trades import Trades
from mcx._sheets.xlsx.content import STATUSES, Rows, Styled, Value
from mcx._trades.columns import COLUMNS
from mcx._trades.headers import known_header
from mcx._version import __version__

# Raised when a later release would have to treat the mc_ columns or this sheet differently.
FORMAT_VERSION = 1
MAX_LISTED_FAILURES = 1000

_ALWAYS_SHOWN = ("seed", "method", "confidence", "day_count")
_ACCURACIES = ("tolerance", "rel_tolerance", "paths")
# They change no result.
_NEVER_SHOWN = ("threads", "executor", "progress")

Line = Sequence[Value | Styled]


class Remark(NamedTuple):
    """A row that has a message."""

    sheet: str
    # As Excel numbers it.
    row: int
    trade: str
    status: str
    message: str


@dataclass(frozen=True)
class Summary:
    counts: Counter[str]
    value: float
    std_error: float
    bias: float
    # Without positions, the value is that of one unit of each trade.
    has_positions: bool
    greeks: Sequence[PositionGreek]
    remarks: Sequence[Remark]
    valuation_dates: Sequence[date]


def summarise(tables: Sequence[PricedTable]) -> Summary:
    def joined(name: str) -> np.ndarray:
        return np.concatenate([table.priced.columns[name] for table in tables])

    positions = np.concatenate([table.priced.positions for table in tables])
    streams = np.concatenate([table.priced.streams for table in tables])
    value, std_error = total(joined("price") * positions, joined("std_error") * abs(positions), streams)
    return Summary(
        counts=Counter(joined("status").tolist()),
        value=value,
        std_error=std_error,
        bias=float(np.nansum(joined("bias") * abs(positions))),
        has_positions=any(table.reading.book.has_positions for table in tables),
        greeks=position_greeks([(table.reading.book, table.priced) for table in tables]),
        remarks=[remark for table in tables for remark in _remarks(table)],
        valuation_dates=sorted({day for table in tables for day in table.reading.valuation_dates}),
    )


def _remarks(table: PricedTable) -> Iterator[Remark]:
    statuses, messages = table.results["mc_status"], table.results["mc_message"]
    for trade in np.flatnonzero(statuses != "ok").tolist():
        row = table.layout.rows[trade] + 1
        yield Remark(table.layout.sheet.name, row, table.trade_name(trade), statuses[trade], messages[trade])


def summary_rows(summary: Summary, trades: Trades) -> Rows:
    sections = (
        [[Styled("mcx summary", "title")], [Styled("mcx replaces this sheet on every run.", "note")]],
        _counts(summary),
        _value(summary),
        _greeks(summary),
        _failures(summary),
        _settings(trades),
        _run(summary, trades),
        [[Styled(notice, "note")] for notice in trades.notices],
    )
    return [line for section in map(list, sections) if section for line in (*section, ())]


def _header(*titles: str) -> Line:
    return [Styled(title, "header") for title in titles]


def _counts(summary: Summary) -> Iterator[Line]:
    yield _header("Status", "Trades")
    for status in STATUSES:
        yield Styled(status, status), Styled(summary.counts[status], "count")
    yield Styled("All", "label"), Styled(summary.counts.total(), "count")


def _value(summary: Summary) -> Iterator[Line]:
    if summary.counts["error"] == summary.counts.total():
        return
    yield _header("Book", "Amount")
    yield (
        Styled("Total value", "label"),
        Styled(summary.value, "amount" if summary.has_positions else "number"),
    )
    yield Styled("Standard error", "label"), Styled(summary.std_error, "number")
    if summary.bias:
        yield Styled("Estimated bias, at most", "label"), Styled(summary.bias, "number")
    if not summary.has_positions:
        yield [Styled("No quantity is given, so the total is for one unit of each trade.", "note")]
    if summary.counts["error"]:
        yield [Styled("The total leaves out the failed rows.", "note")]


def _greeks(summary: Summary) -> Iterator[Line]:
    if summary.greeks:
        yield _header("Underlying", "Position Greek", "Value", "Standard error")
    for greek in summary.greeks:
        name = greek.underlying or "(not named)"
        yield name, greek.greek, Styled(greek.value, "number"), Styled(greek.std_error, "number")


def _failures(summary: Summary) -> Iterator[Line]:
    failures = [remark for remark in summary.remarks if remark.status == "error"]
    if failures:
        yield _header("Failed on sheet", "Row", "Trade", "Message")
    for failure in failures[:MAX_LISTED_FAILURES]:
        yield failure.sheet, failure.row, failure.trade, failure.message
    if len(failures) > MAX_LISTED_FAILURES:
        yield [Styled(f"{len(failures) - MAX_LISTED_FAILURES:,} more failed: filter on mc_status.", "note")]


def _settings(trades: Trades) -> Iterator[Line]:
    """What filled the cells that the table left empty."""
    request = trades.request
    chosen: dict[str | None, tuple[object, str]] = {
        known_header(name): (value, "Settings sheet") for name, value in trades.settings.items()
    }
    for name, value in request.given.items():
        chosen[name] = value, "flag" if name in request.flags else "keyword"
    defaults = _ALWAYS_SHOWN if chosen.keys() & _ACCURACIES else (*_ALWAYS_SHOWN, "rel_tolerance")
    yield _header("Setting", "Value", "From")
    for name, column in COLUMNS.items():
        if name in chosen and name not in _NEVER_SHOWN:
            value, origin = chosen[name]
            yield name, _shown(value), origin
        elif name in defaults:
            yield name, column.default, "default"
    yield [Styled("A filled cell in a trade's row overrides these.", "note")]


def _shown(value: object) -> Value:
    if isinstance(value, date):
        return value
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _run(summary: Summary, trades: Trades) -> Iterator[Line]:
    yield _header("Run", "")
    if dates := summary.valuation_dates:
        yield Styled("Valuation date", "label"), f"{dates[0]} to {dates[-1]}" if dates[1:] else dates[0]
    yield (
        Styled("Sheets priced", "label"),
        ", ".join(dict.fromkeys(t.layout.sheet.name for t in trades.tables)),
    )
    yield Styled("mcx version", "label"), __version__
    yield Styled("Format version", "label"), FORMAT_VERSION
