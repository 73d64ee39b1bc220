"""How often the 95% intervals of `mcx.integrate` hold the true value, on functions that defeat plain replicates.

Run `python benchmarks/integration.py [RUNS]`. It prints the table in docs/toolkit.md.
"""

import sys

import numpy as np
from scipy.special import ndtri

import mcx

# Just past the edge of a cell, and where fading leaves it so.
EDGE = 0.50002
CASES = {
    "exp(u)": (lambda u: np.exp(u[:, 0]), 1, np.e - 1),
    "a step at 0.3": (lambda u: u[:, 0] < 0.3, 1, 0.3),
    "a step at 0.50002": (lambda u: u[:, 0] < EDGE, 1, EDGE),
    "that step plus u^2": (lambda u: (u[:, 0] < EDGE) + u[:, 0] ** 2, 1, EDGE + 1 / 3),
    "that step along one of 30 axes": (lambda u: u[:, 3] < EDGE, 30, EDGE),
    "a quarter disc": (lambda u: (u * u).sum(axis=1) < 1, 2, np.pi / 4),
    "a lognormal's quantile, unbounded": (lambda u: np.exp(ndtri(u[:, 0])), 1, np.exp(0.5)),
    "u^-0.5, of infinite variance": (lambda u: u[:, 0] ** -0.5, 1, 2),
    "the lognormal along one of 3 axes": (lambda u: np.exp(ndtri(u[:, 0])), 3, np.exp(0.5)),
}


def main(runs=1000):
    print("| f | covered | warned |\n|---|---|---|")
    for name, (f, dim, exact) in CASES.items():
        found = [mcx.integrate(f, dim, paths=8192, seed=seed) for seed in range(runs)]
        covered = np.mean([run.ci_low <= exact <= run.ci_high for run in found])
        print(f"| {name} | {covered:.1%} | {np.mean([run.status != 'ok' for run in found]):.0%} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
