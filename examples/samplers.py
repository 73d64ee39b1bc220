"""From uniforms to other laws, and to vectors that depend on each other."""

import numpy as np
from common import panels, save, show, size
from scipy import stats

from mcx import random

count, rng = size(1_000_000, 2000), random.default_rng(1)
draws = {
    "exponential, by inversion": (random.inversion(stats.expon(scale=2), count, seed=rng), 2),
    "normal from 1 to 2": (
        random.inversion(stats.norm(), count, lower=1, upper=2, seed=rng),
        stats.truncnorm.mean(1, 2),
    ),
    "discrete, by table": (random.discrete([0.2, 0.5, 0.3], count, method="table", seed=rng), 1.1),
    "discrete, by alias": (random.discrete([0.2, 0.5, 0.3], count, method="alias", seed=rng), 1.1),
    "3 x^2, by rejection": (
        random.rejection(lambda x: x * x, count, proposal=stats.uniform(), bound=1, seed=rng),
        0.75,
    ),
    "gamma, by NumPy": (rng.gamma(2.5, size=count), 2.5),
}
show("Means", {name: {"sample": sample.mean(), "exact": exact} for name, (sample, exact) in draws.items()})
print("Jump times in a year, at 4 a year:", random.jump_times(4, 1, seed=rng).round(3), "\n")

repaired = random.nearest_correlation([[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]])
show("The nearest correlation to 0.9, -0.9, 0.9", dict(enumerate(repaired.round(4))))
show("Its Cholesky factor: it is singular", dict(enumerate(random.cholesky(repaired).round(4))))
show(
    "The correlation of draws",
    dict(enumerate(np.corrcoef(random.correlated_normals(repaired, count).T).round(4))),
)

copulas = {
    "Gaussian copula, correlation 0.5": random.gaussian_copula(0.5, 3000),
    "Student's, 2 degrees of freedom": random.student_copula(0.5, 3000, degrees_of_freedom=2),
}
for ax, (name, pairs) in zip(panels(2), copulas.items(), strict=True):
    ax.plot(*pairs.T, ".", markersize=2)
    ax.set(title=name, xlabel="First uniform", ylabel="Second uniform", aspect=1)
save(ax, "copulas")
