"""The price with all five Greeks, against the price alone: CPU time at equal paths."""

import sys
import time

import mcx

CALL = {"type": "call", "spot": 100, "strike": 100, "expiry": 1, "rate": 0.05, "vol": 0.2, "fixings": 252}
RUN = {"paths": 2**17, "threads": 1}
REPEATS = 5
MOST_RATIO = 4.0

TRADES = {
    "Asian call": {"product": "asian"},
    "up-and-out call": {"product": "barrier", "barrier_type": "up-and-out", "barrier": 130},
    "down-and-out call": {"product": "barrier", "barrier_type": "down-and-out", "barrier": 90},
}


def seconds(trade, greeks):
    start = time.process_time()
    mcx.price(**CALL, **RUN, **trade, greeks=greeks)
    return time.process_time() - start


def main():
    print("| trade | price, ms | with Greeks, ms | ratio |\n|---|---|---|---|")
    misses = 0
    for name, trade in TRADES.items():
        # Taken in turns, so that a busy spell slows both alike.
        pairs = [(seconds(trade, False), seconds(trade, True)) for _ in range(REPEATS)]
        alone, together = map(min, zip(*pairs, strict=True))
        print(f"| {name} | {1e3 * alone:.0f} | {1e3 * together:.0f} | {together / alone:.1f} |")
        misses += together > MOST_RATIO * alone
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
