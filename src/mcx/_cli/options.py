"""The options of every command that reads a file, with a flag for each entry in the table of columns."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mcx._trades.column import Column, Group, Kind
from mcx._trades.columns import COLUMNS

if TYPE_CHECKING:
    from mcx._sheets.trades import Trades

_METAVARS = {
    Kind.NAME: "TEXT",
    Kind.FORMULA: "FORMULA",
    Kind.WORD: "WORD",
    Kind.WORDS: "WORDS",
    Kind.BOOLEAN: "[BOOL]",
    Kind.COUNT: "N",
    Kind.NUMBERS: "LIST",
    Kind.TIME: "TIME",
    Kind.DATE: "DATE",
    Kind.SCHEDULE: "SCHEDULE",
    Kind.CASH_FLOWS: "LIST",
    Kind.EXECUTOR: "ADDRESS",
}
_SWITCHES = frozenset(c.flag for c in COLUMNS.values() if c.kind is Kind.BOOLEAN or c.name == "greeks")


class FileCommand(click.Command):
    """A command whose function takes `**options` and hands them to `read`."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.params += [*_reading_options(), *map(_column_option, COLUMNS.values())]
        self.params.append(click.Option(["--no-progress", "hide_progress"], is_flag=True, hidden=True))

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # In `--greeks trades.xlsx` the file is not the flag's value.
        marked = [
            f"{arg}=true" if arg in _SWITCHES and _is_file_name(following) else arg
            for arg, following in zip(args, [*args[1:], ""], strict=False)
        ]
        return super().parse_args(ctx, marked)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": [], **{group: [] for group in Group}}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                column = COLUMNS.get(parameter.name or "")
                sections[column.group if column else "Options"].append(record)
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records)


def read(
    file: Path,
    sheets: Sequence[str],
    columns: dict[str, str],
    ignore: Sequence[str],
    hide_progress: bool,
    **flags: str | None,
) -> "Trades":
    from mcx._sheets.trades import Request, read_trades

    given = {name: text for name, text in flags.items() if text is not None}
    if hide_progress:
        given["progress"] = "false"
    return read_trades(file, Request(flags=given, sheets=sheets, columns=columns, ignore=ignore))


def _reading_options() -> list[click.Parameter]:
    return [
        click.Argument(["file"], type=click.Path(path_type=Path, readable=False)),
        click.Option(
            ["--sheet", "sheets"],
            multiple=True,
            metavar="NAME",
            help="A sheet to read; may be repeated. By default, every sheet that holds trades.",
        ),
        click.Option(
            ["--column", "columns"],
            multiple=True,
            metavar="HEADER=NAME",
            callback=_header_names,
            help="Read a header that mcx does not know, as in Px=spot; may be repeated.",
        ),
        click.Option(
            ["--ignore"],
            multiple=True,
            metavar="HEADER",
            help="Do not read this column, as with --column HEADER=ignore; may be repeated.",
        ),
    ]


def _column_option(column: Column) -> click.Option:
    metavar = _METAVARS.get(column.kind, "X")
    if column.kind is Kind.EXECUTOR:
        return click.Option(["--cluster", column.name], metavar=metavar, help="Run on this Dask scheduler.")
    parts = (
        column.help,
        f"Choices: {', '.join(column.choices)}." if column.choices else "",
        f"[{column.default}]" if column.default else "",
    )
    # Given alone, a switch means true.
    alone: dict[str, Any] = {"is_flag": False, "flag_value": "true"} if column.flag in _SWITCHES else {}
    return click.Option(
        [column.flag, column.name], metavar=metavar, help=" ".join(filter(None, parts)), **alone
    )


def _header_names(_: click.Context, __: click.Parameter, pairs: Sequence[str]) -> dict[str, str]:
    for pair in pairs:
        if not all(pair.rpartition("=")):
            raise click.BadParameter(f"{pair!r} is not of the form HEADER=NAME, such as Px=spot")
    return {header: name.strip() for header, _, name in (pair.rpartition("=") for pair in pairs)}


def _is_file_name(arg: str) -> bool:
    return "." in arg or "/" in arg
