"""How the error falls as the paths grow: the spread of repeated runs, with pseudo-random and Sobol points."""

from common import save, show, size

import mcx

month = {"type": "call", "spot": 42, "strike": 40, "rate": 0.05, "vol": 0.35, "expiry": 1 / 12}
sizes = [10**power for power in range(2, size(7, 4))]
table = mcx.convergence(**month, method="plain", sizes=sizes, runs=20)
show("20 runs at each size", table[["paths", "mean", "spread", "std_error", "closed_form"]])

year = {"type": "call", "spot": 100, "strike": 100, "rate": 0.05, "vol": 0.3, "expiry": 1}
plain, antithetic, sobol = (
    mcx.convergence(**year, method=method, paths=size(2**18, 2**10), runs=size(200, 4))
    for method in ("plain", "antithetic", "sobol")
)
save(mcx.plot.runs(plain), "runs")
save(mcx.plot.convergence(plain, antithetic, sobol), "convergence")
