import io
import os
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner
from support.trade_files import CALL, HEADERS, PRICES, TABLE, write_csv, write_xlsx

import mcx
from mcx._cli import main
from mcx._cli.report import as_far_as_known
from mcx._core import simd
from mcx._trades.columns import COLUMNS

XLS = Path(__file__).parents[1] / "sheets" / "data" / "trades.xls"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


def printed(line):
    return pd.read_csv(io.BytesIO(run(f"price {line} -o -").stdout_bytes))


def in_a_process(prelude, line):
    code = f"import os, signal, sys\n{prelude}\nfrom mcx._cli import main\nmain({line.split()!r})"
    environment = os.environ | {"PYTHONPATH": str(Path(mcx.__file__).parents[1])}
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=environment)


def test_price_writes_a_copy_beside_the_file_and_shows_a_summary():
    before = write_xlsx(Path("a.xlsx"), {"A": [[*HEADERS, "qty"], ["[red]x", *CALL[1:], 10]]}).read_bytes()
    result = run("price a.xlsx")
    assert result.exit_code == 0
    assert Path("a.xlsx").read_bytes() == before
    assert pd.read_excel("a.priced.xlsx", engine="openpyxl").mc_price[0] == pytest.approx(
        PRICES[0], rel=0.005
    )
    for text in ("[red]x", "1 trade: 1 ok", "Total value 47.", "Wrote a.priced.xlsx"):
        assert text in result.stdout


def test_a_failed_row_gives_status_1_and_a_message_with_the_cell_or_the_flag():
    write_csv(Path("a.csv"), [*TABLE, [*CALL[:-1], "high"], CALL[:-2]])
    assert run("price a.csv --in-place").exit_code == 1
    frame = pd.read_csv("a.csv")
    assert frame.mc_status.tolist() == ["ok", "ok", "error", "error"]
    assert frame.mc_message[2].startswith("G4: vol is 'high'")
    assert "--rate" in frame.mc_message[3]
    assert "--vol" in frame.mc_message[3]


def test_standard_output_gets_the_frame_and_nothing_else():
    path = write_csv(Path("a.csv"), [["Title"], *TABLE, ["Total"]])
    frame = mcx.price_workbook(path)
    assert list(printed("a.csv").columns) == list(frame.columns)
    assert printed("a.csv").mc_price.tolist() == pytest.approx(frame.mc_price.tolist(), rel=1e-14)
    assert os.listdir() == ["a.csv"]


@pytest.mark.parametrize("hide", ["--ignore V", "--column V=ignore"])
def test_flags_supply_map_and_hide_columns(hide):
    write_csv(Path("a.csv"), [["Px", "strike", "V"], [42, 40, 7]])
    frame = printed(f"a.csv --column Px=spot {hide} --type call --expiry 6M --rate 10% --vol 0.2")
    assert frame.mc_price[0] == pytest.approx(PRICES[0], rel=0.005)


def test_a_switch_may_stand_alone_before_the_file():
    write_csv(Path("a.csv"))
    assert "mc_gamma" in printed("--greeks a.csv")
    assert "mc_gamma" not in printed("--greeks delta a.csv")


def test_every_column_has_a_flag():
    flags = set(run("price --help").stdout.split())
    assert {column.flag for column in COLUMNS.values()} - flags == {"--executor"}
    assert "--cluster" in flags


def test_a_format_that_cannot_be_patched_becomes_xlsx_and_the_user_is_told():
    Path("a.xls").write_bytes(XLS.read_bytes())
    assert "cannot write .xls files" in run("price a.xls").stdout
    assert pd.read_excel("a.priced.xlsx", engine="openpyxl").id[0] == "A1"
    assert run("price a.xls --in-place").exit_code == 2


