"""Writes the findings into the manual, between each part's two markers."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from peers.trades import RACES

import mcx
from mcx._core import simd
from suite.races import PEERS
from suite.report import duration
from suite.timing import ROOT

_PAGES = [ROOT / "docs" / name for name in ("performance.md", "cluster.md")]
_CHART = ROOT / "docs" / "images" / "races.png"
_COLOURS = dict(
    zip(
        ["mcx", *PEERS.values()],
        ["#c0392b", "#34495e", "#7f8c8d", "#8e6bb0", "#2e86c1", "#229977"],
        strict=True,
    )
)


def machine():
    cpus = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", cpus.read_text()) if cpus.exists() else None
    libraries = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "pandas"))
    return (
        f"{named[1] if named else platform.machine()}, {os.cpu_count()} logical processors, {simd()}; "
        f"{platform.system()}, Python {platform.python_version()}, {libraries}, mcx {mcx.__version__}."
    )


def write(part, text):
    between = re.compile(rf"(<!-- {part} -->\n).*?(<!-- end -->)", re.DOTALL)
    for page in _PAGES:
        written = between.sub(lambda found: f"{found[1]}\n{text}\n\n{found[2]}", page.read_text("utf-8"))
        page.write_text(written, "utf-8")


def draw(results):
    """Each contender's best simulation in each race."""
    from matplotlib.figure import Figure
    from matplotlib.patches import Patch

    simulations = sorted((r for r in results if r.judge != "exact"), key=lambda r: -r.seconds)
    figure = Figure(figsize=(8, 8), layout="constrained")
    panels = figure.subplots(len(RACES), sharex=True)
    for race, axes in zip(RACES, panels, strict=True):
        best = sorted({r.who: r for r in simulations if r.race == race}.values(), key=lambda r: -r.seconds)
        for result in best:
            bar = axes.barh(result.who, result.seconds, color=_COLOURS[result.who], edgecolor="white")
            bar[0].set_hatch("///" if result.scaled else "")
            axes.bar_label(bar, [duration(result.seconds)], padding=3, fontsize=8)
        axes.set(xscale="log", xlim=(simulations[-1].seconds / 3, simulations[0].seconds * 5))
        axes.set_ylabel(race, fontweight="bold")
        axes.tick_params(which="both", labelsize=8, length=0)
        axes.spines[["top", "right", "bottom"]].set_visible(False)
    figure.align_ylabels()
    panels[-1].set_xlabel("CPU seconds on one thread (log scale)")
    scaled = Patch(facecolor="grey", edgecolor="white", hatch="///", label="scaled from a shorter run")
    panels[0].legend(handles=[scaled], loc="lower right", frameon=False, fontsize=8)
    figure.suptitle("Time to an error of 0.01% of the price")
    figure.savefig(_CHART, dpi=110)
