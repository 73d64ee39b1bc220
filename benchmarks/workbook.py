"""A large workbook read, priced and written by mcx, beside pandas reading and writing it with no pricing.

    python benchmarks/workbook.py [ROWS]

Each contender runs in a process of its own, so that its peak memory is its own. Needs Linux or macOS.
"""

import json
import subprocess
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xlsxwriter

ROWS = 100_000
MAX_MEGABYTES = 600
MAX_GROWTH = 12

# Imports are left out of the times: start-up would flatter the growth from the smaller workbook.
_CHILD = """
import json, resource, sys, time
source, output = sys.argv[1:]
{imports}
wall, cpu = time.perf_counter(), time.process_time()
{work}
wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
if sys.platform == "linux":  # where that figure is in kilobytes, and includes the parent's peak
    peak = int(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0]) / 2**10
print(json.dumps([wall, cpu, peak]))
"""
_MCX = _CHILD.format(
    imports="import mcx._engine.book, mcx._workbook",
    work="assert (mcx.price_workbook(source, output, progress=False).mc_status != 'error').all()",
)
_PANDAS = _CHILD.format(
    imports="import openpyxl, pandas, xlsxwriter",
    work="pandas.read_excel(source, engine='openpyxl').to_excel(output, index=False, engine='xlsxwriter')",
)


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_megabytes: float


class Figures(NamedTuple):
    rows: int
    mcx: Cost
    pandas: Cost
    # mcx on a tenth of the rows.
    tenth: Cost

    @property
    def speed_up(self) -> float:
        """In CPU time, so that mcx gains nothing from its threads."""
        return self.pandas.cpu_seconds / self.mcx.cpu_seconds

    @property
    def growth(self) -> float:
        return self.mcx.cpu_seconds / self.tenth.cpu_seconds


def write_book(path: Path, rows: int) -> Path:
    """Europeans in 15 columns, with the dates, percentages and shared text of a real book."""
    random, today = np.random.default_rng(0), date(2026, 1, 15)
    spots = random.uniform(20, 500, rows).round(2)

    def choose(*words: str) -> list[str]:
        return random.choice(words, rows).tolist()

    columns = {
        "Trade ID": [f"T{number:07d}" for number in range(rows)],
        "Desk": choose("Flow", "Exotics", "Index"),
        "Underlying": choose(*(f"STK{number}" for number in range(50))),
        "Product": ["European"] * rows,
        "Call/Put": choose("Call", "Put"),
        "Buy/Sell": choose("Buy", "Sell"),
        "Qty": random.integers(1, 500, rows).tolist(),
        "Multiplier": [100] * rows,
        "Spot": spots.tolist(),
        "Strike": (spots * random.uniform(0.8, 1.2, rows)).round().tolist(),
        "Valuation Date": [today] * rows,
        "Expiry": [today + timedelta(days) for days in random.integers(30, 730, rows).tolist()],
        "Rate": random.uniform(0.01, 0.05, rows).round(4).tolist(),
        "Div Yield": random.uniform(0, 0.03, rows).round(4).tolist(),
        "Vol": random.uniform(0.12, 0.5, rows).round(4).tolist(),
    }
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as workbook:
        sheet, percent = workbook.add_worksheet("Trades"), workbook.add_format({"num_format": "0.00%"})
        sheet.write_row(0, 0, list(columns))
        for position, (header, cells) in enumerate(columns.items()):
            sheet.write_column(
                1, position, cells, percent if header in ("Rate", "Div Yield", "Vol") else None
            )
    return path


def _cost(program: str, source: Path) -> Cost:
    command = [sys.executable, "-c", program, source, source.with_name("output.xlsx")]
    return Cost(*json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout))


def measure(rows: int = ROWS) -> Figures:
    with tempfile.TemporaryDirectory() as folder:
        book = write_book(Path(folder, "book.xlsx"), rows)
        tenth = write_book(Path(folder, "tenth.xlsx"), rows // 10)
        return Figures(rows, _cost(_MCX, book), _cost(_PANDAS, book), _cost(_MCX, tenth))


def main() -> None:
    figures = measure(int(sys.argv[1]) if sys.argv[1:] else ROWS)
    print(f"{'':44}{'seconds':>9}{'CPU':>9}{'peak MB':>9}")
    for label, cost in (
        (f"mcx reads, prices and writes {figures.rows:,} rows", figures.mcx),
        ("pandas reads and writes them", figures.pandas),
        (f"mcx on {figures.rows // 10:,} rows", figures.tenth),
    ):
        print(f"{label:44}{cost.seconds:9.2f}{cost.cpu_seconds:9.2f}{cost.peak_megabytes:9.0f}")
    peak = figures.mcx.peak_megabytes
    for claim, holds in (
        (f"{figures.speed_up:.1f}x the speed of pandas (target: over 1)", figures.speed_up > 1),
        (f"{peak:.0f} MB at the peak (target: under {MAX_MEGABYTES})", peak < MAX_MEGABYTES),
        (
            f"{figures.growth:.1f}x the time for 10x the rows (target: under {MAX_GROWTH})",
            figures.growth < MAX_GROWTH,
        ),
    ):
        print(f"{'met' if holds else 'MISSED'}: {claim}")


if __name__ == "__main__":
    main()
