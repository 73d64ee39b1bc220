"""`mcx convergence`."""

from pathlib import Path
from typing import Any

import click

from mcx._cli.picture import save_picture
from mcx._cli.study import StudyCommand, read_subject

_TITLES = ("paths", "mean", "spread", "std_error", "bias", "warnings", "method")


def _read_sizes(_: click.Context, __: click.Parameter, text: str | None) -> list[int] | None:
    if text is None:
        return None
    parts = text.replace(";", " ").replace(",", " ").split()
    # In 1,000 the comma would otherwise separate two sizes.
    if not parts or not all(part.isdecimal() and not part.startswith("0") for part in parts):
        raise click.BadParameter(f"{text!r} is not a list of numbers of paths, such as 1000,10000,100000")
    return [int(part) for part in parts]


@click.command(cls=StudyCommand, short_help="Show how one trade's error falls as the paths grow.")
@click.option("--runs", type=click.IntRange(min=2), default=20, metavar="N", help="Runs at each size.  [20]")
@click.option(
    "--sizes",
    metavar="LIST",
    callback=_read_sizes,
    help="The numbers of paths, as in 1000,10000.  [five, rising fourfold to --paths or 65536]",
)
def convergence(plot: Path | None, runs: int, sizes: list[int] | None, **options: Any) -> None:
    """Price one trade of FILE many times at each of several sample sizes.

    The spread is the standard deviation of the runs' prices. It should be close to std_error, the error that
    they reported. FILE is not changed.
    """
    from mcx import plot as pictures
    from mcx._cli.terminal import open_console, plain, show_table
    from mcx._engine.result import rounded_to_error
    from mcx._toolkit.convergence import fitted_rate, repeat_runs

    name, subject = read_subject(**options)
    frame = repeat_runs(subject, sizes, runs)
    rows = (
        (
            f"{row['paths']:,}",
            rounded_to_error(row["mean"], row["std_error"] / runs**0.5),
            f"{row['spread']:.3g}",
            f"{row['std_error']:.3g}",
            f"{row['bias']:.2g}" if frame["bias"].any() else "",
            f"{row['warnings']:,}" if frame["warnings"].any() else "",
            row["method"],
        )
        for row in frame.to_dict("records")
    )
    console, rate = open_console(), fitted_rate(frame)
    console.print(plain(f"{name}: {runs:,} runs at each size", "bold"))
    show_table(console, _TITLES, rows, numeric=_TITLES[:-1])
    if frame["closed_form"].notna().all():
        console.print(f"The closed form is {frame['closed_form'].iloc[0]:.8g}.")
    if rate is not None:
        console.print(f"The spread falls as paths^{rate:.2f}.")
    if plot:
        draw = pictures.runs if rate is None else pictures.convergence
        save_picture(plot, name, lambda ax: draw(frame, ax=ax))
