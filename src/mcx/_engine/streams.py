"""Each row's random stream: from the seed and its name, or else from its contract terms."""

from collections.abc import Mapping
from hashlib import blake2b
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcx._trades.book import Book

# No expiry, market data or history: those change from day to day, and the trade should keep its numbers.
_CONTRACT_TERMS = (
    *("product", "type", "strike", "fixings", "exercises", "digital_type", "cash", "average", "strike_type"),
    *("include_spot", "barrier_type", "barrier", "lower_barrier", "upper_barrier", "rebate", "pay_at"),
    *("weights", "rainbow", "payoff"),
)
# No name can start with this.
_UNNAMED = "\0"


def stream_key(seed: int, name: str) -> int:
    return int.from_bytes(
        blake2b(f"{seed}:{name}".encode("utf-8", "surrogatepass"), digest_size=8).digest(), "little"
    )


def substream(key: int, purpose: str) -> int:
    """Numbers independent of the row's own, for a pilot run or a training set."""
    return stream_key(key, f"/{purpose}")


def stream_key_of(terms: Mapping[str, object], seed: int) -> int:
    """As `stream_keys`, for one trade's filled terms."""
    described = [_describe(term, terms[term]) for term in _CONTRACT_TERMS if term in terms]
    return stream_key(seed, str(terms.get("stream") or terms.get("id") or _UNNAMED + "".join(described)))


def stream_keys(book: Book, seed: int) -> NDArray[np.uint64]:
    names: list[str | None] = [None] * book.size
    for column in ("stream", "id"):
        if column in book.columns:
            names = [name or other for name, other in zip(names, _cells(book.columns[column]), strict=True)]
    if not all(names):
        terms = _describe_terms(book)
        names = [name or other for name, other in zip(names, terms, strict=True)]
    keys = {name: stream_key(seed, str(name)) for name in set(names)}
    return np.array([keys[name] for name in names], dtype=np.uint64)


def _cells(column: NDArray[Any]) -> list[Any]:
    return [None if cell != cell else cell for cell in column.tolist()]


def _describe_terms(book: Book) -> list[str]:
    described = [_UNNAMED] * book.size
    for term in _CONTRACT_TERMS:
        if term in book.columns:
            cells = _cells(book.columns[term])
            words = {cell: _describe(term, cell) for cell in set(cells)}
            described = [start + words[cell] for start, cell in zip(described, cells, strict=True)]
    return described


def _describe(term: str, cell: object) -> str:
    if not cell or cell in ("european", "formula"):
        return ""
    # Listed dates are years from the valuation date, so only their number is a term.
    return f"{term}={len(cell) if isinstance(cell, tuple) and term != 'weights' else cell!r};"
