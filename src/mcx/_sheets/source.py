"""Opening a file of any supported kind. The kind is told from the content, because names are often wrong."""

import io
import struct
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from lxml import etree

from mcx._sheets.errors import DAMAGED, ENCRYPTED, WorkbookError
from mcx._sheets.files import read_file
from mcx._sheets.readers import ods, xlsb, xlsx
from mcx._sheets.sheet import Sheet
from mcx._sheets.text.read import TextFile, read_text
from mcx._sheets.xlsx.archive import ZIP_FAULTS, open_archive
from mcx._sheets.xlsx.package import Package

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED_STREAM = "EncryptedPackage".encode("utf-16-le")
# What the readers raise on bytes that are not what they should be.
_DAMAGE = (*ZIP_FAULTS, struct.error, etree.XMLSyntaxError, LookupError, ValueError)


class FileFormat(StrEnum):
    XLSX = ".xlsx"
    XLSM = ".xlsm"
    XLSB = ".xlsb"
    XLS = ".xls"
    ODS = ".ods"
    TEXT = ".csv"


@dataclass(frozen=True)
class Source:
    path: Path
    # The file as it was read, so that results go into the same cells whatever happens to it meanwhile.
    data: bytes
    format: FileFormat
    sheets: list[Sheet]
    dates_1904: bool = False
    text: TextFile | None = None


def open_source(path: Path, wanted: Callable[[str], bool] = lambda name: True) -> Source:
    """Read a file. Sheets that are not wanted are left empty if they can be copied without being read."""
    data = read_file(path)
    if not data:
        raise WorkbookError("the file is empty")
    if data.startswith(_ZIP):
        try:
            return _zipped(path, data, wanted)
        except WorkbookError:
            raise
        except _DAMAGE as error:
            raise WorkbookError(DAMAGED) from error
    if data.startswith(_OLE):
        if _ENCRYPTED_STREAM in data:
            raise WorkbookError(ENCRYPTED)
        from mcx._sheets.readers import xls

        return Source(path, data, FileFormat.XLS, *xls.read_sheets(data))
    text, sheet = read_text(data, path.stem)
    return Source(path, data, FileFormat.TEXT, [sheet], text=text)


def _zipped(path: Path, data: bytes, wanted: Callable[[str], bool]) -> Source:
    with open_archive(io.BytesIO(data)) as archive:
        names = set(archive.namelist())
        if xlsb.WORKBOOK_PART in names:
            return Source(path, data, FileFormat.XLSB, *xlsb.read_sheets(archive))
        if "mimetype" in names and archive.read("mimetype").startswith(ods.MIME_TYPE):
            if ods.MANIFEST_PART in names and b"encryption-data" in archive.read(ods.MANIFEST_PART):
                raise WorkbookError(ENCRYPTED)
            with archive.open("content.xml") as content:
                return Source(path, data, FileFormat.ODS, ods.read_sheets(content))
    with Package(io.BytesIO(data)) as package:
        has_macros = b".macroEnabled.main" in b"".join(package.chunks("[Content_Types].xml"))
        kind = FileFormat.XLSM if has_macros else FileFormat.XLSX
        return Source(path, data, kind, xlsx.read_sheets(package, wanted), package.dates_1904)
