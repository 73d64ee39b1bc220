"""A workbook as a zip of XML parts that are found through their relationships."""

import codecs
import posixpath
import re
import zipfile
from collections.abc import Iterator
from os import PathLike
from typing import IO, NamedTuple, Self
from urllib.parse import unquote

from lxml import etree

from mcx._sheets.errors import WorkbookError
from mcx._sheets.xlsx.archive import ZIP_FAULTS, open_archive
from mcx._sheets.xlsx.elements import Element, is_true, local_name

# Styles, tables and the like are parsed whole, which takes some twenty times their size in memory.
MAX_TREE_BYTES = 64 * 2**20

MAIN_NAMESPACE = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINK_NAMESPACE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

_STRICT_LINKS = "http://purl.oclc.org/ooxml/officeDocument/relationships"
_CHUNK_BYTES = 2**19
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""")


class Relationship(NamedTuple):
    id: str
    # The last word of its type, the same in a strict workbook: "worksheet", "styles", "table".
    kind: str
    part: str


class SheetEntry(NamedTuple):
    name: str
    part: str
    # "worksheet", or else a sheet with no grid of cells, such as "chartsheet".
    kind: str


def relationships_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def parse(xml: bytes, part: str) -> Element:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, encoding="utf-8")
    try:
        return etree.fromstring(xml.lstrip(), parser)
    except etree.XMLSyntaxError as error:
        raise WorkbookError(f"the workbook is damaged: its part {part} is not valid XML") from error


class Package:
    """An open .xlsx or .xlsm file. Part names have no leading slash."""

    def __init__(self, source: str | PathLike[str] | IO[bytes]) -> None:
        self.archive = open_archive(source)
        try:
            self._members = {part_key(member.filename): member for member in self.archive.infolist()}
            self._read_workbook()
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __contains__(self, part: str) -> bool:
        return part_key(part) in self._members

    def close(self) -> None:
        self.archive.close()

    def sheet(self, name: str) -> SheetEntry:
        for sheet in self.sheets:
            if sheet.name == name:
                return sheet
        raise WorkbookError(f"the workbook has no sheet named {name!r}")

    def member(self, part: str) -> zipfile.ZipInfo:
        if part not in self:
            raise WorkbookError(f"the workbook is damaged: its part {part} is missing")
        return self._members[part_key(part)]

    def raw_chunks(self, member: zipfile.ZipInfo) -> Iterator[bytes]:
        """The bytes of a member as they are stored."""
        try:
            with self.archive.open(member) as stream:
                while chunk := stream.read(_CHUNK_BYTES):
                    yield chunk
        except ZIP_FAULTS as error:
            raise WorkbookError(f"the workbook is damaged: {member.filename} cannot be unpacked") from error

    def chunks(self, part: str) -> Iterator[bytes]:
        """An XML part in pieces, always in UTF-8. One that could define entities is refused."""
        seam = b""
        for chunk in _as_utf8(self.raw_chunks(self.member(part)), part):
            if b"<!DOCTYPE" in chunk or b"<!DOCTYPE" in seam + chunk[:8]:
                raise WorkbookError(f"the workbook's part {part} declares XML entities, which Excel forbids")
            seam = chunk[-8:]
            yield chunk

    def xml(self, part: str) -> Element:
        """A small part, parsed whole."""
        if self.member(part).file_size > MAX_TREE_BYTES:
            raise WorkbookError(f"the workbook's part {part} is over the limit of {MAX_TREE_BYTES >> 20} MB")
        return parse(b"".join(self.chunks(part)), part)

    def relationships(self, part: str) -> list[Relationship]:
        """The links from a part to others in the file. Those of the part "" belong to the package itself."""
        if relationships_part(part) not in self:
            return []
        return [
            Relationship(
                link.get("Id", ""), link.get("Type", "").rpartition("/")[2], self._target(part, link)
            )
            for link in self.xml(relationships_part(part)).iterfind("{*}Relationship")
            if link.get("TargetMode") != "External"
        ]

    def _target(self, part: str, link: Element) -> str:
        """The part that a relationship of `part` points to."""
        target = link.get("Target", "").replace("\\", "/")
        name = posixpath.normpath(posixpath.join("/", posixpath.dirname(part), target)).lstrip("/")
        return self.member(name).filename if name in self else name

    def related(self, part: str, kind: str) -> str | None:
        """The first part of this kind that `part` links to, if it exists."""
        links = self.relationships(part)
        return next((link.part for link in links if link.kind == kind and link.part in self), None)

    def _read_workbook(self) -> None:
        part = self.related("", "officeDocument")
        if part is None or part.endswith(".bin"):
            raise WorkbookError("the file is not an .xlsx workbook: save it from Excel as one")
        workbook = self.xml(part)
        if local_name(workbook) != "workbook":
            raise WorkbookError("the file is an Office document, but not a workbook")
        self.workbook_part = part
        self.styles_part = self.related(part, "styles")
        self.shared_strings_part = self.related(part, "sharedStrings")
        self.namespace = etree.QName(workbook).namespace or ""
        is_strict = self.namespace.startswith("http://purl.oclc.org/")
        self.link_namespace = _STRICT_LINKS if is_strict else LINK_NAMESPACE
        properties = workbook.find("{*}workbookPr")
        self.dates_1904 = properties is not None and is_true(properties.get("date1904"))
        links = {link.id: link for link in self.relationships(part)}
        self.sheets = tuple(_sheet(entry, links) for entry in workbook.iterfind("{*}sheets/{*}sheet"))


def relationship_id(element: Element) -> str:
    """The value of `r:id`, whichever namespace `r` stands for."""
    return next((str(value) for name, value in element.items() if str(name).endswith("}id")), "")


def _sheet(entry: Element, links: dict[str, Relationship]) -> SheetEntry:
    link = links.get(relationship_id(entry), Relationship("", "", ""))
    return SheetEntry(entry.get("name", ""), link.part, link.kind)


def part_key(part: str) -> str:
    # Part names are compared without regard to case, and some writers use backslashes.
    return unquote(part).replace("\\", "/").lstrip("/").lower()


def _as_utf8(chunks: Iterator[bytes], part: str) -> Iterator[bytes]:
    first = next(chunks, b"").removeprefix(codecs.BOM_UTF8)
    encoding = _encoding(first)
    if encoding in ("utf-8", "utf8"):
        yield first
        yield from chunks
        return
    try:
        decoder = codecs.getincrementaldecoder(encoding)()
        yield re.sub(
            r"^<\?xml[^>]*>", '<?xml version="1.0" encoding="UTF-8"?>', decoder.decode(first)
        ).encode()
        for chunk in chunks:
            yield decoder.decode(chunk).encode()
    except (LookupError, UnicodeError, TypeError) as error:
        raise WorkbookError(f"the workbook is damaged: its part {part} is not in {encoding}") from error


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    declared = _DECLARED_ENCODING.match(start)
    encoding = declared[1].decode().lower() if declared else "utf-8"
    # .NET writers often declare UTF-16 over bytes that are UTF-8.
    return "utf-8" if encoding.startswith("utf-16") else encoding
