"""A new copy of a package, in which every part that was not changed keeps its bytes."""

import itertools
import posixpath
import zipfile
from collections.abc import Iterable
from typing import IO, Self

from mcx._sheets.xlsx.elements import Element, append, serialise
from mcx._sheets.xlsx.package import Package, part_key, relationships_part

CONTENT_TYPES = "[Content_Types].xml"
SPREADSHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"

# Sheets are so repetitive that the default level takes three times as long to save a fifth.
_COMPRESSION_LEVEL = 2


def write_part(archive: zipfile.ZipFile, part: str, pieces: Iterable[str], *, huge: bool = False) -> None:
    # Zip64 only where it may be needed, since Excel is particular about it.
    with archive.open(part, "w", force_zip64=huge) as stream:
        for piece in pieces:
            stream.write(piece.encode("utf-8", "surrogateescape"))


class Revision:
    """Large parts are streamed through `write`; small ones are edited as trees; `finish` copies the rest."""

    def __init__(self, package: Package, output: IO[bytes]) -> None:
        self.package = package
        self._archive = zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=_COMPRESSION_LEVEL)
        self._trees: dict[str, Element] = {}
        self._as_read: dict[str, str] = {}
        self._added: set[str] = set()
        self._settled: set[str] = set()
        self._unlinked: set[tuple[str, str]] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._archive.close()

    def tree(self, part: str) -> Element:
        """A part to edit in place. It is written anew only if it turns out to differ."""
        part = self._stored_name(part)
        if part not in self._trees:
            self._trees[part] = self.package.xml(part)
            self._as_read[part] = serialise(self._trees[part])
        return self._trees[part]

    def put_tree(self, part: str, root: Element) -> None:
        self._trees[part] = root

    def write(self, part: str, pieces: Iterable[str], *, huge: bool = False) -> None:
        self._settled.add(part_key(part))
        write_part(self._archive, part, pieces, huge=huge)

    def add_part(self, stem: str, kind: str) -> tuple[str, str]:
        """Declare a new part of the workbook, and return its name and its relationship's id."""
        folder = posixpath.dirname(self.package.workbook_part)
        numbers = itertools.chain([""], itertools.count(2))
        names = (posixpath.join(folder, f"{stem}{number}.xml") for number in numbers)
        part = next(name for name in names if name not in self.package and name not in self._added)
        self._added.add(part)
        self.set_content_type(part, f"{SPREADSHEET_TYPE}.{kind}+xml")

        links = self.tree(relationships_part(self.package.workbook_part))
        taken = {link.get("Id") for link in links}
        link_id = next(f"rId{number}" for number in itertools.count(1) if f"rId{number}" not in taken)
        target = posixpath.relpath(f"/{part}", f"/{folder}")
        append(links, "Relationship", Id=link_id, Type=f"{self.package.link_namespace}/{kind}", Target=target)
        return part, link_id

    def set_content_type(self, part: str, content_type: str) -> None:
        types = self.tree(CONTENT_TYPES)
        overrides = self._overrides(part) or [append(types, "Override", PartName=f"/{part}")]
        overrides[0].set("ContentType", content_type)

    def unlink(self, part: str, kind: str | None = None) -> None:
        """Cut the links of one kind, or all links, from a part. Whatever only they led to is left out."""
        if relationships_part(part) not in self.package:
            return
        links = self.tree(relationships_part(part))
        for link in links.findall("{*}Relationship"):
            if kind is None or link.get("Type", "").endswith(f"/{kind}"):
                self._unlinked.add((part, link.get("Id", "")))
                links.remove(link)

    def finish(self) -> None:
        if self._unlinked:
            for part in self._reachable(set()) - self._reachable(self._unlinked) - self._added:
                self._drop(part)
        for part, root in self._trees.items():
            text = serialise(root)
            if text != self._as_read.get(part) and part_key(part) not in self._settled:
                self.write(part, [text])
        for member in self.package.archive.infolist():
            if part_key(member.filename) not in self._settled:
                self._copy(self.package.member(member.filename))

    def _copy(self, member: zipfile.ZipInfo) -> None:
        self._settled.add(part_key(member.filename))
        with self._archive.open(member.filename, "w") as stream:
            for chunk in self.package.raw_chunks(member):
                stream.write(chunk)

    def _drop(self, part: str) -> None:
        self._settled |= {part_key(part), part_key(relationships_part(part))}
        for override in self._overrides(part) + self._overrides(relationships_part(part)):
            self.tree(CONTENT_TYPES).remove(override)

    def _overrides(self, part: str) -> list[Element]:
        overrides = self.tree(CONTENT_TYPES).iterfind("{*}Override")
        return [entry for entry in overrides if part_key(entry.get("PartName", "")) == part_key(part)]

    def _reachable(self, without: set[tuple[str, str]]) -> set[str]:
        found, waiting = set(), [""]
        while waiting:
            part = waiting.pop()
            for link in self.package.relationships(part):
                if link.part not in found and (part, link.id) not in without:
                    found.add(link.part)
                    waiting.append(link.part)
        return found

    def _stored_name(self, part: str) -> str:
        return self.package.member(part).filename if part in self.package else part
