"""What there is to know about one column. The table of them is in `columns.py`."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from mcx._trades.aliases import ALIASES


class Kind(StrEnum):
    """What a column's cells hold, in the words that the manual uses."""

    NAME = "text"
    FORMULA = "formula"
    WORD = "word"
    WORDS = "list of words"
    BOOLEAN = "true or false"
    COUNT = "whole number"
    NUMBER = "number"
    NUMBERS = "list of numbers"
    MATRIX = "number, triangle or matrix"
    PER_ASSET = "number, or one for each asset"
    CURVE = "number or term structure"
    QUOTE = "number, term structure, or one for each asset"
    TIME = "years, date or tenor"
    DATE = "date"
    SCHEDULE = "count, frequency, or list of times or dates"
    CASH_FLOWS = "list of time:amount"
    EXECUTOR = "executor"


class Group(StrEnum):
    TRADE = "Trade"
    PRODUCT = "Product terms"
    MODEL = "Model parameters"
    SETTING = "Settings"
    RUN = "Settings for a whole run"


class Bounds(NamedTuple):
    """The numbers that make sense under every product and model."""

    low: float = -math.inf
    high: float = math.inf
    ends_allowed: bool = True

    def admit(self, number: float) -> bool:
        return self.low <= number <= self.high if self.ends_allowed else self.low < number < self.high

    def describe(self) -> str:
        if self.high == math.inf:
            return f"{self.low:g} or more" if self.ends_allowed else f"more than {self.low:g}"
        if self.ends_allowed:
            return f"from {self.low:g} to {self.high:g}"
        return f"more than {self.low:g} and less than {self.high:g}"


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    group: Group
    kind: Kind
    help: str
    # As the manual words it. Products and models supply the values.
    default: str = ""
    unit: str = ""
    choices: tuple[str, ...] = ()
    bounds: Bounds | None = None

    @property
    def aliases(self) -> tuple[str, ...]:
        return ALIASES.get(self.name, ())

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def field(self) -> str:
        """The attribute of `Trade` that this column fills."""
        return self.name.removeprefix("model_")


class ResultColumn(NamedTuple):
    name: str
    help: str
    # When it is written, if not always.
    when: str = ""

    @property
    def header(self) -> str:
        return "mc_" + self.name
