"""What memory, a workbook, formulas, Greeks and start-up cost."""

import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial

import formula
import workbook
from peers.trades import CALL, RACES

import mcx
from suite.report import Section, Target, duration, table
from suite.timing import ROOT, ask, best_of

_PEAK = f"""
import resource, sys, mcx
mcx.price(**{CALL}, method="plain", paths=int(sys.argv[1]))
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
if sys.platform == "linux":  # where that figure is in kilobytes, and includes the parent's peak
    peak = int(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0]) / 2**10
print(peak)
"""


def measure_memory(quick):
    peaks = {paths: ask("-c", _PEAK, paths) for paths in (10**5, 10**8 if quick else 10**9)}
    few, many = peaks.values()
    rows = [[f"{paths:,}", peak] for paths, peak in peaks.items()]
    return Section(
        [table(["paths of a European", "peak MB"], rows)],
        [Target("growth of peak memory", many / few, most=1.02)],
    )


def measure_workbook(quick):
    found = workbook.measure(5000 if quick else workbook.ROWS)
    costs = {
        f"mcx reads, prices and writes {found.rows:,} Europeans": found.mcx,
        "pandas only reads and writes them": found.pandas,
        f"mcx on {found.rows // 10:,}": found.tenth,
    }
    rows = [
        [name, duration(c.seconds), duration(c.cpu_seconds), c.peak_megabytes] for name, c in costs.items()
    ]
    targets = [
        Target("workbook: speed against pandas, in CPU time", found.speed_up, 1),
        Target("workbook: peak MB", found.mcx.peak_megabytes, most=workbook.MAX_MEGABYTES),
        Target("workbook: cost of ten times the rows", found.growth, most=workbook.MAX_GROWTH),
    ]
    return Section([table(["workbook", "wall", "CPU", "peak MB"], rows)], targets)


def measure_formulas(quick):
    rows = []
    for name, pair in formula.PAIRS.items():
        rounds = [list(map(formula.nanoseconds_a_step, pair)) for _ in range(2 if quick else 5)]
        built_in, written = map(min, zip(*rounds, strict=True))
        rows.append([name, built_in, written, written / built_in])
    target = Target(
        "the Asian as a formula, against the built-in", rows[0][-1], most=formula.MOST_ASIAN_RATIO
    )
    return Section([table(["ns a path and date", "built in", "formula", "ratio"], rows)], [target])


def measure_greeks(quick):
    rows, targets = [], []
    for race in ("Asian", "barrier"):
        price = partial(mcx.price, **RACES[race].trade, paths=2**15 if quick else 2**17, threads=1)
        alone, with_greeks = best_of(3, price, partial(price, greeks=True))
        rows.append([race, duration(alone), duration(with_greeks)])
        targets.append(Target(f"{race}: five Greeks, against the price alone", with_greeks / alone, most=4))
    return Section([table(["at equal paths", "price", "price and five Greeks"], rows)], targets)


def measure_start_up(quick):
    with tempfile.TemporaryDirectory() as folder:
        demo = shutil.copy(ROOT / "workbooks" / "trades.xlsx", folder)
        commands = {
            '`python -c "import pandas, scipy.special"`': ["-c", "import pandas, scipy.special"],
            "`mcx price trades.xlsx`": ["-m", "mcx", "price", demo],
            "`mcx --help`": ["-m", "mcx", "--help"],
        }
        works = [
            partial(subprocess.run, [sys.executable, *command], check=True, capture_output=True)
            for command in commands.values()
        ]
        times = best_of(2 if quick else 5, *works, clock=time.perf_counter)
    rows = [[name, duration(taken)] for name, taken in zip(commands, times, strict=True)]
    target = Target("the demo, against importing pandas and SciPy", times[1] / times[0], most=3)
    return Section([table(["command", "wall time"], rows)], [target])
