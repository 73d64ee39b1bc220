"""A first pass over a sheet, to learn what stands beside its table of trades."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from mcx._sheets.xlsx.content import Results
from mcx._sheets.xlsx.elements import Element, whole_number
from mcx._sheets.xlsx.markup import Markup, attribute
from mcx._sheets.xlsx.package import Package
from mcx._sheets.xlsx.references import MAX_COLUMNS, Area, column_index, parse_area
from mcx._sheets.xlsx.sheet_stream import SheetStream


@dataclass
class Survey:
    """What a first pass found."""

    header_style: int = 0
    has_formulas: bool = False
    # These three are of the table's rows only.
    filled_columns: set[int] = field(default_factory=set)
    # Blank cells that have a style: (column, style) under the header row, and style by column in it.
    styled_blanks: set[tuple[int, int]] = field(default_factory=set)
    header_blanks: dict[int, int] = field(default_factory=dict)
    # Anywhere above the table's end, since they may reach down into it.
    array_formulas: list[Area] = field(default_factory=list)


def survey_sheet(package: Package, part: str, results: Results, beside: Area) -> tuple[Survey, Element]:
    """Look at the cells in `beside`. Also returns the sheet's frame."""
    stream = SheetStream(package, part)
    markup, survey = stream.markup, Survey()
    blanks: set[tuple[str, str]] = set()
    for block in stream.blocks():
        has_formulas = markup.formula_start in block
        survey.has_formulas |= has_formulas
        if stream.is_past(beside.bottom):
            continue
        if has_formulas:
            survey.array_formulas += _array_formulas(markup, block)
        if stream.is_past(results.header_row) and not markup.may_reach(block, beside.left):
            continue
        for row, text in stream.rows(block):
            if row == results.header_row:
                _survey_header(survey, markup, results, text)
            elif beside.top <= row <= beside.bottom:
                _, cells, _ = markup.divide(row, markup.open_row(text)[1], beside.left, MAX_COLUMNS)
                for _, letters, attributes, content in cells:
                    if markup.is_blank(content):
                        blanks.add((letters, attributes))
                    else:
                        survey.filled_columns.add(column_index(letters))
    survey.styled_blanks = {(column_index(letters), style_of(attributes)) for letters, attributes in blanks}
    return survey, stream.frame()


def style_of(attributes: str | None) -> int:
    return whole_number(attribute(attributes or "", "s"))


def _survey_header(survey: Survey, markup: Markup, results: Results, text: str) -> None:
    _, cells, _ = markup.divide(
        results.header_row, markup.open_row(text)[1], results.first_column, MAX_COLUMNS
    )
    for _, letters, attributes, content in cells:
        column = column_index(letters)
        if markup.is_blank(content):
            survey.header_blanks[column] = style_of(attributes)
            continue
        survey.filled_columns.add(column)
        if column <= results.last_column or column in results.existing:
            survey.header_style = style_of(attributes)


def _array_formulas(markup: Markup, block: str) -> Iterator[Area]:
    if "array" not in block and "dataTable" not in block:
        return
    for attributes in re.findall(rf"{re.escape(markup.formula_start)}(\s[^>]*)>", block):
        area = parse_area(attribute(attributes, "ref"))
        if area and attribute(attributes, "t") in ("array", "dataTable"):
            yield area
