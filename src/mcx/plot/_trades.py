"""Pictures of paths, and of what a trade does on them."""

from itertools import cycle
from typing import TYPE_CHECKING, Unpack

import numpy as np
from numpy.typing import ArrayLike

from mcx._arguments import finite_array, positive, whole
from mcx._keywords import Keywords
from mcx._toolkit.outcomes import critical_prices, sample_payoffs
from mcx._toolkit.subject import Subject
from mcx.plot._canvas import BLUE, COLOURS, GREY, ORANGE, labelled

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Fewer paths say too little about their 5th and 95th percentiles.
_LEAST_FOR_A_BAND = 100
_BINS = 60


def paths(
    prices: ArrayLike, *, expiry: float | None = None, shown: int = 20, ax: "Axes | None" = None
) -> "Axes":
    """Some paths, over the mean of them all and the band that holds the middle 90%.

    Parameters
    ----------
    prices
        From `mcx.simulate`: shaped (paths, steps + 1), with a last axis for several assets.
    expiry
        The time of the last of the equal steps, in years. Without it the axis counts steps.
    shown
        The number of paths to draw.
    ax
        Where to draw.
    """
    values, shown = np.atleast_3d(finite_array("prices", prices)), whole("shown", shown)
    if values.ndim > 3 or values.shape[1] < 2 or not values.size:
        raise ValueError(
            f"prices has the shape {np.shape(prices)}: give (paths, steps + 1), as mcx.simulate does"
        )
    count, dates, assets = values.shape
    times = np.linspace(0, dates - 1 if expiry is None else positive("expiry", expiry), dates)
    ax = labelled(ax, "Step" if expiry is None else "Time (years)", "Price")
    for asset, colour in zip(range(assets), cycle(COLOURS), strict=False):
        own, alone = values[:, :, asset], assets == 1
        lines = ax.plot(times, own[:shown].T, color=colour, linewidth=0.7, alpha=0.7)
        lines[0].set_label(f"{len(lines)} of {count:,} paths" if alone else f"asset {asset + 1}")
        if count >= _LEAST_FOR_A_BAND:
            low, high = np.percentile(own, [5, 95], axis=0)
            ax.fill_between(
                times, low, high, color=colour, alpha=0.12, lw=0, label="middle 90%" if alone else None
            )
            ax.plot(
                times,
                own.mean(axis=0),
                color="black",
                linewidth=1.5,
                label="mean" if asset == assets - 1 else None,
            )
    ax.margins(x=0)
    if assets <= len(COLOURS):
        ax.legend(frameon=False)
    return ax


def payoff_distribution(*, ax: "Axes | None" = None, **trade: Unpack[Keywords]) -> "Axes":
    """A histogram of a trade's discounted payoff over plain paths. Its mean is the price.

    Paths that pay nothing get a bar of their own. The shares are on a logarithmic axis, to show the tail.

    Parameters
    ----------
    ax
        Where to draw.
    **trade
        As for `mcx.price`. ``paths`` is 50,000 by default, and ``method`` has no bearing.
    """
    payoffs = sample_payoffs(Subject.of_keywords(trade))
    ax = labelled(ax, "Discounted payoff", "Share of paths")
    paid = payoffs[payoffs != 0]
    low, high = payoffs.min(initial=0), payoffs.max(initial=0)
    edges = np.linspace(low, high if high > low else 1, _BINS + 1)
    shares, width = np.histogram(paid, edges)[0] / len(payoffs), edges[1] - edges[0]
    ax.bar(edges[:-1], shares, width, align="edge", color=BLUE, label=f"{len(payoffs):,} paths")
    if unpaid := 1 - len(paid) / len(payoffs):
        ax.bar(0, unpaid, width / 2, color=GREY, label=f"{unpaid:.1%} pay nothing")
    ax.axvline(payoffs.mean(), color=ORANGE, linestyle="--", label=f"mean, {payoffs.mean():.4g}")
    ax.set(yscale="log", ylim=(0.5 / len(payoffs), 1.5))
    ax.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
    ax.legend(frameon=False, loc="best")
    return ax


def exercise_boundary(*, ax: "Axes | None" = None, **trade: Unpack[Keywords]) -> "Axes":
    """The price at which a rule fitted by least squares starts to exercise, on each date.

    There is a gap where no path exercises. An American's rule has about 64 dates, so it exercises a little sooner
    than a continuous one would. Where the rule depends on more than the price, as under ``heston`` or with several
    assets, the line is the one that best parts the paths that exercise from those that wait.

    Parameters
    ----------
    ax
        Where to draw.
    **trade
        A trade with early exercise, as for `mcx.price`.

    Raises
    ------
    TradeError
        If the trade cannot be priced, or is known never to gain by early exercise.
    """
    times, prices, product = critical_prices(Subject.of_keywords(trade))
    ax = labelled(
        ax, "Time (years)", "Price" if product.market.assets == 1 else "Level set against the strike"
    )
    side = "above" if product.sign > 0 else "below"
    ax.plot(
        times, prices, ".-" if product.rights.continuous else "o", color=BLUE, label=f"exercise at or {side}"
    )
    ax.axhline(product.strike, color=GREY, linestyle="--", label="strike")
    ax.margins(y=0.15)
    ax.set_xlim(left=0)
    if product.rights.continuous:
        bottom, top = ax.get_ylim()
        ax.fill_between(times, prices, top if product.sign > 0 else bottom, color=BLUE, alpha=0.12, lw=0)
        ax.set_ylim(bottom, top)
    ax.legend(frameon=False)
    return ax
