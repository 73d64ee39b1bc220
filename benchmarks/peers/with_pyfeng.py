"""PyFENG's Monte Carlo models. None reports an error."""

from importlib.metadata import version

import numpy as np
import pyfeng
from contest import Entry, compete, repeated
from trades import (
    BASKET_ASSETS,
    BASKET_CORRELATION,
    BASKET_EXPIRY,
    BASKET_VOL,
    HESTON,
    HESTON_STEPS,
    RATE,
    SPOT,
    STRIKE,
)


def basket(paths, seed):
    each = np.ones(BASKET_ASSETS)
    model = pyfeng.BsmBasketMc(BASKET_VOL * each, rho=BASKET_CORRELATION).configure(
        n_path=paths, rn_seed=seed
    )
    return float(model.price(STRIKE, SPOT * each, BASKET_EXPIRY))


def heston(paths, seed):
    v0, kappa, theta, vol_of_vol, rho = HESTON.values()
    model = pyfeng.HestonMcAndersen2008(v0, vol_of_vol, rho, kappa, theta, intr=RATE)
    return float(model.configure(n_path=paths, dt=1 / HESTON_STEPS, rn_seed=seed).price(STRIKE, SPOT, 1.0))


ENTRIES = [
    Entry("basket", "antithetic, control", repeated, basket),
    Entry("Heston", "antithetic, conditional QE", repeated, heston),
]

if __name__ == "__main__":
    compete(version("pyfeng"), ENTRIES)
