import runpy
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"


def test_the_column_reference_is_what_the_table_gives_now():
    page = runpy.run_path(str(DOCS / "make_columns.py"))["page"]()
    assert (DOCS / "columns.md").read_text(encoding="utf-8") == page, "run docs/make_columns.py"
