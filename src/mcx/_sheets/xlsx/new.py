"""A new workbook, for trades that came in a file which cannot be patched."""

import html
import itertools
import re
import tempfile
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from typing import IO

from mcx._sheets.xlsx.content import SUMMARY_SHEET, Grid, Results, Rows, Styled
from mcx._sheets.xlsx.elements import XML_DECLARATION, serialise
from mcx._sheets.xlsx.package import LINK_NAMESPACE, MAIN_NAMESPACE, Package, relationships_part
from mcx._sheets.xlsx.patch import WORKBOOK_TYPE, patch_workbook
from mcx._sheets.xlsx.plain_sheet import PlainSheets
from mcx._sheets.xlsx.revision import CONTENT_TYPES, SPREADSHEET_TYPE, write_part
from mcx._sheets.xlsx.stylesheet import Stylesheet, empty_stylesheet

_PACKAGE_NAMESPACE = "http://schemas.openxmlformats.org/package/2006"
_RELATIONSHIPS_TYPE = "application/vnd.openxmlformats-package.relationships+xml"
_WORKBOOK = "xl/workbook.xml"
_LONGEST_NAME = 31
_NOT_IN_A_NAME = re.compile(r"[][\\/?*:\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_MOST_FROZEN_ROWS = 10
_BYTES_IN_MEMORY = 128 * 2**20


def new_workbook(
    grids: Sequence[Grid],
    results: Mapping[str, Results],
    summary: Rows,
    output: IO[bytes],
    *,
    macros: bool = False,
) -> None:
    """Write the grids as sheets, with their results and the summary. `results` is keyed by a grid's name."""
    grids = [grid for grid in grids if grid.name in results or grid.name.lower() != SUMMARY_SHEET]
    names = dict(zip((grid.name for grid in grids), _legal_names(grid.name for grid in grids), strict=True))
    with tempfile.SpooledTemporaryFile(_BYTES_IN_MEMORY) as unpriced:
        _write_grids(grids, list(names.values()), results, unpriced)
        with Package(unpriced) as package:
            renamed = {names[name]: table for name, table in results.items()}
            patch_workbook(package, renamed, summary, output, macros=macros)


def _write_grids(
    grids: Sequence[Grid], names: Sequence[str], results: Mapping[str, Results], output: IO[bytes]
) -> None:
    """Uncompressed, since it is read straight back."""
    styles = empty_stylesheet(MAIN_NAMESPACE)
    sheets = PlainSheets(Stylesheet(styles), MAIN_NAMESPACE)
    with zipfile.ZipFile(output, "w") as archive:
        for part, text in _frame(names).items():
            write_part(archive, part, [XML_DECLARATION, text])
        for number, grid in enumerate(grids, 1):
            table = results.get(grid.name)
            sheet = sheets.sheet(_with_header(grid, table), view=_frozen_header(table))
            write_part(archive, f"xl/worksheets/sheet{number}.xml", sheet, huge=True)
        write_part(archive, "xl/styles.xml", [serialise(styles)])


def _legal_names(names: Iterable[str]) -> list[str]:
    legal, taken = [], {SUMMARY_SHEET, "history"}
    for name in names:
        stem = _NOT_IN_A_NAME.sub("_", name)[:_LONGEST_NAME].strip("'") or "Sheet"
        suffixes = itertools.chain([""], (f" ({number})" for number in itertools.count(2)))
        candidates = (stem[: _LONGEST_NAME - len(suffix)] + suffix for suffix in suffixes)
        legal.append(next(candidate for candidate in candidates if candidate.lower() not in taken))
        taken.add(legal[-1].lower())
    return legal


def _with_header(grid: Grid, table: Results | None) -> Rows:
    if table is None or table.header_row >= len(grid.rows):
        return grid.rows
    header = [
        Styled(cell, "header")
        if table.first_column <= at <= table.last_column or at in table.existing
        else cell
        for at, cell in enumerate(grid.rows[table.header_row])
    ]
    return [*grid.rows[: table.header_row], header, *grid.rows[table.header_row + 1 :]]


def _frozen_header(table: Results | None) -> str:
    if table is None or table.header_row >= _MOST_FROZEN_ROWS:
        return ""
    rows = table.header_row + 1
    pane = f'<pane ySplit="{rows}" topLeftCell="A{rows + 1}" activePane="bottomLeft" state="frozen"/>'
    return f'<sheetViews><sheetView workbookViewId="0">{pane}</sheetView></sheetViews>'


def _frame(names: Sequence[str]) -> dict[str, str]:
    """The parts that hold a workbook's sheets together."""
    parts = [("worksheet", f"worksheets/sheet{number}.xml") for number in range(1, len(names) + 1)]
    parts.append(("styles", "styles.xml"))
    overrides = "".join(
        f'<Override PartName="/xl/{part}" ContentType="{SPREADSHEET_TYPE}.{kind}+xml"/>'
        for kind, part in parts
    )
    sheets = "".join(
        f'<sheet name="{html.escape(name)}" sheetId="{number}" r:id="rId{number}"/>'
        for number, name in enumerate(names, 1)
    )
    return {
        CONTENT_TYPES: (
            f'<Types xmlns="{_PACKAGE_NAMESPACE}/content-types">'
            f'<Default Extension="rels" ContentType="{_RELATIONSHIPS_TYPE}"/>'
            '<Default Extension="xml" ContentType="application/xml"/>'
            f'<Override PartName="/{_WORKBOOK}" ContentType="{WORKBOOK_TYPE}"/>{overrides}</Types>'
        ),
        relationships_part(""): _relationships([("officeDocument", _WORKBOOK)]),
        relationships_part(_WORKBOOK): _relationships(parts),
        _WORKBOOK: (
            f'<workbook xmlns="{MAIN_NAMESPACE}" xmlns:r="{LINK_NAMESPACE}">'
            f"<bookViews><workbookView/></bookViews><sheets>{sheets}</sheets></workbook>"
        ),
    }


def _relationships(targets: Sequence[tuple[str, str]]) -> str:
    links = "".join(
        f'<Relationship Id="rId{number}" Type="{LINK_NAMESPACE}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_PACKAGE_NAMESPACE}/relationships">{links}</Relationships>'
