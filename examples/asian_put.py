"""An arithmetic Asian put: antithetic pairs, controls, and why a control's mean must be the discrete one."""

from common import cells, save, show, size

import mcx

put = {"product": "asian", "type": "put", "spot": 50, "strike": 50, "rate": 0.05, "vol": 0.2, "expiry": 1 / 3}
put |= {"fixings": 50, "include_spot": True}

controlled = {**put, "method": "control", "paths": 10_000}
results = {
    "plain": mcx.price(**put, method="plain", paths=10_000),
    "10,000 antithetic pairs": mcx.price(**put, method="antithetic", paths=20_000),
    "geometric control, coefficient 1": mcx.price(**controlled, control="geometric", control_coefficient=1),
    "geometric control, best coefficient": mcx.price(**controlled, control="geometric"),
    "final price as control": mcx.price(**controlled, control="final_price"),
    "European as control": mcx.price(**controlled, control="european"),
    "auto": mcx.price(**put, paths=10_000),
}
show("The Asian put", {name: cells(result) for name, result in results.items()})

at_one = results["geometric control, coefficient 1"].price
discrete = mcx.price(**put, average="geometric").closed_form
continuous = mcx.price(
    **put | {"fixings": "continuous", "include_spot": False}, average="geometric"
).closed_form
means = {"50 fixings and the spot, as simulated": discrete, "continuous, which is wrong": continuous}
show(
    "The control's mean",
    {name: {"mean": mean, "price": at_one + mean - discrete} for name, mean in means.items()},
)

compared = mcx.compare(**put, paths=size(2**18, 2**9))
show("Each method, for equal work", compared[["method", "price", "std_error", "time", "gain"]])
save(mcx.plot.comparison(compared), "comparison")
save(mcx.plot.payoff_distribution(**put, paths=size(50_000, 1000)), "payoff_distribution")
