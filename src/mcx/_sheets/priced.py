"""A table with its results."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from mcx._engine.priced import PricedBook
from mcx._sheets.trades import ReadTable


@dataclass(frozen=True)
class PricedTable(ReadTable):
    priced: PricedBook
    # By header, as they are written.
    results: Mapping[str, NDArray[Any]]
