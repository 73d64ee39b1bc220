"""Grow an Excel table or an autofilter over new result columns, so that they sort with their trades."""

from collections.abc import Mapping

from mcx._sheets.xlsx.content import Results
from mcx._sheets.xlsx.elements import Element, append, child, whole_number
from mcx._sheets.xlsx.package import SheetEntry
from mcx._sheets.xlsx.references import Area, parse_area
from mcx._sheets.xlsx.revision import Revision


def area_of(element: Element) -> Area:
    return parse_area(element.get("ref")) or Area(-1, -1, -1, -1)


def tables_on(revision: Revision, sheet: SheetEntry) -> list[Element]:
    links = revision.package.relationships(sheet.part)
    return [
        revision.tree(link.part) for link in links if link.kind == "table" and link.part in revision.package
    ]


def table_of_trades(tables: list[Element], results: Results) -> Element | None:
    """The Excel table that the trades are in, if it can grow. One filled by a query has fixed columns."""
    candidates = [
        table
        for table in tables
        if _heads(table, results)
        and table.get("headerRowCount") != "0"
        and table.get("tableType", "worksheet") == "worksheet"
    ]
    return max(candidates, key=lambda table: area_of(table).right, default=None)


def filter_of_trades(frame: Element, results: Results) -> Element | None:
    autofilter = frame.find("{*}autoFilter")
    return autofilter if autofilter is not None and _heads(autofilter, results) else None


def grow_table(table: Element, headers: Mapping[int, str]) -> None:
    """Take in the new columns if they touch the table. In a totals row their cells stay empty."""
    if min(headers) != area_of(table).right + 1:
        return
    columns = child(table, "tableColumns")
    last_id = max((whole_number(column.get("id")) for column in columns), default=0)
    for column_id, header in enumerate(headers.values(), last_id + 1):
        append(columns, "tableColumn", id=str(column_id), name=header)
    columns.set("count", str(len(columns.findall("{*}tableColumn"))))
    for element in (table, *table.iter("{*}autoFilter", "{*}sortState")):
        _widen(element, max(headers))


def grow_filter(revision: Revision, sheet: SheetEntry, autofilter: Element, right: int) -> None:
    """Widen the sheet's own filter, and the hidden name in which Excel repeats its range."""
    old = area_of(autofilter)
    if old.right >= right:
        return
    added = old._replace(left=old.right + 1, right=right)
    if any(area_of(table).overlaps(added) for table in tables_on(revision, sheet)):
        return
    for element in (autofilter, *autofilter.iter("{*}sortState")):
        _widen(element, right)
    position = str(revision.package.sheets.index(sheet))
    for name in revision.tree(revision.package.workbook_part).iterfind("{*}definedNames/{*}definedName"):
        if name.get("name", "").endswith("_FilterDatabase") and name.get("localSheetId") == position:
            quoted = sheet.name.replace("'", "''")
            name.text = f"'{quoted}'!{area_of(autofilter).absolute}"


def _heads(element: Element, results: Results) -> bool:
    header = Area(results.header_row, results.first_column, results.header_row, results.last_column)
    return area_of(element).top == results.header_row and area_of(element).overlaps(header)


def _widen(element: Element, right: int) -> None:
    if area := parse_area(element.get("ref")):
        element.set("ref", str(area._replace(right=right)))
