"""Sums over a book, with errors that allow for shared streams."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcx._core.specs import Floats
from mcx._engine.priced import PricedBook
from mcx._trades.book import Book
from mcx._trades.columns import GREEKS


class PositionGreek(NamedTuple):
    # Empty where the sheet names none.
    underlying: str
    greek: str
    value: float
    std_error: float


def total(values: Floats, errors: Floats, streams: NDArray[np.uint64]) -> tuple[float, float]:
    """Errors within a stream may be fully correlated, so they add; those of different streams add in quadrature."""
    priced = ~np.isnan(values)
    groups = np.unique(streams[priced], return_inverse=True)[1]
    return float(values[priced].sum()), float(np.linalg.norm(np.bincount(groups, np.abs(errors[priced]))))


def position_greeks(books: Sequence[tuple[Book, PricedBook]]) -> list[PositionGreek]:
    entries: dict[tuple[str, str], list[tuple[float, float, int]]] = {}
    for book, priced in books:
        for greek in (name for name in GREEKS if name in priced.columns):
            cells = zip(
                priced.columns[greek].tolist(), priced.columns[f"{greek}_error"].tolist(), strict=True
            )
            for row, (value, error) in enumerate(cells):
                if value is None or value != value:
                    continue
                values, errors = (np.atleast_1d(cell) * priced.positions[row] for cell in (value, error))
                for name, *entry in zip(_underlyings(book, row, len(values)), values, errors, strict=True):
                    entries.setdefault((name, greek), []).append(
                        (entry[0], entry[1], int(priced.streams[row]))
                    )
    found = []
    for (name, greek), rows in sorted(
        entries.items(), key=lambda item: (item[0][0], GREEKS.index(item[0][1]))
    ):
        row_values, row_errors, streams = zip(*rows, strict=True)
        sums = total(np.array(row_values), np.array(row_errors), np.array(streams, dtype=np.uint64))
        found.append(PositionGreek(name, greek, *sums))
    return found


def _underlyings(book: Book, row: int, assets: int) -> list[str]:
    named = (book.columns["underlying"][row] if "underlying" in book.columns else None) or ""
    if assets == 1:
        return [named]
    names = [name.strip() for name in named.split(";")]
    if len(names) == assets:
        return names
    return [f"{named}, asset {number}" if named else "" for number in range(1, assets + 1)]
