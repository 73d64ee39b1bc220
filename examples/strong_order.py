"""How fast Euler's and Milstein's paths approach the exact one that follows the same Brownian motion."""

import numpy as np
from common import save, show, size
from matplotlib import pyplot

import mcx

market = {"spot": 100, "rate": 0.05, "expiry": 1}
fine = mcx.random.normals((size(20_000, 200), 512))
exact = mcx.simulate(**market, vol=0.4, normals=fine)[:, -1]

steps, errors = 2 ** np.arange(3, 10), {"euler": [], "milstein": []}
for count in steps:
    normals = fine.reshape(len(fine), count, -1).sum(axis=2) * np.sqrt(count / 512)
    for scheme, found in errors.items():
        paths = mcx.simulate(
            **market, model="ito", drift="rate * S", diffusion="0.4 * S", scheme=scheme, normals=normals
        )
        found.append(np.abs(paths[:, -1] - exact).mean())

orders = {scheme: -np.polyfit(np.log(steps), np.log(found), 1)[0] for scheme, found in errors.items()}
table = {
    scheme: dict(zip(steps, np.round(errors[scheme], 4), strict=True)) | {"order": round(order, 3)}
    for scheme, order in orders.items()
}
show("The mean error of the final price, by steps", table)

ax = pyplot.figure(figsize=(6.8, 4.2), layout="constrained").add_subplot()
for scheme, found in errors.items():
    ax.loglog(steps, found, "o-", label=f"{scheme}: order {orders[scheme]:.2f}")
ax.set(xlabel="Steps", ylabel="Mean error of the final price", xticks=steps, xticklabels=steps)
ax.set_xticks([], minor=True)
ax.legend(frameon=False)
save(ax, "strong_order")
