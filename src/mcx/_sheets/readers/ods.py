"""The cells of an OpenDocument spreadsheet, the format of LibreOffice."""

from datetime import datetime
from typing import IO

from lxml import etree

from mcx._sheets.sheet import Cell, Merge, Row, Sheet, check_size
from mcx._sheets.xlsx.elements import Element
from mcx._trades.table import ErrorCell, Percent, Uncalculated

MIME_TYPE = b"application/vnd.oasis.opendocument.spreadsheet"
MANIFEST_PART = "META-INF/manifest.xml"

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def read_sheets(content: IO[bytes]) -> list[Sheet]:
    sheets: list[Sheet] = []
    merges: list[Merge] = []
    number = cells = 0
    for event, element in etree.iterparse(
        content,
        events=("start", "end"),
        tag=(f"{_TABLE}table", f"{_TABLE}table-row"),
        resolve_entities=False,
        no_network=True,
    ):
        if element.tag == f"{_TABLE}table":
            if event == "start":
                sheets.append(Sheet(element.get(f"{_TABLE}name", "")))
                number, cells, merges = 0, 0, []
            else:
                sheets[-1].spread(merges)
        elif event == "end":
            sheet, repeats = sheets[-1], int(element.get(f"{_TABLE}number-rows-repeated", 1))
            if row := _row(element, sheet.name, number, merges):
                cells += repeats * len(row)
                check_size(sheet.name, rows=number + repeats, cells=cells)
                sheet.rows.update((number + offset, dict(row)) for offset in range(repeats))
            number += repeats
            element.clear()
    return sheets


def _row(element: Element, sheet_name: str, number: int, merges: list[Merge]) -> Row:
    row: Row = {}
    column = 0
    for stored in element:
        repeats = int(stored.get(f"{_TABLE}number-columns-repeated", 1))
        if stored.tag == f"{_TABLE}table-cell" and (cell := _cell(stored)) != "":
            check_size(sheet_name, columns=column + repeats)
            row.update(dict.fromkeys(range(column, column + repeats), cell))
            if (height := int(stored.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                merges.append(Merge(number, number + height - 1, column))
        column += repeats
    return row


def _cell(stored: Element) -> Cell:
    if stored.get(f"{_CALC}value-type") == "error":
        return ErrorCell(_shown(stored) or "#N/A")
    match stored.get(f"{_OFFICE}value-type"):
        case "float" | "currency":
            return float(stored.get(f"{_OFFICE}value", ""))
        case "percentage":
            return Percent(stored.get(f"{_OFFICE}value", ""))
        case "boolean":
            return stored.get(f"{_OFFICE}boolean-value") == "true"
        case "date":
            try:
                return datetime.fromisoformat(stored.get(f"{_OFFICE}date-value", "")).replace(tzinfo=None)
            except ValueError:
                return _shown(stored)
        case None if stored.get(f"{_TABLE}formula") and stored.find(f"{_TEXT}p") is None:
            return Uncalculated()
    return stored.get(f"{_OFFICE}string-value") or _shown(stored)


def _shown(stored: Element) -> str:
    return "\n".join(map(_text, stored.iterchildren(f"{_TEXT}p")))


def _text(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), 1000)
    if element.tag in (f"{_TEXT}tab", f"{_TEXT}line-break"):
        return "\t" if element.tag == f"{_TEXT}tab" else "\n"
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
