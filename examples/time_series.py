"""AR(1), ARCH and GARCH series; then from a history of prices to a volatility, and to a price."""

import numpy as np
from common import cells, panels, save, show, size
from scipy import stats

import mcx
from mcx import timeseries

days = size(5000, 500)
returns, variances = timeseries.simulate_garch(days, omega=4e-6, alpha=0.08, beta=0.89)
series = {
    "AR(1), phi 0.6": timeseries.simulate_ar1(days, phi=0.6),
    "ARCH(2)": timeseries.simulate_garch(days, omega=1e-4, alpha=[0.3, 0.2])[0],
    "GARCH(1,1)": returns,
}
figures = {
    name: {
        "autocorrelation": np.corrcoef(x[1:], x[:-1])[0, 1],
        "that of the squares": np.corrcoef(x[1:] ** 2, x[:-1] ** 2)[0, 1],
        "excess kurtosis": stats.kurtosis(x),
    }
    for name, x in series.items()
}
show("Simulated series", figures)

# Any column of daily closing prices will do in place of this one.
closes = 100 * np.exp(returns.cumsum())
models = {
    "historical": {"vol": timeseries.historical_vol(closes)},
    "EWMA": {"vol": timeseries.ewma_vol(closes)},
    "GARCH": timeseries.fit_garch(closes),
}
print("The fit:", models["GARCH"], "\n")
call = {"type": "call", "spot": 100, "strike": 100, "rate": 0.04, "expiry": "3M", "paths": size(2**16, 2**10)}
show(
    "A call under each",
    {name: {"vol": model["vol"]} | cells(mcx.price(**call, **model)) for name, model in models.items()},
)

last = np.arange(days - 400, days)
left, right = panels(2)
left.plot(last, 100 * returns[last], linewidth=0.7)
left.set(xlabel="Day", ylabel="Return (%)")
right.plot(last, 100 * np.sqrt(252 * variances[last]), label="true")
right.plot(last, [100 * timeseries.ewma_vol(closes[:day]) for day in last], label="EWMA estimate")
right.set(xlabel="Day", ylabel="Yearly volatility (%)")
right.legend(frameon=False)
save(right, "time_series")
