"""Pictures of the frames from `mcx.compare` and `mcx.convergence`."""

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from mcx._toolkit.compare import times_text
from mcx._toolkit.convergence import fitted_rate
from mcx.plot._canvas import BLUE, COLOURS, GREY, ORANGE, labelled
from mcx.random import default_rng

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_TICKS = 7
# In inches.
_BAR = 0.28


def convergence(*frames: pd.DataFrame, ax: "Axes | None" = None) -> "Axes":
    """The spread of repeated runs and the error that they reported, against the paths, on logarithmic axes.

    Parameters
    ----------
    *frames
        From `mcx.convergence`: one, or one for each method.
    ax
        Where to draw.
    """
    _check(frames, "convergence", "spread")
    if any(fitted_rate(frame) is None for frame in frames):
        raise ValueError(
            "there is no slope to draw: it takes two sizes or more, and a price that is not exact"
        )
    ax = labelled(ax, "Paths", "Standard error of the price")
    for frame, colour in zip(frames, cycle(COLOURS), strict=False):
        label = f"{frame['method'].iloc[-1]}: slope {fitted_rate(frame):.2f}"
        ax.loglog(frame["paths"], frame["std_error"], color=colour, label=label)
        ax.loglog(frame["paths"], frame["spread"], "o", color=colour)
    ax.plot([], [], "o", color=GREY, label="spread of the runs")
    ax.plot([], [], color=GREY, label="error that they reported")
    _tick_sizes(ax, frames[0]["paths"].tolist())
    ax.legend(frameon=False, loc="lower left")
    return ax


def runs(frame: pd.DataFrame, *, ax: "Axes | None" = None) -> "Axes":
    """Every run's price at each sample size, with the band that should hold 95% of them.

    Parameters
    ----------
    frame
        From `mcx.convergence`.
    ax
        Where to draw.
    """
    _check([frame], "convergence", "prices")
    ax = labelled(ax, "Paths", "Price")
    prices, paths = np.stack(frame["prices"].tolist()), frame["paths"].to_numpy()
    # Nudged sideways, so that the runs do not hide each other.
    across = paths[:, None] * default_rng().uniform(0.87, 1.13, prices.shape)
    ax.scatter(
        across,
        prices,
        s=7,
        color=BLUE,
        alpha=0.5,
        linewidths=0,
        label=f"{prices.shape[1]:,} runs at each size",
    )
    exact, reach = frame["closed_form"].iloc[0], 1.96 * frame["std_error"]
    centre, name = (
        (exact, "closed form") if np.isfinite(exact) else (frame["mean"].iloc[-1], "mean of the largest runs")
    )
    ax.axhline(centre, color=GREY, linewidth=1, label=f"{name}, {centre:.6g}")
    ax.plot(paths, centre + reach, "--", color=ORANGE, label="1.96 reported errors either side")
    ax.plot(paths, centre - reach, "--", color=ORANGE)
    ax.set_xscale("log")
    _tick_sizes(ax, paths.tolist())
    ax.legend(frameon=False, loc="upper right")
    return ax


def comparison(frame: pd.DataFrame, *, ax: "Axes | None" = None) -> "Axes":
    """Each method's gain over ``plain``, as bars on a logarithmic axis.

    Parameters
    ----------
    frame
        From `mcx.compare`.
    ax
        Where to draw.
    """
    _check([frame], "compare", "gain")
    ax = labelled(ax, "Times sooner than plain to the same error", "Method", _BAR * len(frame))
    ranked = frame.sort_values("gain", kind="stable")
    gains = ranked["gain"].to_numpy()
    # An exact price gains without limit, so it gets the longest bar.
    ends = np.where(np.isfinite(gains), gains, 10 * gains[np.isfinite(gains)].max(initial=1))
    ax.barh(ranked["method"], ends - 1, left=1, height=0.7, color=np.where(gains < 1, ORANGE, BLUE).tolist())
    for row, (gain, end, message) in enumerate(zip(gains, ends, ranked["message"], strict=True)):
        text = times_text(gain) + (" (with a warning)" if message else "")
        ax.annotate(
            text, (max(end, 1), row), (4, 0), textcoords="offset points", va="center", fontsize="small"
        )
    ax.axvline(1, color=GREY, linewidth=1)
    ax.set(xscale="log", xlim=(ends[ends > 0].min(initial=1) / 2, 2 * ends.max(initial=1) ** 1.18))
    ax.grid(False, axis="y")
    return ax


def _check(frames: Sequence[pd.DataFrame], source: str, column: str) -> None:
    if not frames or not all(
        isinstance(frame, pd.DataFrame) and column in frame and len(frame) for frame in frames
    ):
        raise ValueError(f"give the frame that mcx.{source} returns")


def _tick_sizes(ax: "Axes", sizes: list[int]) -> None:
    if len(sizes) <= _MOST_TICKS:
        ax.set_xticks(sizes, [f"{size:,}" for size in sizes])
        ax.set_xticks([], minor=True)
