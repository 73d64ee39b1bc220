"""The overhead of a task on loopback, and the size of job at which 100 workers would pay."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import distributed
from peers.trades import CALL

import mcx
from mcx._engine.cluster.executors import open_backend
from mcx._engine.cluster.workers import ClusterWorkers
from suite.report import Section, duration, table
from suite.steps import kernel
from suite.timing import best_of

_WORKERS = 100
_TASKS = 2 * _WORKERS
_EFFICIENCY = 0.8


def _row(name, executor, tasks):
    whole = kernel()
    # A real job's message and reply, with one path's work.
    task = partial(whole.func, *whole.args[:-1], 1)
    tiny_run = partial(mcx.price, **CALL, product="asian", fixings=2, executor=executor)
    fixed = best_of(5, tiny_run, clock=time.perf_counter)[0]
    with open_backend(executor) as backend, ClusterWorkers(backend) as cluster:
        trip = best_of(20, lambda: list(cluster.send(iter([task]))), clock=time.perf_counter)[0]
        # Dask's scheduler is in this process, so this is all that more workers would not share.
        each = best_of(2, lambda: list(cluster.send(iter([task] * tasks))))[0] / tasks
    overhead = fixed + _TASKS * each
    even, efficient = overhead / (1 - 1 / _WORKERS), _WORKERS * overhead * _EFFICIENCY / (1 - _EFFICIENCY)
    return [name, *map(duration, (each, trip, fixed, even, efficient))]


def measure(quick):
    tasks = 50 if quick else 300
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        rows = [_row("process pool", pool, tasks)]
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        distributed.Client(cluster) as client,
    ):
        rows.append(_row(f"Dask {distributed.__version__}", client, tasks))
    header = ["executor", "CPU a task", "round trip", "smallest run"]
    return Section([table([*header, "100 workers beat one core from", "and are 80% busy from"], rows)])
