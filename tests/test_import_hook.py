import importlib.resources
import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import pytest

import mcx
from mcx._import_hook import when_imported


@pytest.fixture
def package(tmp_path, monkeypatch):
    (tmp_path / "latecomer").mkdir()
    (tmp_path / "latecomer" / "__init__.py").write_text("answer = 42")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "meta_path", list(sys.meta_path))
    yield "latecomer"
    del sys.modules["latecomer"]


def test_the_action_runs_once_after_the_import_and_leaves_no_trace(package):
    finders, seen = list(sys.meta_path), []
    when_imported(package, lambda: seen.append(sys.modules[package].answer))
    assert importlib.util.find_spec(package).loader.is_package(package)
    assert seen == []
    module = importlib.reload(importlib.import_module(package))
    assert (seen, sys.meta_path) == ([42], finders)
    assert importlib.resources.files(module).joinpath("__init__.py").read_text() == "answer = 42"


def test_the_action_runs_at_once_if_the_package_is_in_use(package):
    importlib.import_module(package)
    seen = []
    when_imported(package, lambda: seen.append(True))
    assert seen == [True]


def test_frames_get_the_accessor_though_pandas_is_imported_after_mcx():
    code = (
        # pandas 2.2.0 gives this warning of its own wherever pyarrow is absent.
        r"import warnings; warnings.filterwarnings('ignore', '\nPyarrow will become');"
        "import sys, mcx; print('pandas' in sys.modules); import pandas; print(pandas.DataFrame.mc.__name__)"
    )
    environment = os.environ | {"PYTHONPATH": str(Path(mcx.__file__).parents[1])}
    printed = subprocess.check_output([sys.executable, "-W", "error", "-c", code], text=True, env=environment)
    assert printed.split() == ["False", "MonteCarloAccessor"]
