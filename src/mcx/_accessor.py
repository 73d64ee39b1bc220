"""The `df.mc` accessor: pricing each row of a DataFrame."""

from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Unpack

from mcx._import_hook import when_imported
from mcx._keywords import Keywords

if TYPE_CHECKING:
    import pandas as pd


class MonteCarloAccessor:
    """Monte Carlo pricing of the trades in a DataFrame, one to a row."""

    def __init__(self, frame: "pd.DataFrame") -> None:
        self._frame = frame

    def price(
        self,
        *,
        columns: Mapping[Any, str] | None = None,
        ignore: Hashable | Iterable[Hashable] | None = None,
        **keywords: Unpack[Keywords],
    ) -> "pd.DataFrame":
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
        from mcx._frames import price_frame

        return price_frame(self._frame, keywords, columns, ignore)


def _register() -> None:
    from pandas.api.extensions import register_dataframe_accessor

    register_dataframe_accessor("mc")(MonteCarloAccessor)


# Importing pandas takes longer than pricing a small workbook, which has no use for it.
when_imported("pandas", _register)
