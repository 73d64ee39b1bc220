"""The settings that hold for a whole run, and the run itself."""

from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple

from mcx._engine.options import RunOptions
from mcx._engine.priced import PricedBook
from mcx._progress import progress_bar
from mcx._trades.book import Book
from mcx._trades.cells import Conventions, complaint
from mcx._trades.column import Group, Kind
from mcx._trades.columns import COLUMNS
from mcx._trades.given import Given, gather
from mcx._trades.headers import known_header
from mcx._trades.values import EMPTY

_RUN_NAMES = tuple(name for name, column in COLUMNS.items() if column.group is Group.RUN)


class RunSettings(NamedTuple):
    seed: int = 0
    threads: int | None = None
    executor: Any = None
    progress: bool | None = None


def run_settings(keywords: Mapping[str, object], settings: Mapping[str, object] | None = None) -> RunSettings:
    """Pick the run's own settings out of the keywords or flags, and the Settings sheet."""
    keywords = {name: keywords[name] for name in _RUN_NAMES if name in keywords}
    if not settings and all(map(_is_plain, keywords, keywords.values())):
        return RunSettings(**keywords)  # type: ignore[arg-type]
    # Opening a workbook must not be enough to send its trades to a cluster.
    on_sheet = {
        name: cell
        for name, cell in (settings or {}).items()
        if known_header(name) in set(_RUN_NAMES) - {"executor"}
    }
    values = {name: _value_of(given) for name, given in gather(keywords, {}, on_sheet).fields.items()}
    return RunSettings(**{name: value for name, value in values.items() if value is not EMPTY})


def run_book(book: Book, run: RunSettings, label: str = "Pricing") -> PricedBook:
    from mcx._engine.book import price_book

    with progress_bar(label, run.progress) as on_progress:
        return price_book(book, RunOptions(run.seed, run.threads, run.executor, on_progress))


def _is_plain(name: str, value: object) -> bool:
    """Whether it is its own value, as in nearly every call."""
    column = COLUMNS[name]
    if column.kind is Kind.COUNT and column.bounds is not None:
        return type(value) is int and column.bounds.low <= value < 2**63
    return column.kind is Kind.BOOLEAN and type(value) is bool


def _value_of(given: Given) -> Any:
    if given.column.kind is not Kind.EXECUTOR:
        is_auto = (
            isinstance(given.cell, str)
            and given.cell.strip().lower() == "auto"
            and given.column.name != "seed"
        )
        return EMPTY if is_auto else given.parse(Conventions(date.min))
    if isinstance(given.cell, str) or (hasattr(given.cell, "submit") and not isinstance(given.cell, type)):
        return given.cell
    raise given.refusal(
        complaint("executor", given.cell, "give a concurrent.futures.Executor or a Dask Client")
    )
