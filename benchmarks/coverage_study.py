"""Do the error bars tell the truth? Prices each trade on many independent streams and counts.

python benchmarks/coverage_study.py [--streams N] [--only TEXT] [--write-docs]
"""

import argparse
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from coverage_trades import AUTOMATIC, EXPLICIT
from scipy.stats import t as student

import mcx

LEAST_COVERAGE = 0.93
ERROR_RATIOS = (0.8, 1.5)
DOCS_PAGE = Path(__file__).parents[1] / "docs" / "coverage.md"


class Finding(NamedTuple):
    covered: float
    warned: float
    # Runs that either covered the true value or warned.
    safe: float
    # The root mean square of the reported errors, over the true spread of the prices.
    ratio: float
    smallest_error: float
    method: str

    def holds(self, automatic):
        if not automatic:
            return self.safe >= LEAST_COVERAGE and self.smallest_error > 0
        low, high = ERROR_RATIOS
        return self.covered >= LEAST_COVERAGE and low <= self.ratio <= high and self.smallest_error > 0


def price_on_streams(case, streams, executor):
    terms = {name: value for name, value in case.terms.items() if value is not None}
    ids = pd.DataFrame({"id": [f"{case.name} {n}" for n in range(streams)]})
    priced = ids.mc.price(**terms, progress=False, executor=executor)
    if (priced.mc_status == "error").any():
        raise mcx.TradeError(f"{case.name}: {priced.mc_message.max()}")
    return priced


def true_greek(case):
    """By five-point differences of the closed form."""
    column, step = ("vol", 1e-3) if case.quantity == "vega" else ("spot", 0.1)
    terms = {**case.terms, "greeks": None}
    prices = [mcx.price(**{**terms, column: terms[column] + n * step}).closed_form for n in range(-2, 3)]
    if case.quantity == "gamma":
        return np.dot(prices, [-1, 16, -30, 16, -1]) / (12 * step**2)
    return np.dot(prices, [1, -8, 0, 8, -1]) / (12 * step)


def study(case, streams, executor=None):
    priced = price_on_streams(case, streams, executor)
    truth = priced.mc_closed_form if case.reference is None else case.reference
    if case.quantity == "price":
        values, errors = priced.mc_price, priced.mc_std_error
        covered = (priced.mc_ci_low <= truth) & (truth <= priced.mc_ci_high)
    else:
        values, errors = priced[f"mc_{case.quantity}"], priced[f"mc_{case.quantity}_error"]
        covered = (values - true_greek(case)).abs() <= student.ppf(0.975, 31) * errors
    warned = priced.mc_status == "warning"
    ratio = np.sqrt((errors**2).mean()) / (values.std() or np.nan)
    method = priced.mc_method.mode()[0]
    return Finding(covered.mean(), warned.mean(), (covered | warned).mean(), ratio, errors.min(), method)


def table_row(case, found, automatic):
    name = case.name if case.quantity == "price" else f"{case.name}: {case.quantity}"
    ratio = f"{found.ratio:.2f}" if found.ratio <= 10 else "over 10"
    cells = [
        name,
        f"`{found.method}`",
        f"{found.covered:.1%}",
        ratio,
        f"{found.warned:.1%}",
    ]
    return "| " + " | ".join(cells if automatic else [*cells, f"{found.safe:.1%}"]) + " |"


def write_table(name, rows):
    """Replaces the body of the table that follows the marker."""
    pattern = rf"(<!-- {name} -->\n\|.*\n\|.*\n)(\|.*\n)*"
    text = re.sub(pattern, lambda match: match[1] + "\n".join(rows) + "\n", DOCS_PAGE.read_text())
    DOCS_PAGE.write_text(text)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--streams", type=int, default=1000)
    parser.add_argument(
        "--only", default="", help="a pattern for the cases' names; `auto` or `explicit` for a table"
    )
    parser.add_argument("--write-docs", action="store_true")
    options = parser.parse_args()
    # Small rows are mostly planning, which holds the GIL.
    with ProcessPoolExecutor() as executor:
        return run(options, executor)


def run(options, executor):
    misses = 0
    for name, cases in (("auto", AUTOMATIC), ("explicit", EXPLICIT)):
        rows = []
        for case in (case for case in cases if re.search(options.only, f"{name} {case.name}")):
            found = study(case, options.streams, executor)
            rows.append(table_row(case, found, name == "auto"))
            misses += not found.holds(name == "auto")
            print(rows[-1], "" if found.holds(name == "auto") else "MISSED", flush=True)
        if options.write_docs and len(rows) == len(cases):
            write_table(name, rows)
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
