"""The `df.mc` accessor: pricing each row of a DataFrame."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Unpack

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mcx._keywords import Keywords
from mcx._results import result_columns, with_results
from mcx._run import run_book, run_settings
from mcx._trades.headers import check_named_headers, read_header
from mcx._trades.read import read_table
from mcx._trades.table import Cells, Table


@pd.api.extensions.register_dataframe_accessor("mc")
class MonteCarloAccessor:
    """Monte Carlo pricing of the trades in a DataFrame, one to a row."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self._frame = frame

    def price(
        self,
        *,
        columns: Mapping[Any, str] | None = None,
        ignore: Hashable | Iterable[Hashable] | None = None,
        **keywords: Unpack[Keywords],
    ) -> pd.DataFrame:
        """Price every row, and return a new frame with the results beside the trades.

        Parameters
        ----------
        columns
            Maps labels that mcx does not know to its own names, as in ``{"Px": "spot"}``.
        ignore
            A label, or several, that mcx would otherwise misread.
        **keywords
            Terms and settings for the cells that are empty or absent, as for `mcx.price`.

        Returns
        -------
        DataFrame
            This frame's index and columns, and then the ``mc_`` columns; any from an earlier run are
            overwritten where they stand. A row that cannot be priced has ``error`` in ``mc_status`` and
            the cause in ``mc_message``, and does not stop the others.

        Raises
        ------
        TradeError
            If a keyword, `columns` or `ignore` is at fault.

        Examples
        --------
        >>> trades = pd.DataFrame({"type": ["call", "put"], "strike": [100, 90], "expiry": ["1Y", "6M"]})
        >>> trades.mc.price(spot=100, rate=0.05, vol=0.2).mc_status.tolist()
        ['ok', 'ok']
        """
        table = table_of(self._frame)
        if isinstance(ignore, tuple) and ignore in table.headers:
            ignore = [ignore]
        check_named_headers(table.headers, columns, ignore)
        run = run_settings(keywords)
        reading = read_table(table, keywords, columns=columns, ignore=ignore)
        return with_results(self._frame, result_columns(reading, run_book(reading.book, run)))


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
