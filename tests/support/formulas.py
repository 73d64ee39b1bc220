"""Run a formula through the compiler and the machine, on paths that the test chooses."""

import numpy as np

from mcx._formula.compiler import compile_payoff

PATH = (104.0, 96.0, 110.0, 90.0)


def compiled(text, dates=4, assets=1, **columns):
    times = np.arange(1, dates + 1) / dates
    spots = {f"s0_{asset + 1}": 100.0 for asset in range(assets)} | ({"s0": 100.0} if assets == 1 else {})
    return compile_payoff(text, dates, assets, {"t": times, "df": np.exp(-0.05 * times)} | spots | columns)


def value(text, path=PATH, **columns):
    """`path` is a price for each date, or for each date a price for each asset."""
    path = np.reshape(path, (len(path), -1))
    return compiled(text, *path.shape, **columns).evaluate(path.reshape(1, -1))[0]
