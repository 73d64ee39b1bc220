"""Measures mcx beside its peers, and says of each target whether it is met. Use a quiet machine."""

import argparse
import time

from suite import books, cluster, costs, page, races, steps
from suite.report import targets_table

PARTS = {
    "steps": steps.measure,
    "asian": steps.measure_against_peers,
    "races": races.measure,
    "threads": books.measure_threads,
    "frame": books.measure_frame,
    "workbook": costs.measure_workbook,
    "memory": costs.measure_memory,
    "formulas": costs.measure_formulas,
    "greeks": costs.measure_greeks,
    "start-up": costs.measure_start_up,
    "cluster": cluster.measure,
}


def read_arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--quick", action="store_true", help="shorter runs, and rougher figures")
    parser.add_argument("--write", action="store_true", help="put the tables and the chart into the manual")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(sorted(unknown))}: choose from {', '.join(PARTS)}")
    return arguments


def main():
    arguments, targets = read_arguments(), []
    print(page.machine())
    for part in arguments.parts or PARTS:
        start = time.perf_counter()
        section = PARTS[part](arguments.quick)
        print(f"\n## {part} ({time.perf_counter() - start:.0f} s)\n\n{section.markdown()}", flush=True)
        targets += section.targets
        if arguments.write:
            page.write("machine", page.machine())
            page.write(part, section.markdown())
            if section.results:
                page.draw(section.results)
    unmet = [target for target in targets if target.verdict != "met"]
    print(f"\n{len(targets) - len(unmet)} of {len(targets)} targets met.")
    if unmet:
        print(f"\n{targets_table(unmet)}")


if __name__ == "__main__":
    main()
