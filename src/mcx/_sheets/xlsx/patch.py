"""Copy a workbook with results and a summary written into it, and all else as it was."""

from collections.abc import Mapping
from typing import IO

from mcx._sheets.errors import WorkbookError
from mcx._sheets.xlsx.content import SUMMARY_SHEET, Results, Rows
from mcx._sheets.xlsx.package import Package
from mcx._sheets.xlsx.recalculation import recalculate_if_read
from mcx._sheets.xlsx.revision import SPREADSHEET_TYPE, Revision
from mcx._sheets.xlsx.sheet_patch import SheetPatch
from mcx._sheets.xlsx.stylesheet import Stylesheet, empty_stylesheet
from mcx._sheets.xlsx.summary_sheet import write_summary

WORKBOOK_TYPE = f"{SPREADSHEET_TYPE}.sheet.main+xml"
_MACRO_WORKBOOK_TYPE = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"


def patch_workbook(
    package: Package,
    results: Mapping[str, Results],
    summary: Rows,
    output: IO[bytes],
    *,
    macros: bool | None = None,
) -> None:
    """Write the copy to `output`, which is of no use if this raises.

    `results` is keyed by sheet name. `macros` makes the copy an .xlsm if true, and an .xlsx without the
    source's macros if false; by default it is of the source's kind.
    """
    if any(name.lower() == SUMMARY_SHEET for name in results):
        raise WorkbookError(
            f"the sheet {SUMMARY_SHEET!r} is replaced on each run: move its trades to another"
        )
    with Revision(package, output) as revision:
        if macros is not None:
            _set_kind(revision, macros)
        styles = _stylesheet(revision)
        patches = {name: SheetPatch(revision, styles, package.sheet(name), results[name]) for name in results}
        for patch in patches.values():
            patch.write()
        write_summary(revision, styles, summary)
        recalculate_if_read(revision, patches)
        revision.finish()


def _stylesheet(revision: Revision) -> Stylesheet:
    package = revision.package
    if package.styles_part is not None:
        return Stylesheet(revision.tree(package.styles_part))
    revision.unlink(package.workbook_part, "styles")
    root = empty_stylesheet(package.namespace)
    revision.put_tree(revision.add_part("styles", "styles")[0], root)
    return Stylesheet(root)


def _set_kind(revision: Revision, macros: bool) -> None:
    """Excel will not open a file whose content type disagrees with its extension."""
    package = revision.package
    revision.set_content_type(package.workbook_part, _MACRO_WORKBOOK_TYPE if macros else WORKBOOK_TYPE)
    if not macros:
        if any(sheet.kind.endswith("Macrosheet") for sheet in package.sheets):
            raise WorkbookError("the workbook has a macro sheet, so it must be written as an .xlsm")
        revision.unlink(package.workbook_part, "vbaProject")
