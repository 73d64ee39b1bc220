"""Have Excel recalculate on opening, but only if a formula may read a result.

Recalculating for nothing does harm: a formula that needs a market-data add-in loses its stored value.
"""

import html
import re
from collections.abc import Collection, Iterator, Mapping

from mcx._sheets.xlsx.content import SUMMARY_SHEET
from mcx._sheets.xlsx.elements import child
from mcx._sheets.xlsx.filters import tables_on
from mcx._sheets.xlsx.markup import attribute
from mcx._sheets.xlsx.package import Package
from mcx._sheets.xlsx.references import parse_area
from mcx._sheets.xlsx.revision import Revision
from mcx._sheets.xlsx.sheet_patch import SheetPatch
from mcx._sheets.xlsx.sheet_stream import SheetStream

_AFTER_CALCULATION = (
    *("oleSize", "customWorkbookViews", "pivotCaches", "smartTagPr", "smartTagTypes"),
    *("webPublishing", "fileRecoveryPr", "webPublishObjects", "extLst"),
)
_DIGITS = re.compile(r"\d+")
_MAY_READ_ANYTHING = re.compile(rf"mc_|{SUMMARY_SHEET}|indirect\(|offset\(")
_CELL = r"\$?[a-z]{1,3}\$?1"
_REFERENCE = re.compile(
    rf"(?<![\w.$])(?:{_CELL}(?::{_CELL})?|\$?[a-z]{{1,3}}:\$?[a-z]{{1,3}}|\$?1:\$?1)(?![\w(!'])"
)


def recalculate_if_read(revision: Revision, written: Mapping[str, SheetPatch]) -> None:
    if _is_read(revision, written):
        workbook = revision.tree(revision.package.workbook_part)
        child(workbook, "calcPr", before=_AFTER_CALCULATION).set("fullCalcOnLoad", "1")


def formulas(package: Package, part: str) -> Iterator[tuple[str, int]]:
    """A sheet's formulas in outline, each with the number of further columns that it is shared across."""
    stream = SheetStream(package, part)
    pattern = re.compile(rf"{re.escape(stream.markup.formula_start)}(\s[^>]*)?(?<!/)>([^<]+)")
    for block in stream.blocks():
        found = pattern.findall(block)
        for attributes, outline in {(_outline(attributes), _outline(text)) for attributes, text in found}:
            area = parse_area(attribute(attributes, "ref"))
            yield html.unescape(outline), len(area.columns) - 1 if area else 0


def _outline(text: str) -> str:
    """In lower case and with every number as 1, so that a formula filled down a column is looked at once."""
    return _DIGITS.sub("1", text).lower()


def _is_read(revision: Revision, written: Mapping[str, SheetPatch]) -> bool:
    package = revision.package
    tables = [
        re.escape(_outline(table.get("displayName", "")))
        for name in written
        for table in tables_on(revision, package.sheet(name))
    ]
    # A table named whole, or by more than one plain column, may take in the results.
    whole_table = re.compile(rf"\b(?:{'|'.join(tables)})\b(?!\[(?:\[#this row\],\[[^]]*\]|[^][#]+)\])")

    def reads_results(formula: str, spread: int, home: str | None) -> bool:
        if _MAY_READ_ANYTHING.search(formula) or (tables and whole_table.search(formula)):
            return True
        return any(
            _reads_columns(formula, spread, patch.headers)
            for name, patch in written.items()
            if name == home or _names_sheet(formula, name)
        )

    names = revision.tree(package.workbook_part).iterfind("{*}definedNames/{*}definedName")
    own_names = (name for name in names if not name.get("name", "").startswith(("_xlnm", "_Filter")))
    return any(reads_results(_outline(name.text or ""), 0, None) for name in own_names) or any(
        reads_results(formula, spread, sheet.name)
        for sheet in package.sheets
        if sheet.kind == "worksheet" and sheet.part in package
        if sheet.name not in written or written[sheet.name].has_formulas
        for formula, spread in formulas(package, sheet.part)
    )


def _names_sheet(formula: str, name: str) -> bool:
    spans_sheets = re.search(r":[^!:(),+*/&=<>-]*!", formula) is not None
    return spans_sheets or _outline(name).replace("'", "''") in formula


def _reads_columns(formula: str, spread: int, columns: Collection[int]) -> bool:
    for reference in _REFERENCE.findall(formula):
        area = parse_area(reference)
        if area and any(area.left <= column <= area.right + spread for column in columns):
            return True
    return False
