"""Remake ladder.png: delta and gamma of a discrete barrier option at 41 spots. It needs matplotlib.

Run `python docs/images/make_ladder.py`.
"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import mcx  # noqa: F401  (adds DataFrame.mc)

BARRIER = 130
CALL = {"product": "barrier", "type": "call", "barrier_type": "up-and-out", "barrier": BARRIER, "strike": 100}
MARKET = {"rate": 0.05, "vol": 0.2, "expiry": 0.5}


def main():
    figure, panels = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    for fixings in ("monthly", "weekly", "daily"):
        # Each spot has a stream of its own, so nothing but the size of the errors makes the curves smooth.
        ladder = pd.DataFrame({"spot": np.linspace(100, 140, 41), "id": [f"spot {n}" for n in range(41)]})
        priced = ladder.mc.price(**CALL, **MARKET, fixings=fixings, paths=2**17, greeks="delta;gamma")
        for panel, greek in zip(panels, ("delta", "gamma"), strict=True):
            values, errors = priced[f"mc_{greek}"], priced[f"mc_{greek}_error"]
            panel.errorbar(
                ladder.spot, values, 2 * errors, marker=".", markersize=4, linewidth=1, label=fixings
            )
    for panel, greek in zip(panels, ("delta", "gamma"), strict=True):
        panel.axvline(BARRIER, color="grey", linestyle=":")
        panel.set(xlabel="spot", ylabel=greek)
        panel.grid(alpha=0.25)
    panels[0].legend(title="fixings", loc="lower left")
    figure.suptitle(
        f"Six-month call struck at 100, knocked out at {BARRIER}. The bars are two standard errors."
    )
    figure.savefig(Path(__file__).with_name("ladder.png"), dpi=100)


if __name__ == "__main__":
    main()
