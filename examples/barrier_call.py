"""An up-and-out call watched at expiry only: each variance reduction, then CEV by two schemes and on workers."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

from common import cells, show, size

import mcx

call = {"type": "call", "spot": 120, "strike": 100, "rate": 0.02, "vol": 0.3, "expiry": 1.5}
call |= {"product": "barrier", "barrier_type": "up-and-out", "barrier": 120, "fixings": 1}

if __name__ == "__main__":
    sampled = {**call, "paths": size(1_000_000, 10_000)}
    results = {method: mcx.price(**sampled, method=method) for method in ("plain", "antithetic", "truncated")}
    results["final price as control"] = mcx.price(**sampled, method="control", control="final_price")
    for strata in size((100, 1000, 10_000, 100_000, 500_000), (100, 5000)):
        results[f"{strata:,} strata"] = mcx.price(**sampled, method="stratified", strata=strata)
    exact = results["plain"].closed_form
    show(
        f"Under gbm, against the formula's {exact:.6f}",
        {name: cells(found) for name, found in results.items()},
    )

    cev = {**sampled, "model": "cev", "beta": 0.75, "steps": size(200, 10), "method": "plain"}
    results = {scheme: mcx.price(**cev, scheme=scheme) for scheme in ("euler", "milstein")}
    # Workers send back only moments, and the price is the same to the last bit.
    with size(ProcessPoolExecutor, ThreadPoolExecutor)(2) as workers:
        results["milstein, on two workers"] = mcx.price(**cev, scheme="milstein", executor=workers)
    show(
        "Under cev, against 4.4461",
        {name: cells(found) | {"bias": found.bias} for name, found in results.items()},
    )
