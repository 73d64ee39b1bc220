import runpy
from pathlib import Path

import openpyxl
import pytest
from support.xlsx import convert_with_libreoffice

import mcx

DEMO = Path(__file__).parents[2] / "workbooks" / "trades.xlsx"


def cells(path, *, stored_values):
    workbook = openpyxl.load_workbook(path, data_only=stored_values)
    return {
        (sheet.title, cell.coordinate): cell.value
        for sheet in workbook
        for row in sheet
        for cell in row
        if cell.value is not None
    }


@pytest.mark.parametrize("stored_values", [False, True])
def test_the_demo_is_what_its_script_makes(stored_values, tmp_path):
    runpy.run_path(str(DEMO.with_name("make_trades.py")))["make"](tmp_path / "made.xlsx")
    assert cells(tmp_path / "made.xlsx", stored_values=stored_values) == cells(
        DEMO, stored_values=stored_values
    )


def test_the_demos_stored_values_are_those_that_libreoffice_calculates(tmp_path):
    # openpyxl drops the stored values, so LibreOffice has to work them out.
    openpyxl.load_workbook(DEMO).save(tmp_path / "bare.xlsx")
    convert_with_libreoffice([tmp_path / "bare.xlsx"], "xlsx", tmp_path / "calculated")
    calculated = cells(tmp_path / "calculated" / "bare.xlsx", stored_values=True)
    for place, stored in cells(DEMO, stored_values=True).items():
        assert calculated[place] == (pytest.approx(stored) if isinstance(stored, float) else stored), place


def test_every_trade_of_the_demo_prices_without_remark(tmp_path):
    priced = mcx.price_workbook(DEMO, output=tmp_path / "priced.xlsx", rel_tolerance=0.02)
    assert len(priced) == 40
    assert list(priced.loc[priced["mc_status"] != "ok", "mc_message"]) == []
