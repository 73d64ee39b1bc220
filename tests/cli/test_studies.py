import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import mcx
from mcx._cli import main

TERMS = {"type": "call", "spot": 100, "expiry": 1, "vol": 0.3, "rate": 0.05}
TRADES = """id,type,spot,strike,expiry,vol
near,call,100,100,1,0.3
far,call,100,130,1,0.3
twin,call,100,90,1,0.3
twin,call,100,80,1,0.3
bad,call,100,100,1,-0.3
"""


@pytest.fixture(autouse=True)
def _beside_the_trades(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("trades.csv").write_text(TRADES)


def run(line):
    return CliRunner().invoke(main, [*line.split(), "trades.csv", "--rate", "0.05"], catch_exceptions=False)


def row_of(result, first):
    return next(line.split() for line in result.output.splitlines() if line.split()[:1] == [first])


def test_compare_prints_the_chosen_trades_price_by_each_method():
    result = run("compare --id FAR --paths 4096")
    priced = mcx.price(**TERMS, id="far", strike=130, paths=4096, method="plain")
    assert result.exit_code == 0
    assert row_of(result, "plain")[1:4] == [f"{priced.price:.2f}", f"{priced.std_error:.2f}", "4,096"]
    assert row_of(result, "sobol")
    assert [path.name for path in Path().iterdir()] == ["trades.csv"]


def test_convergence_prints_the_frame_and_its_rate():
    result = run("convergence --row 5 --sizes 100,400 --runs 7 --method plain")
    frame = mcx.convergence(**TERMS, id="twin", strike=80, sizes=[100, 400], runs=7, method="plain")
    assert row_of(result, "400")[2:4] == [f"{frame['spread'][1]:.3g}", f"{frame['std_error'][1]:.3g}"]
    assert "The spread falls as paths^-" in result.output


@pytest.mark.parametrize(
    ("line", "start"), [("compare --plot a.png", b"\x89PNG"), ("convergence --runs 3 --plot a.svg", b"<?xml")]
)
def test_plot_saves_a_picture(line, start):
    pytest.importorskip("matplotlib")
    assert run(f"{line} --id near --paths 1024").exit_code == 0
    assert Path(line.split()[-1]).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("compare", "choose a trade with --id or --row; the file has 'near', 'far'"),
        ("compare --id nearer", "no trade has the id 'nearer'"),
        ("compare --id twin", "2 trades have the id 'twin'"),
        ("convergence --id bad", "F6: vol is '-0.3'"),
        ("convergence --id near --sizes 1,000", "not a list of numbers of paths"),
        ("compare --id near --plot trades.csv", "not a picture"),
        ("compare --id near --plot nowhere/a.png", "no folder nowhere"),
    ],
)
def test_what_cannot_be_done_is_explained(line, message):
    result = run(line)
    assert result.exit_code == 2
    assert message in result.output


def test_plot_without_matplotlib_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "mcx[plot]" in run("compare --id near --plot a.png").output


def test_a_flag_that_a_cell_overrides_is_pointed_out():
    assert "--vol gives way to cell F2" in run("compare --id near --paths 64 --vol 0.5").output
