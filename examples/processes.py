"""Brownian motion, geometric and arithmetic; a process that reverts to its mean; and the Brownian bridge."""

import numpy as np
from common import save, show, size
from matplotlib import pyplot

import mcx

count = size(10_000, 200)
grid = {"expiry": 4, "steps": 400, "paths": count}
processes = {
    "dS = 0.05 S dt + 0.2 S dW": mcx.simulate(spot=1, rate=0.05, vol=0.2, **grid),
    "dX = 0.3 dW": mcx.simulate(model="bachelier", spot=0, vol=0.3, **grid),
    "dX = (0.06 - X) dt + 0.3 dW": mcx.simulate(
        model="ito", spot=1, drift="0.06 - S", diffusion="0.3", **grid
    ),
    "Bridge from 0 to 1": mcx.random.brownian_bridge(np.linspace(0, 4, 401), count, end=1, vol=0.3),
}
halfway = {
    name: {"mean": paths[:, 200].mean(), "deviation": paths[:, 200].std()}
    for name, paths in processes.items()
}
show("After two years, in steps of 0.01", halfway)

figure, axes = pyplot.subplots(2, 2, figsize=(7.6, 5.6), layout="constrained")
for ax, (name, paths) in zip(axes.flat, processes.items(), strict=True):
    mcx.plot.paths(paths, expiry=4, shown=5, ax=ax).set(title=name, ylabel="Value")
    ax.get_legend().remove()
figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
save(ax, "processes")
