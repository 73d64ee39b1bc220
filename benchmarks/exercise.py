"""The time to 0.01% on Longstaff and Schwartz's 50-date put, against QuantLib's Monte Carlo engine, on one thread."""

import time

import QuantLib as ql

import mcx

PUT = {"type": "put", "spot": 36, "strike": 40, "rate": 0.06, "vol": 0.2, "expiry": 1}
DATES, PRICE, TOLERANCE = 50, 4.477811, 1e-4
SEEDS = 8


def mcx_seconds() -> float:
    """Training and the estimate of the bias included."""
    mcx.price(**PUT)
    start = time.process_time()
    for seed in range(SEEDS):
        result = mcx.price(
            **PUT, product="bermudan", exercises=DATES, rel_tolerance=TOLERANCE, threads=1, seed=seed
        )
        if abs(result.price - PRICE) > 4.5 * result.std_error + result.bias + 5e-5:
            raise SystemExit(f"mcx misses {PRICE}:\n{result}")
    return (time.process_time() - start) / SEEDS


def quantlib_seconds() -> float:
    """Scaled from a short antithetic run, since the error falls as the root of the time."""
    today, days = ql.Date(1, 1, 2021), ql.Actual365Fixed()
    ql.Settings.instance().evaluationDate = today
    process = ql.BlackScholesProcess(
        ql.QuoteHandle(ql.SimpleQuote(PUT["spot"])),
        ql.YieldTermStructureHandle(ql.FlatForward(today, PUT["rate"], days)),
        ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), PUT["vol"], days)),
    )
    payoff = ql.PlainVanillaPayoff(ql.Option.Put, PUT["strike"])
    option = ql.VanillaOption(payoff, ql.AmericanExercise(today, today + 365))
    sizes = {"timeSteps": DATES, "requiredSamples": 40_000, "nCalibrationSamples": 1024}
    option.setPricingEngine(
        ql.MCAmericanEngine(process, "pseudorandom", antitheticVariate=True, seed=1, **sizes)
    )
    start = time.process_time()
    error = option.errorEstimate()
    return (time.process_time() - start) * (error / (TOLERANCE * PRICE)) ** 2


if __name__ == "__main__":
    ours, theirs = mcx_seconds(), quantlib_seconds()
    print(f"mcx {ours:.3f} s, QuantLib {theirs:,.0f} s: {theirs / ours:,.0f} times as fast")
