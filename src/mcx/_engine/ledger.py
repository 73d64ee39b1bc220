"""Gathers the rows' results, from any thread, into the columns of a PricedBook."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcx._core.specs import Floats
from mcx._engine import one_date
from mcx._engine.intervals import DEFAULT_CONFIDENCE, student_quantile
from mcx._engine.priced import PricedBook
from mcx._engine.valuation import Valuation
from mcx._trades.book import Book
from mcx._trades.columns import GREEKS
from mcx._trades.notes import Note

_NUMBERS = ("price", "std_error", "freedom", "bias", "closed_form", "paths")


class Ledger:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._numbers = dict(zip(_NUMBERS, np.full((len(_NUMBERS), book.size), np.nan), strict=True))
        self._methods = np.full(book.size, None, dtype=object)
        self._extras: dict[int, dict[str, float | tuple[float, ...]]] = {}
        self._errors = dict(book.errors)
        self._warnings = dict(book.warnings)

    def add(self, row: int, valuation: Valuation) -> None:
        for name, column in self._numbers.items():
            column[row] = getattr(valuation, name)
        self._methods[row] = valuation.method
        if valuation.extras:
            self._extras[row] = valuation.extras
        self._warn(row, *valuation.warnings)

    def add_batch(self, rows: NDArray[np.intp], priced: one_date.Priced) -> list[int]:
        """Returns the rows that are still to be priced."""
        done = ~np.isnan(priced.paths)
        for name, values in priced._asdict().items():
            self._numbers[name][rows[done]] = values[done]
        self._numbers["freedom"][rows[done]], self._numbers["bias"][rows[done]] = one_date.FREEDOM, 0.0
        self._methods[rows[done]] = one_date.METHOD
        return list(rows[~done].tolist())

    def fail(self, row: int, note: Note) -> None:
        self._errors[row] = (note,)

    def _warn(self, row: int, *notes: Note) -> None:
        if notes:
            self._warnings[row] = (*self._warnings.get(row, ()), *notes)

    def close(self, streams: NDArray[np.uint64]) -> PricedBook:
        numbers, positions = self._numbers, self._positions()
        # Adding 0 turns a negative zero, which a sheet would show, into a plain one.
        price = numbers["price"] + 0.0
        reach = self._quantiles() * numbers["std_error"] + numbers["bias"]
        columns: dict[str, NDArray[Any]] = {
            "price": price,
            "std_error": numbers["std_error"],
            "bias": numbers["bias"],
        }
        columns |= {"ci_low": price - reach, "ci_high": price + reach}
        if self._book.has_positions:
            columns["value"] = price * positions + 0.0
        status = np.full(self._book.size, "ok", dtype=object)
        status[list(self._warnings)], status[list(self._errors)] = "warning", "error"
        columns |= {"closed_form": numbers["closed_form"], "paths": numbers["paths"], "method": self._methods}
        columns |= {"status": status, **{name: self._extra_column(name) for name in self._extra_names()}}
        return PricedBook(columns, self._warnings | self._errors, streams, positions)

    def _quantiles(self) -> Floats:
        confidence = self._filled("confidence", DEFAULT_CONFIDENCE).tolist()
        freedom = np.fmax(self._numbers["freedom"], 1.0).tolist()
        return np.array(list(map(student_quantile, freedom, confidence)))

    def _filled(self, name: str, default: float) -> Floats:
        if name not in self._book.columns:
            return np.full(self._book.size, default)
        column = self._book.columns[name].astype(np.float64)
        return np.where(np.isnan(column), default, column)

    def _positions(self) -> Floats:
        quantity = self._filled("quantity", 1.0)
        if "side" in self._book.columns:
            side = self._book.columns["side"]
            for row in np.flatnonzero((side == "buy") & (quantity < 0)).tolist():
                self._warn(
                    row, Note(f"side is buy but quantity is {quantity[row]:g}: taken as a sale", "quantity")
                )
            # Brokers give both a sign and a side; it counts once.
            quantity = np.where(side == "sell", -np.abs(quantity), quantity)
        return quantity * self._filled("multiplier", 1.0)

    def _extra_names(self) -> list[str]:
        asked = {
            name
            for cell in set(self._book.columns.get("greeks", ()))
            if isinstance(cell, tuple)
            for name in cell
        }
        names = [name for name in GREEKS if name in asked]
        if any(cell is True for cell in self._book.columns.get("upper_bound", ())):
            names.append("upper_bound")
        return [name + suffix for name in names for suffix in ("", "_error")]

    def _extra_column(self, name: str) -> NDArray[Any]:
        found = {row: extras[name] for row, extras in self._extras.items() if name in extras}
        lists = any(isinstance(value, tuple) for value in found.values())
        column = np.full(self._book.size, None, dtype=object) if lists else np.full(self._book.size, np.nan)
        for row, value in found.items():
            column[row] = value
        return column
