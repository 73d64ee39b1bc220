"""The manual's examples run.

A page's Python blocks and `mcx` commands run in order, in a folder that holds a copy of workbooks/. A block that needs
what a test cannot have is passed over if the line before it is a comment: <!-- not run: needs a cluster -->
"""

import doctest
import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import mcx
from mcx._cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^(<!-- not run: .+ -->\n+)?```(\w*)\n((?s:.*?))^```$", re.MULTILINE)
PACKAGE = Path(mcx.__file__).parent
WITH_DOCTESTS = sorted(
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in PACKAGE.rglob("*.py")
    if ">>> " in path.read_text("utf-8")
)


def examples(page):
    """Each is Python source, or a command's arguments."""
    for marker, language, text in BLOCK.findall(page.read_text("utf-8")):
        if marker:
            continue
        assert "://" not in text, f"an example in {page.name} names an address: mark it as not run"
        if language == "python":
            yield text
        else:
            lines = [line.removeprefix("$ ") for line in text.replace("\\\n", " ").splitlines()]
            yield from (shlex.split(line, comments=True)[1:] for line in lines if line.startswith("mcx "))


@pytest.fixture
def _reader_folder(tmp_path, monkeypatch):
    pytest.importorskip("matplotlib").use("agg")
    pytest.importorskip("arch")
    shutil.copytree(ROOT / "workbooks", tmp_path / "workbooks")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("_reader_folder")
@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=lambda page: page.name)
def test_the_examples_of_a_page_run(page):
    names = {"__name__": "__main__"}
    for example in examples(page):
        if isinstance(example, str):
            exec(compile(example, page.name, "exec"), names)
        else:
            run = CliRunner().invoke(main, example, catch_exceptions=False)
            assert run.exit_code == 0, f"mcx {shlex.join(example)}\n{run.output}"


@pytest.mark.usefixtures("_reader_folder")
@pytest.mark.parametrize("module", WITH_DOCTESTS)
def test_the_examples_in_docstrings_print_what_they_show(module):
    found = doctest.testmod(
        import_module(module),
        globs={"mcx": mcx, "np": np, "pd": pd},
        optionflags=doctest.NORMALIZE_WHITESPACE,
    )
    assert found.attempted or "+SKIP" in Path(import_module(module).__file__).read_text("utf-8")
    assert not found.failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text("utf-8")))
    targets = re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
