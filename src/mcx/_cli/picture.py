"""The picture that `--plot` asks for."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_option() -> click.Option:
    return click.Option(
        ["--plot"],
        type=click.Path(dir_okay=False, path_type=Path),
        callback=_check_picture,
        help="Also draw the result, in a .png, .svg or .pdf file.",
    )


def _check_picture(_: click.Context, __: click.Parameter, path: Path | None) -> Path | None:
    """Before the work, so that none of it is lost."""
    if path is None:
        return None
    from mcx.plot._canvas import require_matplotlib

    if path.suffix.lower() not in (".png", ".svg", ".pdf", ".jpg", ".jpeg"):
        raise click.BadParameter(f"{path} is not a picture: end the name in .png, .svg or .pdf")
    if not path.parent.is_dir():
        raise click.BadParameter(f"there is no folder {path.parent}")
    try:
        require_matplotlib()
    except ImportError as error:
        raise click.BadParameter(str(error)) from None
    return path


def save_picture(path: Path, title: str, draw: Callable[["Axes"], object]) -> None:
    """Without pyplot, so that no display is needed."""
    from matplotlib.figure import Figure

    from mcx._cli.terminal import remark
    from mcx.plot._canvas import figure_options

    figure = Figure(**figure_options())
    ax = figure.add_subplot()
    draw(ax)
    ax.set_title(title, parse_math=False)
    figure.savefig(path, dpi=150)
    remark(f"Wrote {path}")
