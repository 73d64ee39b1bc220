"""Whole books: the second thread, and the cost of a row."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pandas as pd

import mcx
from mcx._engine.workers import usable_cores
from suite.report import Section, Target, duration, table
from suite.steps import DATES, MODELS, PLAIN_ASIAN, kernel, plain_step
from suite.timing import best_of, seconds

_GAIN = 1.8
# Each kind of trade, and how many of it there are in a hundred.
_MIX = [
    (35, {}),
    (5, {"product": "digital"}),
    (15, {"product": "asian", "fixings": "daily"}),
    (10, {"product": "barrier", "barrier_type": "up-and-out", "barrier": 150.0, "fixings": "daily"}),
    (5, {"product": "barrier", "barrier_type": "down-and-out", "barrier": 75.0}),
    (5, {"product": "lookback", "fixings": "weekly"}),
    (8, {"product": "basket", "spot": "100;95;105;100", "correlation": 0.4}),
    (7, {"model": "heston", **MODELS["heston"]}),
    (5, {"product": "bermudan", "type": "put", "exercises": "monthly"}),
    (5, {"product": "formula", "type": None, "payoff": "MAX(MAX(S) - strike, 0)", "fixings": 12}),
]


def europeans(rows):
    random = np.random.default_rng(0)
    return pd.DataFrame(
        {
            "id": [f"T{number}" for number in range(rows)],
            "type": random.choice(["call", "put"], rows),
            "spot": 100.0,
            "strike": random.uniform(80, 120, rows).round(1),
            "expiry": random.uniform(0.25, 2, rows).round(3),
            "rate": 0.04,
            "vol": random.uniform(0.15, 0.4, rows).round(3),
        }
    )


def mixed_book(rows):
    kinds = [terms for share, terms in _MIX for _ in range(share)]
    # A stride that is prime to 100 shuffles the kinds and keeps their shares.
    return pd.DataFrame(
        [row | kinds[37 * n % 100] for n, row in enumerate(europeans(rows).to_dict("records"))]
    )


def _price(book, threads, executor=None):
    assert (book.mc.price(threads=threads, executor=executor, progress=False).mc_status != "error").all()


def _spin(call, calls):
    for _ in range(calls):
        call()


def _on_two_processes(book):
    """Two processes that share nothing and stay in C show the most that a second thread could give here."""
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:

        def spin(processes):
            list(pool.map(partial(_spin, kernel()), [len(book) // 5] * processes))

        _price(book[:200], 1, pool)
        one, two = best_of(3, partial(spin, 1), partial(spin, 2), clock=time.perf_counter)
        pooled = seconds(partial(_price, book, 1, pool), time.perf_counter)
    return pooled, 2 * one / two


def _cores_busy(book):
    """On two threads. Unlike the gain, it does not depend on how far the two cores slow each other."""
    start = time.process_time()
    wall = seconds(partial(_price, book, 2), time.perf_counter)
    return (time.process_time() - start) / wall


def measure_threads(quick):
    size, repeats = (100, 1) if quick else (1000, 3)
    few = mixed_book(size // 10)
    _price(few, 1)
    paths = int(3 * seconds(partial(_price, few, 1)) / (plain_step() * DATES))
    large = pd.DataFrame([PLAIN_ASIAN | {"paths": paths}])
    mixed = f"a mixed book of {size:,}"
    books = {
        "one plain Asian": large.assign(paths=paths // 2),
        mixed: mixed_book(size),
        f"{len(few)} mixed rows, and one with 3/4 of the work": pd.concat([few, large], ignore_index=True),
    }
    rows, targets, alone = [], [], {}
    for name, book in books.items():
        one, two = best_of(
            repeats, partial(_price, book, 1), partial(_price, book, 2), clock=time.perf_counter
        )
        alone[name] = one
        rows.append([name, duration(one), duration(two), one / two, _cores_busy(book)])
        targets.append(Target(f"second thread: {name}", one / two if usable_cores() > 1 else None, _GAIN))
    pooled, limit = _on_two_processes(books[mixed])
    rows.append([f"{mixed}, on a running process pool", "", duration(pooled), alone[mixed] / pooled, ""])
    rows.append(["the machine's limit: two processes in C", "", "", limit, ""])
    return Section([table(["wall time", "one core", "two cores", "gain", "cores busy"], rows)], targets)


def measure_frame(quick):
    frame = europeans(10_000 if quick else 100_000)
    mcx.price(**frame.iloc[0])
    cost = best_of(2, partial(_price, frame, 1))[0] / len(frame)
    text = (
        f"A frame of {len(frame):,} Europeans at default settings takes {duration(cost)} a row on one thread."
    )
    return Section(
        [text], [Target("a European row, parsing included, in plain steps", cost / plain_step(), most=25_000)]
    )
