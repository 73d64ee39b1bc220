"""The look that the pictures share."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#E69F00")
BLUE, ORANGE, GREY = *COLOURS[:2], "#595959"
# In inches. At this size the text is still legible in a README's column.
_WIDTH, _HEIGHT = 6.8, 4.2


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise ImportError("plots need matplotlib: pip install 'mcx[plot]'") from error


def figure_options(height: float = _HEIGHT) -> dict[str, Any]:
    return {"figsize": (_WIDTH, max(height, _HEIGHT)), "layout": "constrained"}


def labelled(ax: "Axes | None", x_label: str, y_label: str, height: float = _HEIGHT) -> "Axes":
    if ax is None:
        require_matplotlib()
        from matplotlib import pyplot

        ax = pyplot.figure(**figure_options(height)).add_subplot()
    ax.set(xlabel=x_label, ylabel=y_label, axisbelow=True)
    ax.grid(color="#E6E6E6")
    for side in ("top", "right"):
        ax.spines[side].set_visible(False)
    return ax
