"""The paths needed for a wanted error, from a pilot run; and a payoff too skewed for a normal interval."""

from common import cells, show, size

import mcx

call = {"type": "call", "spot": 100, "strike": 100, "rate": 0.05, "vol": 0.3, "expiry": 1}
wanted = size(0.005, 0.1)

pilot = mcx.compare(**call, paths=10_000, tolerance=wanted, methods=["antithetic", "control", "importance"])
checked = {
    row.method: {"pilot's error": row.std_error}
    | cells(mcx.price(**call, method=row.method, paths=int(row.paths_needed)))
    for row in pilot.itertuples()
}
show(f"Runs sized by a pilot of 10,000 paths, for an error of {wanted}", checked)

for method in ("plain", "importance"):
    print(mcx.price(**call | {"strike": 280}, method=method, paths=10_000), "\n")
