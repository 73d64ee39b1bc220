"""The cells of an .xlsb workbook: a zip of binary records, as Microsoft's [MS-XLSB] lays them out."""

import posixpath
import struct
from collections.abc import Iterator, Sequence
from enum import IntEnum
from zipfile import ZipFile

from lxml import etree

from mcx._sheets.readers.number_formats import NumberReader, error_cell, number_reader
from mcx._sheets.sheet import Cell, Merge, Row, Sheet, check_size

WORKBOOK_PART = "xl/workbook.bin"


class _Record(IntEnum):
    ROW = 0
    BLANK = 1
    PACKED_NUMBER = 2
    ERROR = 3
    BOOLEAN = 4
    NUMBER = 5
    TEXT = 6
    SHARED_TEXT = 7
    FORMULA_TEXT = 8
    FORMULA_NUMBER = 9
    FORMULA_BOOLEAN = 10
    FORMULA_ERROR = 11
    SHARED_STRING = 19
    NUMBER_FORMAT = 44
    STYLE = 47
    RICH_TEXT = 62
    WORKBOOK_PROPERTIES = 153
    SHEET = 156
    MERGE = 176
    CELL_STYLES = 617


_CELLS = frozenset((*range(_Record.BLANK, _Record.FORMULA_ERROR + 1), _Record.RICH_TEXT))
# Undocumented forms that leave out the column, which is the next one (Apache POI's bug 65510).
_SHORT_CELLS = dict(zip(range(12, 19), range(_Record.BLANK, _Record.SHARED_TEXT + 1), strict=True))
_INTEGER = struct.Struct("<I")
_DOUBLE = struct.Struct("<d")


def read_sheets(archive: ZipFile) -> tuple[list[Sheet], bool]:
    """The worksheets, and whether dates count from 1904."""
    links = _links(archive)
    parts = {kind: archive.read(part) for kind, part in links.values() if kind in ("styles", "sharedStrings")}
    workbook = list(_records(archive.read(WORKBOOK_PART)))
    dates_1904 = any(kind == _Record.WORKBOOK_PROPERTIES and body[0] & 1 for kind, body in workbook)
    numbers = _number_readers(parts.get("styles", b""), dates_1904)
    strings = [
        _string(body, 1)
        for kind, body in _records(parts.get("sharedStrings", b""))
        if kind == _Record.SHARED_STRING
    ]
    sheets = []
    for entry in (body for kind, body in workbook if kind == _Record.SHEET):
        link = _string(entry, 8)
        sheet_kind, part = links.get(link, ("", ""))
        if sheet_kind == "worksheet":
            sheets.append(_sheet(_string(entry, 12 + 2 * len(link)), archive.read(part), strings, numbers))
    return sheets, dates_1904


def _links(archive: ZipFile) -> dict[str, tuple[str, str]]:
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    return {
        link.get("Id", ""): (
            link.get("Type", "").rpartition("/")[2],
            posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/"),
        )
        for link in etree.fromstring(archive.read("xl/_rels/workbook.bin.rels"), parser)
    }


def _number_readers(styles: bytes, dates_1904: bool) -> list[NumberReader]:
    codes: dict[int, str] = {}
    readers: list[NumberReader] = []
    for kind, body in _records(styles):
        if kind == _Record.NUMBER_FORMAT:
            codes[int.from_bytes(body[:2], "little")] = _string(body, 2)
        elif kind == _Record.CELL_STYLES:
            # The styles before this record are the named ones, to which cells do not point.
            readers.clear()
        elif kind == _Record.STYLE:
            readers.append(number_reader(int.from_bytes(body[2:4], "little"), codes, dates_1904))
    return readers or [float]


def _sheet(name: str, stored: bytes, strings: Sequence[str], numbers: Sequence[NumberReader]) -> Sheet:
    sheet = Sheet(name)
    row: Row = {}
    merges = []
    cells, column = 0, -1
    for kind, body in _records(stored):
        if kind in _SHORT_CELLS:
            kind, body = _SHORT_CELLS[kind], _INTEGER.pack(column + 1) + body
        if kind == _Record.ROW:
            row, column = sheet.rows.setdefault(_integer(body, 0), {}), -1
            check_size(name, rows=len(sheet.rows), cells=cells)
        elif kind == _Record.MERGE:
            merges.append(Merge(*struct.unpack_from("<3I", body)))
        elif kind in _CELLS:
            column = _integer(body, 0)
            if kind != _Record.BLANK and (cell := _cell(kind, body, strings, numbers)) != "":
                check_size(name, columns=column + 1)
                row[column] = cell
                cells += 1
    sheet.spread(merges)
    return sheet


def _cell(kind: int, body: bytes, strings: Sequence[str], numbers: Sequence[NumberReader]) -> Cell:
    """A cell's record is its column, its style in three bytes and a byte of flags, and then its value."""
    match kind:
        case _Record.SHARED_TEXT:
            return strings[_integer(body, 8)]
        case _Record.TEXT | _Record.FORMULA_TEXT:
            return _string(body, 8)
        case _Record.RICH_TEXT:
            return _string(body, 9)
        case _Record.BOOLEAN | _Record.FORMULA_BOOLEAN:
            return bool(body[8])
        case _Record.ERROR | _Record.FORMULA_ERROR:
            return error_cell(body[8])
    number = _packed_number(body[8:12]) if kind == _Record.PACKED_NUMBER else _DOUBLE.unpack_from(body, 8)[0]
    return numbers[int.from_bytes(body[4:7], "little")](number)


def _packed_number(stored: bytes) -> float:
    """Thirty bits of a whole number or of a double's top; one bit says which, and one divides by 100."""
    bits = int.from_bytes(stored, "little", signed=True)
    number: float = float(bits >> 2) if bits & 2 else _DOUBLE.unpack(struct.pack("<4xi", bits & ~3))[0]
    return number / 100 if bits & 1 else number


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    position = 0
    while position < len(data):
        kind, position = _varint(data, position)
        size, position = _varint(data, position)
        if position + size > len(data):
            raise EOFError
        yield kind, data[position : position + size]
        position += size


def _varint(data: bytes, position: int) -> tuple[int, int]:
    value = 0
    for count in range(4):
        byte = data[position + count]
        value |= (byte & 0x7F) << 7 * count
        if byte < 0x80:
            break
    return value, position + count + 1


def _integer(body: bytes, position: int) -> int:
    return int(_INTEGER.unpack_from(body, position)[0])


def _string(body: bytes, position: int) -> str:
    start = position + _INTEGER.size
    return body[start : start + 2 * _integer(body, position)].decode("utf-16-le", "replace")
