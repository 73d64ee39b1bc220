"""What Excel demands of a file and other readers forgive. The orders are those of ECMA-376, part 1."""

import posixpath

from lxml import etree
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

ORDERS = {
    "worksheet": """sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr sheetProtection
        protectedRanges scenarios autoFilter sortState dataConsolidate customSheetViews mergeCells phoneticPr
        conditionalFormatting dataValidations hyperlinks printOptions pageMargins pageSetup headerFooter
        rowBreaks colBreaks customProperties cellWatches ignoredErrors smartTags drawing legacyDrawing
        legacyDrawingHF drawingHF picture oleObjects controls webPublishItems tableParts extLst""",
    "workbook": """fileVersion fileSharing workbookPr workbookProtection bookViews sheets functionGroups
        externalReferences definedNames calcPr oleSize customWorkbookViews pivotCaches smartTagPr
        smartTagTypes webPublishing fileRecoveryPr webPublishObjects extLst""",
    "styleSheet": """numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles colors
        extLst""",
    "table": "autoFilter sortState tableColumns tableStyleInfo extLst",
    "xf": "alignment protection extLst",
}


def check_excel_rules(parts):
    trees = {name: etree.fromstring(data) for name, data in parts.items() if name.endswith((".xml", ".rels"))}
    _check_links(parts, trees)
    roots = [(etree.QName(root).localname, root) for root in trees.values()]
    (styles,) = (root for kind, root in roots if kind == "styleSheet")
    _check_styles(styles)
    for kind, root in roots:
        if kind in ORDERS:
            _check_order(root)
        if kind == "worksheet":
            _check_cells(root, len(styles.find("{*}cellXfs")))
            _check_columns(root)
        elif kind == "table":
            _check_table(root)
        elif kind == "workbook":
            for attribute in ("name", "sheetId"):
                _check_unique(sheet.get(attribute).lower() for sheet in root.iterfind("{*}sheets/*"))


def cells_of(sheet):
    """Each cell element by its (row, column), counted from 1."""
    row_number = 0
    for row in sheet.iterfind("{*}sheetData/{*}row"):
        row_number, column = int(row.get("r", row_number + 1)), 0
        for cell in row.iterfind("{*}c"):
            place = coordinate_to_tuple(cell.get("r")) if cell.get("r") else (row_number, column + 1)
            assert place[0] == row_number
            column = place[1]
            yield place, cell


def _check_unique(items):
    items = list(items)
    assert len(items) == len(set(items)), items


def _check_order(parent):
    order = ORDERS[etree.QName(parent).localname].split()
    own = parent.iterfind(f"{{{etree.QName(parent).namespace}}}*")
    positions = [order.index(etree.QName(element).localname) for element in own]
    assert positions == sorted(positions)


def _check_links(parts, trees):
    names = {name.lower() for name in parts}
    types = trees["[Content_Types].xml"]
    overrides = [entry.get("PartName")[1:].lower() for entry in types.iterfind("{*}Override")]
    _check_unique(overrides)
    assert set(overrides) <= names
    for name, root in trees.items():
        if etree.QName(root).localname in ("worksheet", "styleSheet", "table"):
            assert name.lower() in overrides
        if name.endswith(".rels"):
            _check_unique(link.get("Id") for link in root)
            for link in root.xpath("*[not(@TargetMode='External')]"):
                target = posixpath.join("/", posixpath.dirname(name), "..", link.get("Target"))
                assert posixpath.normpath(target).lstrip("/").lower() in names


def _check_styles(styles):
    for section in styles.iterfind("*[@count]"):
        assert int(section.get("count")) == len(section)
    custom = [int(entry.get("numFmtId")) for entry in styles.iterfind("{*}numFmts/*")]
    _check_unique(custom)
    for style in styles.iterfind("{*}cellXfs/{*}xf"):
        _check_order(style)
        assert int(style.get("numFmtId", 0)) in [*range(164), *custom]
        for kind in ("font", "fill", "border"):
            assert int(style.get(f"{kind}Id", 0)) < len(styles.find(f"{{*}}{kind}s"))


def _check_cells(sheet, style_count):
    cells = list(cells_of(sheet))
    places = [place for place, _ in cells]
    assert places == sorted(set(places))
    rows = [int(row.get("r")) for row in sheet.iterfind("{*}sheetData/{*}row[@r]")]
    assert rows == sorted(set(rows))
    for _, cell in cells:
        assert int(cell.get("s", 0)) < style_count
        if cell.get("t", "n") == "n":
            assert abs(float(cell.findtext("{*}v") or 0)) < float("inf")


def _check_columns(sheet):
    runs = [range(int(run.get("min")), int(run.get("max")) + 1) for run in sheet.iterfind("{*}cols/*")]
    assert all(runs)
    _check_unique(column for run in runs for column in run)


def _check_table(table):
    left, _, right, _ = range_boundaries(table.get("ref"))
    columns = table.find("{*}tableColumns")
    assert int(columns.get("count")) == len(columns) == right - left + 1
    for attribute in ("id", "name"):
        _check_unique(column.get(attribute).lower() for column in columns)
    for autofilter in table.iterfind("{*}autoFilter"):
        assert range_boundaries(autofilter.get("ref"))[::2] == (left, right)
