"""Files that a release wrote must open in every later one. data/make_released.py keeps them."""

from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import mcx
from mcx._trades.columns import GREEKS

RELEASES = sorted((Path(__file__).parent / "data").glob("released-*"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def read(path):
    return pd.read_csv(path) if path.suffix == ".csv" else pd.read_excel(path, "Trades", engine="openpyxl")


def numbers(column):
    """A cell holds one number, or one for each asset."""
    return np.array([float(part) for cell in column.dropna() for part in str(cell).split(";")])


def assert_within_errors(old, new, value, error, bias):
    assert old[value].isna().equals(new[value].isna())
    allowed = 5 * np.hypot(numbers(old[error]), numbers(new[error])) + bias + 1e-9
    np.testing.assert_array_less(abs(numbers(old[value]) - numbers(new[value])), allowed, value)


def test_the_first_release_is_kept():
    assert RELEASES[0].name == "released-0.1.0"


@each_release
@pytest.mark.parametrize("name", ["book.xlsx", "book.csv"])
def test_a_priced_file_is_priced_again_where_it_stands_within_its_errors(release, name, tmp_path):
    mcx.price_workbook(release / name, output=tmp_path / name)
    old, new = read(release / name), read(tmp_path / name)
    assert list(new.columns) == list(old.columns)
    pd.testing.assert_frame_equal(new.filter(regex="^(?!mc_)"), old.filter(regex="^(?!mc_)"))
    assert new.mc_status.equals(old.mc_status)
    assert_within_errors(old, new, "mc_price", "mc_std_error", numbers(old.mc_bias + new.mc_bias))
    assert_within_errors(old, new, "mc_upper_bound", "mc_upper_bound_error", 0.01)
    for greek in GREEKS:
        assert_within_errors(
            old, new, f"mc_{greek}", f"mc_{greek}_error", 0.01 * abs(numbers(old[f"mc_{greek}"]))
        )


@each_release
def test_the_summary_sheet_is_replaced_and_the_settings_are_kept(release, tmp_path):
    mcx.price_workbook(release / "book.xlsx", output=tmp_path / "book.xlsx", greeks=False)
    old, new = (openpyxl.load_workbook(folder / "book.xlsx") for folder in (release, tmp_path))
    assert new.sheetnames == old.sheetnames == ["Trades", "Settings", "mcx summary"]
    assert list(new["Settings"].values) == list(old["Settings"].values)


@each_release
def test_a_template_is_priced(release):
    priced = mcx.price_workbook(release / "template.xlsx", rel_tolerance=0.01)
    assert set(priced.mc_status) == {"ok"}
