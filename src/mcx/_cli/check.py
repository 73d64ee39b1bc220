"""`mcx check`."""

import sys
from typing import Any

import click

from mcx._cli.exits import ROWS_FAILED
from mcx._cli.options import FileCommand, read


@click.command(cls=FileCommand, short_help="Show how a file is read, and price nothing.")
@click.option("--all", "show_all", is_flag=True, help="List every row of a long table, and every message.")
def check(show_all: bool, **options: Any) -> None:
    """Show how each column and row of FILE is read. Nothing is priced or written.

    It takes the flags of `mcx price`, and exits with 1 if any row would fail.
    """
    from mcx._cli.check_report import show_check

    if show_check(read(**options), show_all):
        sys.exit(ROWS_FAILED)
