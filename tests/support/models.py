"""One trade's worth of parameters for each model."""

MARKET = {"spot": 100, "expiry": 1, "rate": 0.05, "dividend_yield": 0.01}
CALL = {"type": "call", "strike": 100}
VARIANCE = {"v0": 0.04, "kappa": 1.5, "theta": 0.04, "vol_of_vol": 0.5, "rho": -0.7}
JUMPS = {"jump_intensity": 0.8, "jump_mean": -0.1, "jump_vol": 0.15}

HESTON = {"model": "heston", **VARIANCE}
FAR_FROM_FELLER = {**HESTON, "kappa": 0.5, "vol_of_vol": 1.0}
BATES = {"model": "bates", **VARIANCE, **JUMPS}
MERTON = {"model": "merton", "vol": 0.2, **JUMPS}
CEV = {"model": "cev", "vol": 2.0, "beta": 0.5}
SABR = {"model": "sabr", "vol": 2.0, "beta": 0.5, "vol_of_vol": 0.6, "rho": -0.4}
LOGNORMAL_SABR = {**SABR, "vol": 0.2, "beta": 1}
GARCH = {
    "model": "garch",
    "vol": 0.2,
    "garch_omega": 4e-6,
    "garch_alpha": 0.08,
    "garch_beta": 0.89,
    "garch_lambda": 0.3,
}
OU = {"model": "ou", "vol": 20, "kappa": 2, "theta": 105, "dividend_yield": 0}

RISK_NEUTRAL = {
    "heston": HESTON,
    "heston far from Feller": FAR_FROM_FELLER,
    "heston by euler": {**HESTON, "scheme": "euler"},
    "heston by milstein": {**HESTON, "scheme": "milstein"},
    "bates": BATES,
    "merton": MERTON,
    "cev": CEV,
    "sabr": SABR,
    "lognormal sabr": LOGNORMAL_SABR,
    "garch": GARCH,
}
