import struct
from datetime import datetime
from pathlib import Path

import pytest
from support.trade_files import write_csv, write_xlsx, write_zip

from mcx import WorkbookError
from mcx._sheets.source import FileFormat, open_source
from mcx._trades.table import ErrorCell, Percent, Uncalculated

# Saved by LibreOffice from a workbook with these cells, of which G2 is =NA().
XLS = Path(__file__).parent / "data" / "trades.xls"
ROW = {0: "A1", 1: "call", 2: 42.0, 3: 40.0, 4: datetime(2026, 7, 16), 5: Percent(0.1), 6: ErrorCell("#N/A")}


def assert_is_the_row(row):
    assert row == ROW
    assert [type(cell) for cell in row.values()] == [type(cell) for cell in ROW.values()]


def write_ods(path, rows_xml, manifest=""):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    calc = 'xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'
    table = f'<table:table table:name="Book">{rows_xml}</table:table>'
    content = f"<office:document {spaces} {calc}>{table}</office:document>"
    parts = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content}
    return write_zip(path, parts | {"META-INF/manifest.xml": manifest})


def record(kind, body=b""):
    return (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])) + bytes([len(body)]) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def write_xlsb(path, cut=0):
    def cell(kind, column, value, style=0):
        return record(kind, struct.pack("<II", column, style) + value)

    cells = (
        cell(7, 0, struct.pack("<I", 0)),
        cell(8, 1, wide("call")),
        cell(2, 2, struct.pack("<i", 4200 << 2 | 3)),
        record(13, bytes(4) + struct.pack("<d", 40)[4:]),
        cell(5, 4, struct.pack("<d", 46219), style=1),
        cell(9, 5, struct.pack("<d", 0.1), style=2),
        cell(11, 6, b"\x2a"),
        cell(1, 7, b""),
    )
    sheet = record(0, struct.pack("<I", 1)) + b"".join(cells)
    styles = [record(47, struct.pack("<HH", 0, number_format)) for number_format in (0, 14, 164)]
    kinds = {"worksheet": "sheet.bin", "styles": "styles.bin", "sharedStrings": "strings.bin"}
    links = "".join(
        f'<Relationship Id="{kind}" Type="x/{kind}" Target="{part}"/>' for kind, part in kinds.items()
    )
    parts = {
        "xl/workbook.bin": record(156, bytes(8) + wide("worksheet") + wide("Book")),
        "xl/_rels/workbook.bin.rels": f"<Relationships>{links}</Relationships>",
        "xl/styles.bin": record(44, struct.pack("<H", 164) + wide("0.0%"))
        + styles[1]
        + record(617)
        + b"".join(styles),
        "xl/strings.bin": record(19, b"\0" + wide("A1")),
        "xl/sheet.bin": sheet[: len(sheet) - cut],
    }
    return write_zip(path, parts)


def test_xls_keeps_errors_dates_and_percentages():
    assert_is_the_row(open_source(XLS).sheets[0].rows[1])


def test_xlsb_keeps_errors_dates_and_percentages(tmp_path):
    (sheet,) = open_source(write_xlsb(tmp_path / "a.xlsb")).sheets
    assert sheet.name == "Book"
    assert_is_the_row(sheet.rows[1])


def test_ods_keeps_errors_dates_and_percentages(tmp_path):
    cells = (
        '<table:table-cell office:value-type="string">'
        "<text:p>A<text:span>1</text:span></text:p></table:table-cell>"
        '<table:table-cell office:value-type="string">'
        "<office:annotation><text:p>note</text:p></office:annotation>"
        "<text:p>call</text:p></table:table-cell>"
        '<table:table-cell office:value-type="currency" office:value="42"/>'
        '<table:table-cell office:value-type="float" office:value="40"/>'
        '<table:table-cell office:value-type="date" office:date-value="2026-07-16"/>'
        '<table:table-cell office:value-type="percentage" office:value="0.1"/>'
        '<table:table-cell office:value-type="string" calcext:value-type="error">'
        "<text:p>#N/A</text:p></table:table-cell>"
        '<table:table-cell table:number-columns-repeated="16000"/>'
    )
    xml = (
        '<table:table-row><table:table-cell table:formula="of:=1"/></table:table-row>'
        f'<table:table-row table:number-rows-repeated="2">{cells}</table:table-row>'
        '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
    )
    rows = open_source(write_ods(tmp_path / "a.ods", xml)).sheets[0].rows
    assert rows == {0: {0: Uncalculated()}, 1: ROW, 2: ROW}
    assert_is_the_row(rows[1])


def test_an_ods_cell_repeated_over_the_whole_sheet_is_refused_before_it_is_expanded(tmp_path):
    cell = (
        '<table:table-cell table:number-columns-repeated="16384" office:value-type="float" office:value="1"/>'
    )
    xml = f'<table:table-row table:number-rows-repeated="1048576">{cell}</table:table-row>'
    with pytest.raises(WorkbookError, match="limit of 30,000,000 filled cells"):
        open_source(write_ods(tmp_path / "a.ods", xml))


def test_an_encrypted_ods_is_said_to_be(tmp_path):
    with pytest.raises(WorkbookError, match="encrypted"):
        open_source(write_ods(tmp_path / "a.ods", "", "<manifest:encryption-data/>"))


def test_truncated_binary_workbooks_are_refused(tmp_path):
    (tmp_path / "a.xls").write_bytes(XLS.read_bytes()[:2000])
    for path in (tmp_path / "a.xls", write_xlsb(tmp_path / "a.xlsb", cut=3)):
        with pytest.raises(WorkbookError, match="truncated"):
            open_source(path)


def test_a_file_is_known_by_its_content_whatever_its_name(tmp_path):
    assert open_source(write_xlsx(tmp_path / "a.csv")).format is FileFormat.XLSX
    assert open_source(write_csv(tmp_path / "a.xls")).format is FileFormat.TEXT
    assert open_source(write_xlsb(tmp_path / "a.xlsx")).format is FileFormat.XLSB
