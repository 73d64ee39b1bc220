"""Finds a peer's CPU time to the tolerance from short runs. A peer's script prints its findings as JSON.

`run(paths, seed)` prices the race's trade. How its error is found depends on what it can tell.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from trades import RACES, TOLERANCE

_FEWEST_PATHS, _MOST_PATHS = 64, 2**21


class Finding(NamedTuple):
    seconds: float
    scaled: bool
    price: float
    # Of that price, which is the mean of the runs made.
    error: float


class Entry(NamedTuple):
    race: str
    method: str
    judge: Callable[..., Finding]
    run: Callable


def timed(function, *arguments):
    start = time.process_time()
    result = function(*arguments)
    return result, time.process_time() - start


def reported(run, truth, budget):
    """Pseudo-random, returning (price, error). Only the cost that grows with the paths is scaled."""
    paths, fixed = 4096, timed(run, _FEWEST_PATHS, 1)[1]
    while True:
        (price, error), seconds = timed(run, paths, 1)
        if seconds - fixed > budget / 4 or paths >= _MOST_PATHS:
            scale = (error / (TOLERANCE * truth)) ** 2
            return Finding(fixed + (seconds - fixed) * scale, True, price, error)
        paths *= 2


def repeated(run, truth, budget, seeds=32):
    """Pseudo-random, returning only a price. Its error is the spread over seeds."""
    paths = 1024
    while timed(run, paths, 1)[1] < budget / seeds / 2 and paths < _MOST_PATHS:
        paths *= 2
    prices, seconds = zip(*(timed(run, paths, seed) for seed in range(1, seeds + 1)), strict=True)
    spread = np.std(prices, ddof=1)
    scale = (spread / (TOLERANCE * truth)) ** 2
    return Finding(np.median(seconds) * scale, True, np.mean(prices), spread / seeds**0.5)


def scrambled(run, truth, budget, seeds=8):
    """Quasi-random, returning only a price. It is judged by its true error, and pays for one run at that error."""
    errors, costs = [], []
    for doubling in range(15):
        runs = [timed(run, 2 * _FEWEST_PATHS << doubling, seed) for seed in range(1, seeds + 1)]
        prices, seconds = map(np.array, zip(*runs, strict=True))
        errors.append(np.sqrt(np.mean((prices - truth) ** 2)) / (TOLERANCE * truth))
        costs.append(np.median(seconds))
        # A single sequence's error passes through 0 by luck, so it must stay under the tolerance.
        steady = 2 if seeds > 1 else 3
        if len(errors) >= steady and max(errors[-steady:]) <= 1:
            return Finding(costs[-steady], False, prices.mean(), TOLERANCE * truth)
        if seconds.sum() > budget / 2 and len(errors) >= 4:
            break
    rate = np.clip(-np.polyfit(np.arange(len(errors)), np.log2(errors), 1)[0], 0.5, 1)
    last = np.sqrt(np.mean((errors[-3:] * 2 ** (-rate * np.arange(2, -1, -1))) ** 2))
    # The smallest run is nearly all set-up, which does not grow with the paths.
    seconds = costs[0] + (costs[-1] - costs[0]) * last ** (1 / rate)
    return Finding(seconds, True, prices.mean(), last * TOLERANCE * truth / seeds**0.5)


def unscrambled(run, truth, budget):
    return scrambled(run, truth, 2 * budget, seeds=1)


def exact(run, truth, budget):
    """No simulation: a formula or a PDE."""
    price, once = timed(run, 0, 0)
    repeats = int(min(max(budget / 10 / max(once, 1e-6), 1), 1000))
    return Finding(timed(lambda: [run(0, 0) for _ in range(repeats)])[1] / repeats, False, price, 0.0)


def compete(version, entries, plain_asian=None):
    """`plain_asian(paths)` runs a plain Asian call of 252 fixings, for the cost of a step."""
    task, budget = sys.argv[1], float(sys.argv[2])
    if task == "step":
        paths = 256
        plain_asian(paths)
        while timed(plain_asian, paths)[1] < budget / 8:
            paths *= 2
        print(json.dumps(min(timed(plain_asian, paths)[1] for _ in range(3)) / (252 * paths)))
        return
    findings = []
    for entry in (entry for entry in entries if entry.race in (sys.argv[3:] or RACES)):
        # Compiling and loading are not counted.
        entry.run(2 * _FEWEST_PATHS, 1)
        finding = entry.judge(entry.run, RACES[entry.race].price, budget)
        findings.append([entry.race, entry.method, entry.judge.__name__, *finding])
    print(json.dumps({"version": version, "findings": findings}))
