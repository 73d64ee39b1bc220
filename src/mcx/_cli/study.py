"""What `mcx compare` and `mcx convergence` share: the one row that they study."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from mcx._cli.options import FileCommand, read
from mcx._cli.picture import plot_option
from mcx._trades.columns import COLUMNS

if TYPE_CHECKING:
    from mcx._sheets.trades import ReadTable, Trades
    from mcx._toolkit.subject import Subject

_MOST_LISTED = 10


class StudyCommand(FileCommand):
    """A command whose function takes `plot` and `**options`, and hands the options to `read_subject`."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # Here --id picks a row, where elsewhere it would fill a column.
        self.params = [
            click.Option(
                ["--id", "wanted_id"], metavar="ID", help="The trade to study, unless FILE has only one."
            ),
            click.Option(
                ["--row", "wanted_row"], type=int, metavar="N", help="Or its row number in the sheet."
            ),
            plot_option(),
            *(parameter for parameter in self.params if parameter.name != "id"),
        ]


def read_subject(wanted_id: str | None, wanted_row: int | None, **options: Any) -> tuple[str, "Subject"]:
    """The trade, and what to call it."""
    from mcx._cli.terminal import remark
    from mcx._run import run_settings
    from mcx._toolkit.subject import Subject

    trades = read(**options)
    table, row = _find(trades, wanted_id, wanted_row)
    for notice in (*trades.notices, *_overridden(trades, table, row)):
        remark(notice)
    run = run_settings(trades.request.given, trades.settings)
    return _name(table, row), Subject.of_row(table.reading, row, run, table.layout.address)


def _overridden(trades: "Trades", table: "ReadTable", row: int) -> Iterator[str]:
    """A filled cell wins, as it does in pricing; with only one row, that makes the flag idle."""
    for name in trades.request.flags:
        position = table.reading.sources.get(name)
        if position is not None and table.layout.columns[position][row] not in (None, ""):
            cell, header = table.layout.address(row, position), table.reading.columns[position].header
            yield f"{COLUMNS[name].flag} gives way to cell {cell}. To use the flag, add --ignore {header!r}."


def _name(table: "ReadTable", row: int) -> str:
    return table.trade_name(row) or f"row {table.layout.rows[row] + 1}"


def _find(trades: "Trades", wanted_id: str | None, wanted_row: int | None) -> tuple["ReadTable", int]:
    rows = [(table, row) for table in trades.tables for row in range(table.reading.book.size)]
    found = [(table, row) for table, row in rows if wanted_row in (None, table.layout.rows[row] + 1)]
    if wanted_id is not None:
        names = [table.trade_name(row) for table, row in found]
        # Case counts only if it has to.
        matches = [
            name == wanted_id if wanted_id in names else name.casefold() == wanted_id.casefold()
            for name in names
        ]
        found = [place for place, matched in zip(found, matches, strict=True) if matched]
    if len(found) == 1:
        return found[0]
    wanted = {"id": wanted_id, "row number": wanted_row}
    asked = " and ".join(f"the {name} {value!r}" for name, value in wanted.items() if value is not None)
    if found and asked:
        places = _listed(
            [f"{table.layout.sheet.name} row {table.layout.rows[row] + 1}" for table, row in found]
        )
        raise click.UsageError(
            f"{len(found):,} trades have {asked} ({places}): choose one with --row or --sheet"
        )
    fault = f"no trade has {asked}" if asked else "choose a trade with --id or --row"
    raise click.UsageError(f"{fault}; the file has {_listed([_name(*place) for place in rows])}")


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(map(repr, names[:_MOST_LISTED])) + more
