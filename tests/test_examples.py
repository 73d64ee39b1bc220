import runpy
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"
# Each script, something that it must print, and the figures that it must save.
EXPECTED = {
    "asian_put": ("1.141801", {"comparison", "payoff_distribution"}),
    "barrier_call": ("1.846967", set()),
    "conditioning": ("14.087202", set()),
    "errors": ("too skewed", set()),
    "european_call": ("69.33", {"paths"}),
    "generators": ("tails are too thin", {"points"}),
    "integration": ("switching wins 0.66", set()),
    "least_squares": ("4.66262, against a European's 1.3680", {"exercise_boundary"}),
    "processes": ("dX = (0.06 - X) dt", {"processes"}),
    "sample_size": ("2.952868", {"runs", "convergence"}),
    "samplers": ("0.866", {"copulas"}),
    "strong_order": ("milstein", {"strong_order"}),
    "time_series": ("garch_omega", {"time_series"}),
}


@pytest.mark.parametrize("name", sorted({script.stem for script in EXAMPLES.glob("*.py")} - {"common"}))
def test_an_example_prints_its_tables_and_saves_its_figures(name, tmp_path, monkeypatch, capsys):
    pytest.importorskip("matplotlib").use("agg")
    if name == "time_series":
        pytest.importorskip("arch")
    monkeypatch.syspath_prepend(EXAMPLES)
    monkeypatch.delitem(sys.modules, "common", raising=False)
    monkeypatch.setattr(sys, "argv", [name, "--quick", "--output", str(tmp_path)])
    runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
    printed, figures = EXPECTED[name]
    assert printed in capsys.readouterr().out
    assert {figure.stem for figure in tmp_path.iterdir()} == figures
