"""Write docs/columns.md from the table of columns: `python docs/make_columns.py`."""

from collections.abc import Iterable
from pathlib import Path

from mcx._trades.aliases import MEANINGS
from mcx._trades.column import Column, Group
from mcx._trades.columns import COLUMNS, RESULTS
from mcx._trades.spelling import listed

PAGE = Path(__file__).with_name("columns.md")

INTRODUCTION = """\
<!-- Written by docs/make_columns.py. Edit that script, or the table in src/mcx/_trades/columns.py. -->

# Columns

A sheet's column, a DataFrame's column, a keyword of `mcx.price` and a flag of the command share a name and
a meaning: `rel_tolerance` is `--rel-tolerance`. A filled cell wins. A keyword or flag fills the cells that
are empty or absent, then the workbook's `Settings` sheet does, and then the default applies.

Prices are per unit of the underlying, times are in years, and rates and volatilities are yearly and
continuously compounded. Columns that mcx does not know pass through. `mcx check FILE` shows how each
column was read. [How cells are read](cells.md) covers numbers, units, dates, lists and misspellings.
"""

SECTION_NOTES = {
    Group.SETTING: "Each setting may also be a column, and so differ from row to row.",
    Group.RUN: "These are never columns. All but `executor` may be on the `Settings` sheet.",
}

RESULTS_NOTE = """\
Columns that start with `mc_` belong to mcx. It never reads them, and a second run overwrites them where they
stand. A `Result` has the same names without the prefix. With several assets a Greek is a list."""

HEADERS_NOTE = """\
Case, spaces, punctuation, bracketed symbols and units, and words such as "annual" or "current" do not matter:
`Exercise Price (K)` and `EXERCISE_PRICE` are both `strike`. For any other header, give
`columns={"Px": "spot"}` or `--column Px=spot`. `ignore` hides a column that mcx would misread."""


def code(words: Iterable[str], conjunction: str | None = None) -> str:
    quoted = [f"`{word}`" for word in words]
    return listed(quoted, conjunction) if conjunction else ", ".join(quoted)


def table(headers: list[str], rows: Iterable[list[str]]) -> str:
    lines = [headers, ["---"] * len(headers), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def holds(column: Column) -> str:
    details = [column.unit, column.bounds.describe() if column.bounds else ""]
    kind = "; ".join(filter(None, [column.kind.value, *(detail for detail in details if detail != "years")]))
    return f"{kind}: {code(column.choices)}" if column.choices else kind


def section(group: Group) -> list[str]:
    columns = (column for column in COLUMNS.values() if column.group is group)
    rows = ([code([column.name]), column.help, holds(column), column.default] for column in columns)
    return [
        f"## {group}",
        SECTION_NOTES.get(group, ""),
        table(["column", "meaning", "holds", "default"], rows),
    ]


def page() -> str:
    results = ([code([result.header]), result.help, result.when] for result in RESULTS)
    aliases = (
        [code([name]), ", ".join(column.aliases)] for name, column in COLUMNS.items() if column.aliases
    )
    by_values: dict[tuple[str, ...], list[str]] = {}
    for header, names in MEANINGS.items():
        by_values.setdefault(names, []).append(header)
    parts = [
        INTRODUCTION.rstrip(),
        *(part for group in Group for part in section(group)),
        "## Results",
        RESULTS_NOTE,
        table(["column", "meaning", "only with"], results),
        "## Other headers",
        HEADERS_NOTE,
        table(["column", "also known as"], aliases),
        "The cells decide what these headers mean. The first meaning that fits them is taken.",
        table(
            ["header", "may be"],
            ([", ".join(headers), code(names, "or")] for names, headers in by_values.items()),
        ),
    ]
    return "\n\n".join(filter(None, parts)) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
