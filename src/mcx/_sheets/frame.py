"""The trades of a file and their results as one frame, and that frame as CSV."""

import io
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import IO, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mcx._sheets.plain_cells import PlainCells, name_columns
from mcx._sheets.priced import PricedTable
from mcx._sheets.trades import Trades
from mcx._sheets.xlsx.content import Value
from mcx._trades.columns import RESULTS
from mcx._trades.table import Percent

# What Excel would run as a formula on opening a CSV file.
_FORMULA = re.compile(r"[=@]|[-+].*[A-Za-z]{2}")
_LARGEST_EXACT = 2**53


def priced_frame(trades: Trades, tables: Sequence[PricedTable], *, for_excel: bool = False) -> pd.DataFrame:
    frames = [_table_frame(trades, table, for_excel) for table in tables]
    frame = frames[0]
    if len(frames) > 1:
        frame = pd.concat(frames, ignore_index=True)
        results = [result.header for result in RESULTS if result.header in frame]
        frame = frame[[*frame.columns.drop(results), *results]]
    if trades.has_several_sheets:
        names = [table.layout.sheet.name for table in tables for _ in table.layout.rows]
        frame = frame.rename(columns={"sheet": _unused("sheet", list(frame.columns))})
        frame.insert(0, "sheet", names)
    return frame


def write_csv_file(trades: Trades, tables: Sequence[PricedTable], output: IO[bytes], separator: str) -> None:
    """A file that Excel will open: percentages keep their sign, and text cannot be taken for a formula."""
    frame = priced_frame(trades, tables, for_excel=True)
    text = io.StringIO()
    frame.to_csv(text, sep=separator, index=False, header=[_inert(name) for name in frame.columns])
    content = text.getvalue()
    # Without the mark, Excel reads UTF-8 as the local code page.
    output.write(content.encode("utf-8" if content.isascii() else "utf-8-sig"))


def frame_column(header: str, values: NDArray[Any]) -> Any:
    """A result column in the type that a frame should give it."""
    if header == "mc_paths":
        missing = np.isnan(values)
        return pd.arrays.IntegerArray(np.where(missing, 0, values).astype(np.int64), missing)
    if header == "mc_message":
        # Always text, so that `.str` works on a frame with nothing to say.
        return pd.Series([message or "" for message in values], dtype=str).array
    return values


def _table_frame(trades: Trades, table: PricedTable, for_excel: bool) -> pd.DataFrame:
    columns: dict[str, object] = {}
    for header, values in _columns(trades, table):
        series = _series([_for_excel(value) for value in values] if for_excel else values)
        columns[_unused(header, list(columns))] = series
    columns |= {header: frame_column(header, values) for header, values in table.results.items()}
    return pd.DataFrame(columns)


def _columns(trades: Trades, table: PricedTable) -> Iterator[tuple[str, list[Value]]]:
    layout, plain, names = table.layout, PlainCells.of(trades), name_columns([table])
    results = layout.results
    for column, header, cells in zip(layout.header.span, layout.headers, layout.columns, strict=True):
        if column in results:
            yield results[column], [None] * len(cells)
        elif header is not None or any(cell is not None for cell in cells):
            title = f"{header:g}" if isinstance(header, float) else str(header or f"Unnamed: {column}")
            yield title, plain.values(cells, is_name=column in names)


def _series(values: list[Value]) -> pd.Series:
    """A sheet has no integers, so a column of whole numbers is taken for them, as pandas takes it."""
    series = pd.Series(values)
    if series.dtype == "float64" and ((series % 1 == 0) & (series.abs() < _LARGEST_EXACT)).all():
        return series.astype("int64")
    return series


def _unused(name: str, taken: Sequence[str]) -> str:
    candidates = (f"{name}.{count}" if count else name for count in range(len(taken) + 1))
    return next(candidate for candidate in candidates if candidate not in taken)


def _for_excel(value: Value) -> Value:
    if isinstance(value, Percent):
        return f"{Decimal(repr(value)).scaleb(2):f}%"
    return _inert(value) if isinstance(value, str) else value


def _inert(text: str) -> str:
    return f" {text}" if _FORMULA.match(text) else text
