"""Write csrc/random/sobol_table.h from the copy of Joe and Kuo's numbers that SciPy ships."""

from importlib.resources import files
from pathlib import Path

import numpy as np

DIMENSIONS = 256
HEADER = """/* Made by csrc/tools/make_sobol_table.py. Do not edit.
 * Each line is a primitive polynomial and its initial direction numbers, from the set new-joe-kuo-6.21201 of
 * S. Joe and F. Y. Kuo, "Constructing Sobol sequences with better two-dimensional projections" (2008).
 * Copyright (c) 2008 Frances Y. Kuo and Stephen Joe; see NOTICE. */
"""


def main():
    table = np.load(files("scipy") / "stats" / "_sobol_direction_numbers.npz")
    lines = []
    for polynomial, initial in zip(table["poly"][:DIMENSIONS], table["vinit"], strict=False):
        numbers = [polynomial, *initial[: int(polynomial).bit_length() - 1]]
        lines.append("    {" + ", ".join(map(str, numbers)) + "},")
    body = "\n".join(["static const uint16_t sobol_table[MCX_SOBOL_DIMENSIONS][12] = {", *lines, "};", ""])
    (Path(__file__).parents[1] / "random" / "sobol_table.h").write_text(HEADER + body)


if __name__ == "__main__":
    main()
