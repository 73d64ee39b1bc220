"""Uniforms and their tests, and the tails of three ways to make normals."""

import numpy as np
from common import panels, save, show, size
from scipy import stats

import mcx

count = size(300_000, 40_000)
samples = {
    "mcx": mcx.random.uniforms(count),
    "LCG of Park and Miller": mcx.random.lcg(count),
    "RANDU": mcx.random.lcg(count, multiplier=65539, modulus=2**31),
    "LCG 13 x mod 64": mcx.random.lcg(count, multiplier=13, modulus=64),
}
pvalues = {
    name: {
        "chi-square": mcx.random.chi_square_test(sample).pvalue,
        "Kolmogorov-Smirnov": mcx.random.ks_test(sample).pvalue,
        "chi-square of triples": mcx.random.chi_square_test(sample, dim=3).pvalue,
    }
    for name, sample in samples.items()
}
show("p-values", pvalues)

point_sets = {
    "mcx": mcx.random.uniforms((512, 2)),
    "LCG 65 x + 1 mod 2048": mcx.random.lcg((512, 2), multiplier=65, increment=1, modulus=2048),
    "Sobol": mcx.random.uniforms((512, 2), method="sobol"),
}
for ax, (name, points) in zip(panels(3), point_sets.items(), strict=True):
    ax.plot(*points.T, ".", markersize=3)
    ax.set(title=name, xlabel="First of a pair", aspect=1, xticks=[0, 0.5, 1], yticks=[0, 0.5, 1])
ax.figure.axes[0].set_ylabel("Second of a pair")
ax.figure.set_figheight(2.8)
save(ax, "points")

tails = {"exact": {limit: 2 * stats.norm.sf(limit) for limit in (2, 3, 4)}}
for method in ("box_muller", "inverse", "excel12"):
    sizes = np.abs(mcx.random.normals(size(20_000_000, 10_000), method=method))
    tails[method] = {limit: np.mean(sizes > limit) for limit in (2, 3, 4)}
show("The share of normals beyond 2, 3 and 4", tails)

far_call = {"type": "call", "spot": 100, "strike": 230, "rate": 0.05, "vol": 0.2, "expiry": 1}
print(mcx.price(**far_call, normal="excel12", paths=size(10_000_000, 10_000)))
