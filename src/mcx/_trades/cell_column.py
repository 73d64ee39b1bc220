"""A column of raw cells, with the views that let a large one be read without Python work for each row."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcx._trades.cells import is_broken, tidied
from mcx._trades.lists import is_list
from mcx._trades.table import Cells, Percent

_NOT_PLAIN = re.compile(r"[^-+\d.eE\n]", re.ASCII)
_UNIT_SIGN = re.compile(r"[%\uff05]|bp|pct|percent", re.IGNORECASE)
_SAMPLE_SIZE = 200


class Distinct(NamedTuple):
    """The different values of a column, and which of them each row has."""

    values: Sequence[Any]
    codes: NDArray[np.intp]

    def where(self, test: Callable[[Any], object]) -> NDArray[np.bool_]:
        return np.array([bool(test(value)) for value in self.values], dtype=bool)[self.codes]


def distinct(cells: Sequence[Any], keys: Sequence[Any] | None = None) -> Distinct:
    """Group the cells, or group them by their keys. Those that cannot be hashed stay apart."""
    keys = cells if keys is None else keys
    try:
        examples = dict(zip(keys, cells, strict=True))
    except TypeError:
        return Distinct(cells, np.arange(len(cells)))
    code_of = {key: code for code, key in enumerate(examples)}
    return Distinct(list(examples.values()), np.fromiter(map(code_of.__getitem__, keys), np.intp, len(keys)))


def object_array(values: Sequence[Any]) -> NDArray[Any]:
    """An array of the values as they are, even if they are sequences."""
    return np.fromiter(values, object, len(values))


class CellColumn:
    def __init__(self, cells: Cells) -> None:
        if isinstance(cells, np.ndarray) and cells.dtype.kind not in "fiuMm":
            cells = cells.tolist()
        self.cells = cells

    @cached_property
    def types(self) -> set[type]:
        """The types of the cells, but for None."""
        if isinstance(self.cells, np.ndarray):
            return {float if self.cells.dtype.kind in "fiu" else self.cells.dtype.type}
        return set(map(type, self.cells)) - {type(None)}

    @cached_property
    def distinct(self) -> Distinct:
        if isinstance(self.cells, np.ndarray):
            values, codes = np.unique(self.cells, return_inverse=True)
            return Distinct(values.tolist() if self.types == {float} else list(values), codes)
        if len(self.types) <= 1:
            return distinct(self.cells)
        # Python holds 1, TRUE and 100% to be equal.
        return distinct(self.cells, list(zip(map(type, self.cells), self.cells, strict=True)))

    @cached_property
    def text(self) -> str:
        """All the text in the column, a cell to a line, for searching in one go."""
        if not any(issubclass(kind, str) for kind in self.types):
            return ""
        return "\n".join(cell for cell in self.cells if isinstance(cell, str))

    @cached_property
    def sample(self) -> list[object]:
        """Some of the different cells that are neither empty nor broken, to judge the column by."""
        sample = []
        for cell in map(tidied, self.distinct.values):
            if cell is not None and not is_broken(cell):
                sample.append(cell)
                if len(sample) == _SAMPLE_SIZE:
                    break
        return sample

    @cached_property
    def filled(self) -> NDArray[np.bool_]:
        return self.distinct.where(lambda cell: tidied(cell) is not None)

    @cached_property
    def has_own_unit(self) -> NDArray[np.bool_]:
        """Which cells have a percent sign or format, or are in basis points."""
        if self.types <= {float, int, str} and not _UNIT_SIGN.search(self.text):
            return np.zeros(len(self.cells), dtype=bool)
        return self.distinct.where(has_own_unit)

    def mapped(self, translate: Callable[[object], object]) -> "CellColumn":
        values = [translate(cell) for cell in self.distinct.values]
        return CellColumn([values[code] for code in self.distinct.codes.tolist()])

    def plain_numbers(self, decimal_mark: str | None) -> NDArray[np.float64] | None:
        """A new array of the cells, with NaN for empty, if each is a number that needs no interpreting."""
        try:
            if self.types <= {float, int, Percent}:
                return np.array(self.cells, dtype=np.float64)
            if (
                self.types <= {float, int, Percent, str}
                and decimal_mark in (".", None)
                and not _NOT_PLAIN.search(self.text)
            ):
                return np.array([None if cell == "" else cell for cell in self.cells], dtype=np.float64)
        except (ValueError, OverflowError):
            pass
        return None


def has_own_unit(cell: Any) -> bool:
    if isinstance(cell, str):
        return _UNIT_SIGN.search(cell) is not None
    if isinstance(cell, dict):
        cell = cell.values()
    return any(map(has_own_unit, cell)) if is_list(tidied(cell)) else isinstance(cell, Percent)