@pytest.mark.parametrize(
    ("damage", "options", "cause"),
    [
        (lambda data: b"", "", "the file is empty"),
        (lambda data: data[: len(data) // 2], "", "truncated"),
        (lambda data: b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "", "encrypted"),
        (lambda data: b"Dear desk,\nno trades today.\n", "", "holds no trades"),
        (bytes, "--sheet B", "no sheet named 'B'"),
        (bytes, "--paths many", "many"),
        (bytes, "-o none/b.xlsx", "no such file or folder"),
    ],
)
def test_a_fault_gives_one_line_and_status_2_and_changes_nothing(damage, options, cause):
    path = write_xlsx(Path("a.xlsx"))
    path.write_bytes(data := damage(path.read_bytes()))
    result = run(f"price a.xlsx {options}")
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert cause in result.stderr
    assert (os.listdir(), path.read_bytes()) == (["a.xlsx"], data)


def test_a_missing_file_gives_one_line_and_status_2():
    result = run("check a.xlsx")
    assert (result.exit_code, result.stderr) == (
        2,
        "mcx: cannot read a.xlsx: there is no such file or folder\n",
    )


@pytest.mark.skipif(os.name != "posix", reason="the signals are POSIX")
@pytest.mark.parametrize(("name", "status"), [("SIGKILL", -9), ("SIGTERM", 130)])
def test_a_signal_while_writing_in_place_leaves_the_old_file_whole(name, status):
    before = write_xlsx(Path("a.xlsx")).read_bytes()
    prelude = f"os.fsync = lambda _: signal.raise_signal({getattr(signal, name)})"
    assert in_a_process(prelude, "price a.xlsx --in-place").returncode == status
    assert Path("a.xlsx").read_bytes() == before
    assert name == "SIGKILL" or os.listdir() == ["a.xlsx"]


def test_pricing_a_workbook_imports_no_slow_library_that_it_does_not_need():
    write_xlsx(Path("a.xlsx"))
    prelude = "import atexit\natexit.register(lambda: print(*sys.modules, file=sys.stderr))"
    modules = set(in_a_process(prelude, "price a.xlsx").stderr.split())
    assert "mcx._sheets.xlsx.patch" in modules
    assert not modules & {"pandas", "openpyxl", "xlrd", "scipy.stats", "matplotlib"}


def test_help_needs_no_numerical_library():
    result = in_a_process("sys.modules.update(numpy=None, pandas=None, scipy=None)", "price --help")
    assert (result.returncode, "--rel-tolerance" in result.stdout) == (0, True)


@pytest.mark.parametrize("line", ["price a.xlsx", "--version"])
def test_ctrl_c_while_a_library_loads_gives_one_line_even_if_the_library_hides_it(line):
    prelude = """
class Interrupted:
    def find_spec(name, *_):
        if name in ("numpy", "mcx._core"):
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise ImportError("the C extensions failed to load") from None
sys.meta_path.insert(0, Interrupted)"""
    result = in_a_process(prelude, line)
    assert (result.returncode, result.stderr) == (130, "mcx: interrupted\n")


def test_check_shows_how_columns_and_rows_are_read_and_writes_nothing():
    rows = [["C/P", "S", "K", "Days to expiry", "r", "Vol (%)", "Desk"], ["P", 42, 40, 73, 0.1, 25, "x"]]
    write_csv(Path("a.csv"), rows)
    result = run("check a.csv")
    lines = [" ".join(line.split()) for line in result.stdout.splitlines()]
    assert result.exit_code == 0
    assert {"F Vol (%) vol percent", "G Desk (not read)", "2 ok european gbm put 42 40 0.2 0.1 0.25"} <= set(
        lines
    )
    assert os.listdir() == ["a.csv"]


def test_check_gives_status_1_for_a_row_that_would_fail():
    write_csv(Path("a.csv"), [HEADERS[:-1], CALL[:-1]])
    result = run("check a.csv")
    assert (result.exit_code, "--vol" in result.stdout) == (1, True)
    assert run("check a.csv --vol 0.2").exit_code == 0
    assert run("check a.csv --vol 0.2 --seed x").exit_code == 2


def test_the_template_is_priced_as_it_is_and_replaces_nothing_unasked():
    assert run("template a.xlsx").exit_code == 0
    assert run("price a.xlsx --paths 2048").exit_code == 0
    assert run("template a.xlsx").exit_code == 2


def test_the_version_names_the_instruction_set():
    assert run("--version").stdout == f"mcx {mcx.__version__} ({simd()})\n"


@pytest.mark.parametrize(
    ("value", "error", "shown"),
    [
        (5.424035, 0.00542, ("5.4240", "0.0054")),
        (158331.2, 164.2, ("158,331", "164")),
        (42.5, 0, ("42.5", "0")),
    ],
)
def test_a_price_is_shown_as_far_as_it_is_known(value, error, shown):
    assert as_far_as_known(value, error) == shown


def test_a_message_names_its_sheet_though_no_other_sheet_has_one():
    write_xlsx(Path("a.xlsx"), {"Good": TABLE, "Bad": [HEADERS, [*CALL[:-1], "high"]]})
    for command in ("price", "check"):
        assert "error in Bad row 2" in run(f"{command} a.xlsx").stdout


def test_a_table_beside_another_is_said_not_to_be_priced():
    write_csv(Path("a.csv"), [[*row, "", *row] for row in TABLE])
    assert "The table at I1 was not priced" in run("check a.csv").stdout
