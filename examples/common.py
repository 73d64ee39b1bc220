"""What the examples share: their command line, their tables and their figures."""

import argparse
from pathlib import Path

import pandas as pd
from matplotlib import pyplot

parser = argparse.ArgumentParser(description="Prints an example's tables and saves its figures.")
parser.add_argument("--quick", action="store_true", help="run at small sizes")
parser.add_argument(
    "--output", type=Path, default=Path(__file__).with_name("output"), help="the figures' folder"
)
options = parser.parse_args()


def size(full, quick):
    return quick if options.quick else full


def show(title, rows):
    """Prints a frame, or a mapping from each row's name to its cells."""
    frame = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame.from_dict(rows, orient="index")
    text = frame.to_string(float_format="{:.7g}".format, index=rows is not frame)
    print(f"{title}\n{text}\n")


def cells(result):
    return {"price": result.price, "std_error": float(f"{result.std_error:.2g}"), "paths": result.paths}


def panels(columns):
    return pyplot.subplots(1, columns, figsize=(7.6, 3.6), layout="constrained")[1]


def save(ax, name):
    options.output.mkdir(parents=True, exist_ok=True)
    ax.figure.savefig(options.output / f"{name}.png", dpi=size(110, 30))
    pyplot.close(ax.figure)
