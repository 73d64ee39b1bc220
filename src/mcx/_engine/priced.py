"""The results for a book, column by column."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcx._trades.notes import Note


@dataclass(frozen=True)
class PricedBook:
    """What the engine found for each row of a `Book`, in the book's order.

    `columns` is keyed by result name without the `mc_` prefix, in the order of writing, and has every result
    but `message`. Numbers, `paths` among them, are float64 with NaN for empty. `method` and `status` are object
    arrays. So is a Greek when some row has several assets: that row then holds a tuple, and empty is None.
    """

    columns: Mapping[str, NDArray[Any]]
    # Each row's errors or warnings, the reader's among them. The caller makes `message` from these.
    notes: Mapping[int, tuple[Note, ...]]
    # Rows with the same key share random numbers, so their errors are correlated.
    streams: NDArray[np.uint64]
    # quantity x multiplier, signed by the side; 1 where the row has none of them.
    positions: NDArray[np.float64]
