"""Payoffs and a model written as formulas, against the built-in ones: CPU time for the same plain paths."""

import sys
import time

import mcx

MARKET = {"spot": 100, "strike": 100, "expiry": 1, "rate": 0.05, "vol": 0.2}
RUN = {"method": "plain", "paths": 2**17, "threads": 1}
DATES = 252
REPEATS = 7
MOST_ASIAN_RATIO = 1.5

ASIAN = {"product": "asian", "type": "call", "fixings": DATES}
BARRIER = {
    "product": "barrier",
    "type": "call",
    "barrier_type": "up-and-out",
    "barrier": 130,
    "fixings": DATES,
}
PAIRS = {
    "Asian call": (ASIAN, {"payoff": "MAX(AVERAGE(S) - strike, 0)", "fixings": DATES}),
    "up-and-out call": (
        BARRIER,
        {"payoff": "IF(MAX(S) < barrier, MAX(ST - strike, 0), 0)", "barrier": 130, "fixings": DATES},
    ),
    "Euler steps": (
        ASIAN | {"scheme": "euler", "steps": DATES},
        ASIAN | {"model": "ito", "drift": "rate * S", "diffusion": "vol * S", "steps": DATES},
    ),
}


def nanoseconds_a_step(trade):
    start = time.process_time()
    result = mcx.price(**MARKET, **RUN, **trade)
    return 1e9 * (time.process_time() - start) / (result.paths * DATES)


def main():
    print(f"{'ns a path and date':<20}{'built in':>10}{'formula':>10}{'ratio':>8}")
    ratios = {}
    for name, pair in PAIRS.items():
        # The two take turns, so that a busy moment falls on both.
        rounds = [[nanoseconds_a_step(trade) for trade in pair] for _ in range(REPEATS)]
        built_in, formula = map(min, zip(*rounds, strict=True))
        ratios[name] = formula / built_in
        print(f"{name:<20}{built_in:>10.2f}{formula:>10.2f}{ratios[name]:>8.2f}")
    if ratios["Asian call"] > MOST_ASIAN_RATIO:
        sys.exit(f"The Asian as a formula took over {MOST_ASIAN_RATIO} times as long as the built-in one.")


if __name__ == "__main__":
    main()
