"""`mcx compare`."""

import math
from pathlib import Path
from typing import Any

import click

from mcx._cli.picture import save_picture
from mcx._cli.study import StudyCommand, read_subject

_FIGURES = ("price", "std_error", "paths", "time (s)", "variance_ratio", "gain", "paths_needed")


@click.command(cls=StudyCommand, short_help="Price one trade by each method, and compare them.")
def compare(plot: Path | None, **options: Any) -> None:
    """Price one trade of FILE by each method that applies to it, with the same number of paths.

    The gain is how many times sooner than plain a method reaches the same error, and paths_needed is for the
    trade's tolerance. FILE is not changed.
    """
    from mcx._cli.terminal import open_console, plain, show_table
    from mcx._engine.result import rounded_to_error
    from mcx._toolkit.compare import compare_methods, times_text
    from mcx.plot import comparison

    name, subject = read_subject(**options)
    frame = compare_methods(subject, None)
    rows = (
        (
            row["method"],
            rounded_to_error(row["price"], row["std_error"]),
            rounded_to_error(row["std_error"], row["std_error"]),
            f"{row['paths']:,}",
            f"{row['time']:.3f}",
            times_text(row["variance_ratio"]),
            times_text(row["gain"]),
            f"under {row['paths']:,}" if math.isnan(row["paths_needed"]) else f"{row['paths_needed']:,.0f}",
            row["message"],
        )
        for row in frame.to_dict("records")
    )
    console = open_console()
    console.print(plain(name, "bold"))
    show_table(console, ("method", *_FIGURES, "message"), rows, numeric=_FIGURES)
    if bias := frame["bias"].max():
        console.print(
            f"Each price may also have a bias of up to {bias:.2g}, which more paths would not remove."
        )
    if plot:
        save_picture(plot, name, lambda ax: comparison(frame, ax=ax))
