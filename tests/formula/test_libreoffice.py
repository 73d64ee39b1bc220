"""Generated formulas, worked out by LibreOffice on the same numbers."""

import csv
import os
import shutil
import subprocess

import numpy as np
import pytest
import xlsxwriter
from support import formula_oracle as oracle

from mcx._formula.compiler import compile_payoff
from mcx._trades.notes import TradeError

FORMULAS = int(os.environ.get("MCX_LIBREOFFICE_FORMULAS", "0"))
PATHS = 4


def write_workbook(file, texts, paths):
    """A sheet for each path, with the formulas' names defined on it, and one that gathers the values."""
    with xlsxwriter.Workbook(file) as workbook:
        gathered = workbook.add_worksheet("values")
        precise = workbook.add_format({"num_format": "0.00000000000000E+00"})
        for number, path in enumerate(paths):
            title = f"path_{number}"
            sheet = workbook.add_worksheet(title)
            names = {
                "S": path,
                "ST": path[-1],
                "spot": oracle.SPOT,
                "t": oracle.TIMES,
                "DF": oracle.DISCOUNTS,
            }
            for letter, (name, values) in zip("BCDEFGHIJ", (names | oracle.COLUMNS).items(), strict=True):
                sheet.write_column(f"{letter}1", np.atleast_1d(values))
                cells = f"${letter}$1" + (f":${letter}${len(values)}" if np.ndim(values) else "")
                workbook.define_name(f"{title}!{name}", f"={title}!{cells}")
            for row, text in enumerate(texts):
                # S0 looks too much like a cell to be a name.
                sheet.write_array_formula(row, 0, row, 0, "=" + text.replace("S0", "spot"), None, "")
                gathered.write_formula(row, number, f'=IFERROR({title}!A{row + 1}+0,"nan")', precise, "")


def libreoffice_values(texts, paths, folder):
    write_workbook(folder / "formulas.xlsx", texts, paths)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "csv", "formulas.xlsx"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=600)
    with open(folder / "formulas.csv", newline="") as file:
        return np.array(list(csv.reader(file)), dtype=float)


def machine_values(text, paths):
    try:
        return compile_payoff(text, oracle.DATES, 1, oracle.ROW).evaluate(paths)
    except TradeError:
        return np.full(len(paths), np.nan)


@pytest.mark.skipif(not FORMULAS, reason="slow: run `make compare-formulas`")
def test_generated_formulas_have_libreoffices_values(tmp_path):
    assert shutil.which("soffice"), "install LibreOffice, and put soffice on the PATH"
    generator, paths = oracle.Generator(seed=7, classic=True), oracle.sample_paths(PATHS, seed=7)
    texts = [generator.formula().text for _ in range(FORMULAS)]
    expected = libreoffice_values(texts, paths, tmp_path)
    found = np.array([machine_values(text, paths) for text in texts])

    agree = np.isclose(found, expected, rtol=1e-9, atol=1e-9, equal_nan=True).all(axis=1)
    assert np.isfinite(expected).mean() > 0.7
    assert not [f"{texts[row]}: {found[row]}, not {expected[row]}" for row in np.flatnonzero(~agree)]
