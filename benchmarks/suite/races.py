"""CPU time, on one thread, to a standard error of 0.01% of the price."""

import statistics
import time
from itertools import product
from typing import NamedTuple

from peers.trades import RACES, TOLERANCE

import mcx
from suite.report import Section, Target, duration, figure, table
from suite.timing import ask_peer

PEERS = {
    "quantlib": "QuantLib",
    "financepy": "FinancePy",
    "pyfeng": "PyFENG",
    "numba": "Numba",
    "scipy": "NumPy + SciPy",
}
_LEAD_OVER_ALL = 10
# A lead under this is measured again.
_CLOSE, _REMATCHES = 25, 3
_LEAD_OVER_QUANTLIB = {"Asian": 2000, "barrier": 5000, "Heston": 10_000, "Bermudan": 2000}


class Result(NamedTuple):
    who: str
    race: str
    method: str
    # How its error was found: the name of a function in peers/contest.py.
    judge: str
    seconds: float
    scaled: bool
    price: float
    error: float

    @property
    def is_right(self):
        truth = RACES[self.race].price
        return abs(self.price - truth) <= 4 * self.error + TOLERANCE * truth


def measure(quick):
    budget = 0.3 if quick else 2.0
    results, versions = [_our_result(race, 3 if quick else 9, budget) for race in RACES], []
    for peer, name in PEERS.items():
        if answer := ask_peer(peer, "races", budget):
            results += [Result(name, *finding) for finding in answer["findings"]]
            versions.append(f"{name.split()[-1]} {answer['version']}")
    results = results if quick else _after_rematches(results, budget)
    rows, targets = [], []
    for race in RACES:
        ours, *others = (result for result in results if result.race == race)
        others.sort(key=lambda result: (result.judge == "exact", result.seconds))
        rows += [_row(result, ours) for result in (ours, *others)]
        targets += _targets(ours, others)
    wrong = sum(not result.is_right for result in results if result.who == "mcx")
    targets.append(Target("races in which mcx misses the true price", wrong, most=0))
    header = ["trade", "who", "method", "time", "against mcx", "its error from", "price"]
    return Section([table(header, rows), f"Peers: {', '.join(versions)}."], targets, results)


def _after_rematches(results, budget):
    """In a close race, mcx and the peer run again in turn. Each keeps its best time, so that a slow spell of the
    machine counts against neither."""
    best = {result[:3]: result for result in results}
    ours = {result.race: result.seconds for result in results if result.who == "mcx"}
    for _, (peer, name) in product(range(_REMATCHES), PEERS.items()):
        own = [result for result in results if result.who == name and result.judge != "exact"]
        for race in sorted({result.race for result in own if result.seconds < _CLOSE * ours[result.race]}):
            theirs = [Result(name, *found) for found in ask_peer(peer, "races", budget, race)["findings"]]
            for result in (*theirs, _our_result(race, 9, budget / 2)):
                key = result[:3]
                best[key] = min(best[key], result, key=lambda result: result.seconds)
    return list(best.values())


def _our_result(race, least_seeds, budget):
    """The median over as many seeds as fit in the time that a peer gets."""

    def run(seed):
        start = time.process_time()
        result = mcx.price(**RACES[race].trade, rel_tolerance=TOLERANCE, threads=1, seed=seed)
        return time.process_time() - start, result

    # The first call loads modules and fills caches.
    run(0)
    runs, end = [], time.process_time() + budget
    while len(runs) < least_seeds or time.process_time() < end:
        runs.append(run(1 + len(runs)))
    (times, results), seeds = zip(*runs, strict=True), len(runs)
    price, error = statistics.mean(r.price for r in results), max(r.std_error for r in results) / seeds**0.5
    return Result("mcx", race, results[0].method, "reported", statistics.median(times), False, price, error)


def _row(result, ours):
    source = {"reported": "itself", "repeated": "32 seeds", "exact": "no simulation"}.get(
        result.judge, "the truth"
    )
    miss = result.price / RACES[result.race].price - 1
    return [
        result.race if result is ours else "",
        result.who,
        result.method,
        duration(result.seconds) + " (scaled)" * result.scaled,
        "" if result is ours else f"{figure(result.seconds / ours.seconds)}x",
        source,
        "right" if result.is_right else f"off by {miss:.3%}",
    ]


def _targets(ours, others):
    simulations = [result for result in others if result.judge != "exact"]
    if simulations:
        what = f"{ours.race}: lead over the best other simulation ({simulations[0].who})"
        yield Target(what, simulations[0].seconds / ours.seconds, _LEAD_OVER_ALL)
    if ours.race in _LEAD_OVER_QUANTLIB:
        leads = [
            r.seconds / ours.seconds for r in simulations if (r.who, r.judge) == ("QuantLib", "reported")
        ]
        what = f"{ours.race}: lead over QuantLib's engine that reports an error"
        yield Target(what, min(leads, default=None), _LEAD_OVER_QUANTLIB[ours.race])
