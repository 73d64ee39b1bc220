"""Opening a zip file, so that a damaged or hostile one is refused quickly."""

import zipfile
import zlib
from os import PathLike
from typing import IO

from mcx._sheets.errors import DAMAGED, ENCRYPTED, WorkbookError

MAX_UNCOMPRESSED_BYTES = 2 * 2**30
MAX_PARTS = 50_000
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeError, RuntimeError)


def open_archive(source: str | PathLike[str] | IO[bytes]) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(source)
    except (*ZIP_FAULTS, ValueError) as error:
        raise WorkbookError(DAMAGED) from error
    if cause := _objection(archive.infolist()):
        archive.close()
        raise WorkbookError(cause)
    return archive


def _objection(members: list[zipfile.ZipInfo]) -> str | None:
    if len(members) > MAX_PARTS:
        return f"the workbook has {len(members):,} parts; the limit is {MAX_PARTS:,}"
    # zipfile stops at a member's stated size, so the sum cannot be understated.
    size = sum(member.file_size for member in members)
    if size > MAX_UNCOMPRESSED_BYTES:
        return f"the workbook unpacks to {size >> 20:,} MB; the limit is {MAX_UNCOMPRESSED_BYTES >> 20:,} MB"
    return ENCRYPTED if any(member.flag_bits & 1 for member in members) else None
