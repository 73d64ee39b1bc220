"""Early exercise: least squares on eight paths, each polynomial family, the bias of foresight, and the boundary."""

import numpy as np
from common import cells, save, show, size

import mcx

eight_paths = [
    [101, 97.6424, 92.5815, 107.5178],
    [101, 101.2103, 105.1763, 102.4524],
    [101, 105.7802, 103.6010, 124.5115],
    [101, 96.4411, 98.7120, 108.3600],
    [101, 124.2345, 101.0564, 104.5315],
    [101, 95.8375, 93.7270, 99.3788],
    [101, 108.9554, 102.4177, 100.9225],
    [101, 104.1475, 113.2516, 115.0994],
]
found = mcx.lsm(eight_paths, type="put", strike=105, rate=0.05, expiry=3, basis="monomial", degree=2)
print(f"Eight paths: {found.price:.5f}, against a European's {found.european:.4f}")
print("Exercised in years", found.exercise_dates, "\n")
waiting = {
    f"year {year}": dict(zip(("1", "x", "x^2"), found.coefficients[year], strict=True)) for year in (1, 2)
}
show("The value of waiting", waiting)

put = {"type": "put", "strike": 40, "rate": 0.06, "expiry": 1}
bermudan = {"product": "bermudan", "exercises": 50, "spot": 36, "vol": 0.2, **put}
families = ("auto", "monomial", "laguerre", "hermite", "legendre", "chebyshev", "gegenbauer", "jacobi")
results = {
    basis: mcx.price(**bermudan, basis=basis, paths=size(2**16, 2**9)) for basis in families[: size(None, 1)]
}
show(
    "Longstaff and Schwartz's put, worth 4.4778",
    {name: cells(one) | {"bias": one.bias} for name, one in results.items()},
)

# The more that a rule knows of each path's own future, the more it seems to earn.
paths = mcx.simulate(**bermudan, steps=50, paths=size(100_000, 200), method="antithetic")
payments = np.exp(-0.06 * np.linspace(0, 1, 51)) * np.maximum(40 - paths, 0)
prices = {
    "each path's best date, in hindsight": payments.max(axis=1).mean(),
    "fitted on the 100 paths that it prices": np.mean(
        [mcx.lsm(few, **put, degree=5).price for few in paths.reshape(-1, 100, 51)[: size(100, 2)]]
    ),
    f"fitted on the {len(paths):,} paths that it prices": mcx.lsm(paths, **put).price,
    "fitted on other paths, as mcx.price does": results["auto"].price,
}
show("Foresight", {name: {"price": price} for name, price in prices.items()})

save(mcx.plot.exercise_boundary(product="american", spot=36, vol=0.2, **put), "exercise_boundary")
