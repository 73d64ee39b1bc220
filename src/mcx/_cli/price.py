"""`mcx price`."""

import sys
from pathlib import Path
from typing import Any

import click

from mcx._cli.exits import ROWS_FAILED
from mcx._cli.options import FileCommand, read


@click.command(cls=FileCommand, short_help="Price a file's trades and write the results beside them.")
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    help="An .xlsx, .xlsm or .csv file to write, or - for CSV on standard output.  [NAME.priced.xlsx]",
)
@click.option("--in-place", is_flag=True, help="Write the results into FILE itself.")
@click.option("-q", "--quiet", is_flag=True, help="Show no summary.")
def price(output: str | None, in_place: bool, quiet: bool, **options: Any) -> None:
    """Price the trades in FILE, a workbook or a CSV file, and write a copy with the results.

    A flag fills the cells of its column that are empty or absent, and overrides the Settings sheet.
    """
    if in_place and output is not None:
        raise click.UsageError("give --in-place or --output, not both")
    from mcx._cli.report import show_run
    from mcx._sheets.saving import default_output
    from mcx._workbook import price_trades

    trades = read(**options)
    target: Path | None
    if output is None:
        target = trades.source.path if in_place else default_output(trades.source)
    else:
        target = None if output == "-" else Path(output)
    tables, notices = price_trades(trades, target, as_flags=True)

    if target is None:
        from mcx._sheets.frame import priced_frame

        frame = priced_frame(trades, tables)
        frame.to_csv(sys.stdout.buffer, index=False, lineterminator="\n", encoding="utf-8")
        sys.stdout.buffer.flush()
    if not quiet:
        show_run(tables, notices, target)
    if any((table.results["mc_status"] == "error").any() for table in tables):
        sys.exit(ROWS_FAILED)
