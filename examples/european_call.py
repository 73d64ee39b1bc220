"""A European call: single paths, one step against daily steps, and each way to make a normal."""

from common import cells, save, show, size

import mcx

call = {"type": "call", "spot": 55, "strike": 50, "rate": 0.05, "vol": 0.4, "expiry": 0.75}

single = {
    f"normal {z}": {"final price": mcx.simulate(**call, normals=[z])[0, -1]} for z in (0.733449, -0.18985)
}
show("One path in one step", single)

plain = {**call, "method": "plain", "paths": size(1_000_000, 2000)}
results = {
    f"{normal}, {steps} step(s)": cells(mcx.price(**plain, normal=normal, steps=steps))
    for steps in (1, 189)
    for normal in ("box_muller", "inverse", "excel12")
}
show(f"The price, against the formula's {mcx.price(**call).closed_form:.6f}", results)

save(mcx.plot.paths(mcx.simulate(**call, paths=size(10_000, 100)), expiry=0.75), "paths")
