"""Pricing the trades in a file."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from mcx._keywords import Keywords
from mcx._results import result_columns
from mcx._run import run_book, run_settings
from mcx._sheets.priced import PricedTable
from mcx._sheets.saving import check_output, conversion_notice, save
from mcx._sheets.trades import Request, Trades, read_trades
from mcx._trades.headers import names_in

if TYPE_CHECKING:
    import pandas as pd


def price_workbook(
    path: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    sheet: str | Iterable[str] | None = None,
    columns: Mapping[str, str] | None = None,
    ignore: str | Iterable[str] | None = None,
    **keywords: Unpack[Keywords],
) -> "pd.DataFrame":
    """Price the trades in a workbook or a CSV file.

    Parameters
    ----------
    path
        An .xlsx, .xlsm, .xlsb, .xls or .ods workbook, or a CSV, TSV or other text file.
    output
        Where to write the file with its results: an .xlsx, .xlsm, .csv, .tsv or .txt file, which may be
        `path` itself. By default nothing is written.
    sheet
        The sheet or sheets to price. By default, every sheet that holds trades.
    columns
        Headers that mcx does not know, with the columns that they stand for: ``{"Px": "spot"}``.
        The name ``"ignore"`` hides a header.
    ignore
        Headers that mcx would misread. Their columns pass through.
    **keywords
        Any column or setting. It fills the cells that are empty or absent, and overrides the workbook's
        ``Settings`` sheet.

    Returns
    -------
    pandas.DataFrame
        One row a trade: the table's own columns, then the ``mc_`` columns. A ``sheet`` column comes first if
        several sheets were priced. A row that cannot be priced has the ``mc_status`` ``error``.
        ``attrs["notices"]`` says how the file was read: units, and rows that were not taken for trades.

    Raises
    ------
    WorkbookError
        If the file cannot be read or holds no trades, or the output cannot be written. No file is changed.
    TradeError
        If a keyword, a setting or an entry of `columns` is not valid.

    Examples
    --------
    >>> priced = mcx.price_workbook("trades.xlsx", "priced.xlsx", rel_tolerance=0.0005)  # doctest: +SKIP
    """
    from mcx._sheets.frame import priced_frame

    request = Request(keywords=keywords, sheets=_texts(sheet), columns=columns or {}, ignore=_texts(ignore))
    trades = read_trades(Path(path).expanduser(), request)
    tables, notices = price_trades(trades, None if output is None else Path(output).expanduser())
    frame = priced_frame(trades, tables)
    frame.attrs["notices"] = notices
    return frame


def price_trades(
    trades: Trades, output: Path | None, *, as_flags: bool = False
) -> tuple[list[PricedTable], list[str]]:
    """Price what was read, and write it if there is an output. Also gives all the notices for the user."""
    notices = list(trades.notices)
    run = run_settings(trades.request.given, trades.settings)
    if output and (notice := conversion_notice(trades.source, check_output(trades.source, output))):
        notices.append(notice)
    tables = []
    for table in trades.tables:
        label = f"Pricing {table.layout.sheet.name}" if trades.has_several_sheets else "Pricing"
        priced = run_book(table.reading.book, run, label)
        results = result_columns(table.reading, priced, cell_name=table.layout.address, as_flags=as_flags)
        tables.append(PricedTable(table.layout, table.reading, priced, results))
    if output:
        save(trades, tables, output)
    return tables, notices


def _texts(names: object) -> list[str]:
    return [str(name) for name in names_in(names)]
