"""Pricing a DataFrame: its columns to a table of cells, and the results back beside them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mcx._results import result_columns
from mcx._run import run_book, run_settings
from mcx._sheets.frame import frame_column
from mcx._trades.headers import check_named_headers, read_header, result_header
from mcx._trades.read import read_table
from mcx._trades.table import Cells, Table


def price_frame(
    frame: pd.DataFrame, keywords: Mapping[str, object], columns: Mapping[Any, str] | None, ignore: object
) -> pd.DataFrame:
    table = table_of(frame)
    # A tuple is one label if the columns have several levels.
    if isinstance(ignore, tuple) and ignore in table.headers:
        ignore = [ignore]
    check_named_headers(table.headers, columns, ignore)
    run = run_settings(keywords)
    reading = read_table(table, keywords, columns=columns, ignore=ignore)
    return _with_results(frame, result_columns(reading, run_book(reading.book, run)))


def table_of(frame: pd.DataFrame) -> Table:
    """The frame's columns, and after them any level of its index that has a column's own name."""
    headers: list[object] = list(frame.columns)
    cells = [_cells_of(series) for _, series in frame.items()]
    for level, name in enumerate(frame.index.names):
        header = read_header(name)
        if name not in headers and (header.name == "id" or header.is_exact):
            headers.append(name)
            cells.append(_cells_of(pd.Series(frame.index.get_level_values(level))))
    return Table(headers, cells, len(frame))


def _cells_of(series: "pd.Series[Any]") -> Cells:
    dtype = series.dtype
    if isinstance(dtype, np.dtype) and dtype.kind in "iuMm":
        return series.to_numpy()
    if dtype.kind == "f":
        return series.to_numpy(dtype=np.float64, na_value=np.nan)
    if isinstance(dtype, pd.DatetimeTZDtype):
        # The day is the one on the local clock.
        return np.asarray(series.dt.tz_localize(None))
    if isinstance(dtype, pd.PeriodDtype):
        series = series.astype("string")
    cells: NDArray[Any] = series.astype(object).to_numpy(copy=True)
    cells[series.isna().to_numpy()] = None
    return cells


def _with_results(frame: pd.DataFrame, results: Mapping[str, NDArray[Any]]) -> pd.DataFrame:
    """A copy of the frame with the results: over the old ones where they stand, and the rest at the end."""
    priced, levels = frame.copy(), frame.columns.nlevels
    old = {
        position: header for position, label in enumerate(frame.columns) if (header := result_header(label))
    }
    for position, header in old.items():
        priced.isetitem(position, frame_column(header, results.get(header, np.full(len(frame), np.nan))))
    for header, values in results.items():
        if header not in old.values():
            priced[header if levels == 1 else (header, *[""] * (levels - 1))] = frame_column(header, values)
    return priced
