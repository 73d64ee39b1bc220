"""Integrals over the unit cube, and a game of chance as one."""

import numpy as np
from common import show, size

import mcx


def in_the_ball(points):
    return 8 * ((points**2).sum(axis=1) < 1)


def exponential(points):
    return np.exp(points.sum(axis=1))


for title, f, exact in [
    ("The unit ball", in_the_ball, 4 * np.pi / 3),
    ("exp(x + y + z)", exponential, (np.e - 1) ** 3),
]:
    methods = ("plain", "antithetic", "stratified", "halton", "sobol")
    found = {method: mcx.integrate(f, 3, method=method, paths=size(2**20, 2**10)) for method in methods}
    show(
        f"{title}: {exact:.6f}",
        {name: {"value": one.value, "std_error": one.std_error} for name, one in found.items()},
    )


def switching_wins(points):
    car, choice = (3 * points[:, :2].T).astype(int)
    # Monty opens a door that is neither the choice nor the car. If he can, he tosses a coin.
    opened = np.where(car == choice, (choice + 1 + (points[:, 2] < 0.5)) % 3, 3 - car - choice)
    return 3 - choice - opened == car


print("Monty Hall: switching wins", mcx.integrate(switching_wins, 3))
