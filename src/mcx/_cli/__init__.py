"""The `mcx` command. A subcommand is one file, which imports its heavy modules only when it runs."""

import click

from mcx._cli.check import check
from mcx._cli.compare import compare
from mcx._cli.convergence import convergence
from mcx._cli.exits import Commands
from mcx._cli.price import price
from mcx._cli.template import template
from mcx._version import __version__


def _show_version(context: click.Context, _: click.Parameter, asked: bool) -> None:
    if asked and not context.resilient_parsing:
        from mcx._core import simd

        click.echo(f"mcx {__version__} ({simd()})")
        context.exit()


@click.group(
    "mcx",
    cls=Commands,
    commands=[price, check, template, compare, convergence],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version and the instruction set in use.",
)
def main() -> None:
    """Price the options in a workbook or a CSV file by Monte Carlo simulation.

    Exit status: 0 if every row was priced, 1 if some rows failed, 2 if nothing could be done.
    """
