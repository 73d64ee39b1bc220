"""Add the summary as the workbook's last sheet, or replace it where it stands."""

import html
from collections.abc import Sequence
from itertools import pairwise

from mcx._sheets.errors import WorkbookError
from mcx._sheets.xlsx.content import SUMMARY_SHEET, Rows, Styled, Value
from mcx._sheets.xlsx.elements import append, child, is_true, whole_number
from mcx._sheets.xlsx.package import SheetEntry
from mcx._sheets.xlsx.plain_sheet import NUMBER_STYLES, PlainSheets
from mcx._sheets.xlsx.recalculation import formulas
from mcx._sheets.xlsx.revision import Revision
from mcx._sheets.xlsx.sheet_stream import SheetStream
from mcx._sheets.xlsx.stylesheet import Stylesheet

_VIEW = '<sheetViews><sheetView showGridLines="0"{selected} workbookViewId="0"/></sheetViews>'
_PROPERTIES = '<sheetPr{code_name}><pageSetUpPr fitToPage="1"/></sheetPr>'


def write_summary(revision: Revision, styles: Stylesheet, rows: Rows) -> None:
    package = revision.package
    old = next((sheet for sheet in package.sheets if sheet.name.lower() == SUMMARY_SHEET), None)
    part, code_name, selected = _vacate(revision, old) if old else (_add_sheet(revision), "", "")
    # A sheet's view must point at a window of the workbook.
    has_window = revision.tree(package.workbook_part).find("{*}bookViews/{*}workbookView") is not None
    view = _VIEW.format(selected=selected) if has_window else ""
    sheets = PlainSheets(styles, package.namespace, dates_1904=package.dates_1904)
    revision.write(part, sheets.sheet(_aligned(rows), _PROPERTIES.format(code_name=code_name), view))


def _aligned(rows: Rows) -> Rows:
    """Figures and their headers go to the right, and all else to the left."""

    def align(cell: Value | Styled, below: Sequence[Value | Styled]) -> Value | Styled:
        if not isinstance(cell, Styled):
            return cell if cell is None or isinstance(cell, str) else Styled(cell, "left")
        heads_figures = any(isinstance(other, Styled) and other.style in NUMBER_STYLES for other in below)
        return cell._replace(style="right_header") if cell.style == "header" and heads_figures else cell

    return [
        [align(cell, following[at : at + 1]) for at, cell in enumerate(row)]
        for row, following in pairwise([*rows, ()])
    ]


def _vacate(revision: Revision, old: SheetEntry) -> tuple[str, str, str]:
    """Let go of what the old summary held. Returns its part, and two attributes for the new one."""
    package = revision.package
    if old.kind != "worksheet":
        raise WorkbookError(f"the name {SUMMARY_SHEET!r} is taken by a chart: rename that sheet")
    revision.unlink(old.part)
    if any(formulas(package, old.part)):
        revision.unlink(package.workbook_part, "calcChain")
    frame = SheetStream(package, old.part).frame()
    # Macros know a sheet by its code name.
    code_name = child(frame, "sheetPr").get("codeName")
    selected = is_true(child(child(frame, "sheetViews"), "sheetView").get("tabSelected"))
    return (
        old.part,
        f' codeName="{html.escape(code_name)}"' if code_name else "",
        ' tabSelected="1"' if selected else "",
    )


def _add_sheet(revision: Revision) -> str:
    """At the end, since names and views refer to sheets by position."""
    package = revision.package
    part, link_id = revision.add_part("worksheets/summary", "worksheet")
    sheets = child(revision.tree(package.workbook_part), "sheets")
    sheet_id = max((whole_number(sheet.get("sheetId")) for sheet in sheets), default=0) + 1
    entry = append(sheets, "sheet", name=SUMMARY_SHEET, sheetId=str(sheet_id))
    entry.set(f"{{{package.link_namespace}}}id", link_id)
    _list_in_properties(revision)
    return part


def _list_in_properties(revision: Revision) -> None:
    """The file's properties list sheets and names in counted groups, under headings in any language."""
    package = revision.package
    part = package.related("", "extended-properties") or package.related("", "extendedProperties")
    titles = revision.tree(part).find("{*}TitlesOfParts/{*}vector") if part else None
    if part is None or titles is None:
        return
    worksheets = {sheet.name for sheet in package.sheets if sheet.kind == "worksheet"}
    entries, start = titles.findall("*"), 0
    for count in revision.tree(part).iterfind("{*}HeadingPairs//{*}i4"):
        group = entries[start : start + whole_number(count.text)]
        start += len(group)
        if any(title.text in worksheets for title in group):
            title = append(titles, "lpstr")
            title.text = SUMMARY_SHEET
            group[-1].addnext(title)
            count.text = str(len(group) + 1)
            titles.set("size", str(len(entries) + 1))
            return
