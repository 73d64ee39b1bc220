"""One pass over a worksheet: its rows in blocks of text, then all that surrounds them as a tree."""

import codecs
import re
from collections.abc import Iterator

from mcx._sheets.errors import WorkbookError
from mcx._sheets.xlsx.elements import Element, child, serialise
from mcx._sheets.xlsx.markup import Markup
from mcx._sheets.xlsx.package import MAX_TREE_BYTES, Package, parse
from mcx._sheets.xlsx.text import escape

_DATA_START = re.compile(r"<([\w.-]+:)?sheetData\b[^>]*>")
_ROW_NUMBER = re.compile(r"""[^>]*?\sr\s*=\s*["'](\d{1,9})""")
_COMMENT_OR_CDATA = re.compile(r"<!--.*?-->|<!\[CDATA\[(.*?)\]\]>|(<!.*)", re.DOTALL)


class SheetStream:
    def __init__(self, package: Package, part: str) -> None:
        self._part = part
        self._pieces = plain_text(package, part)
        self._buffer = ""
        while not (start := _DATA_START.search(self._buffer)):
            self._read_more()
        self.markup = Markup(start[1] or "")
        self._head, self._buffer = self._buffer[: start.end()], self._buffer[start.end() :]
        self._in_rows = not start[0].endswith("/>")
        self._row_before_block = -1

    def blocks(self) -> Iterator[str]:
        """Runs of whole rows."""
        while self._in_rows:
            end = self._buffer.find(f"</{self.markup.prefix}sheetData")
            self._in_rows = end < 0
            if self._in_rows:
                end = max(self._buffer.rfind(self.markup.row_start), 0)
            block, self._buffer = self._buffer[:end], self._buffer[end:]
            if self.markup.row_start in block:
                yield block
                self._row_before_block = self._last_row(block)
            if self._in_rows:
                self._read_more()

    def rows(self, block: str) -> Iterator[tuple[int, str]]:
        """Each row of the current block: its index, and its text after `<row`."""
        index = self._row_before_block
        for row in block.split(self.markup.row_start)[1:]:
            number = _ROW_NUMBER.match(row)
            index = int(number[1]) - 1 if number else index + 1
            yield index, row

    def is_past(self, row: int) -> bool:
        """Whether the current block lies wholly below this row."""
        return self._row_before_block >= row

    def frame(self) -> Element:
        """The worksheet without its rows. This ends the pass."""
        for _ in self.blocks():
            pass
        for piece in self._pieces:
            self._take(piece)
        return parse((self._head + self._buffer).encode("utf-8", "surrogateescape"), self._part)

    def _last_row(self, block: str) -> int:
        number = _ROW_NUMBER.match(block.rpartition(self.markup.row_start)[2])
        return int(number[1]) - 1 if number else max(index for index, _ in self.rows(block))

    def _read_more(self) -> None:
        piece = next(self._pieces, None)
        if piece is None:
            raise WorkbookError(f"the workbook is damaged: its part {self._part} is cut short")
        self._take(piece)

    def _take(self, piece: str) -> None:
        self._buffer += piece
        _check_length(self._buffer, self._part)


def around_rows(frame: Element) -> tuple[str, str]:
    """The text of a worksheet before its rows, and after them."""
    # An empty string, unlike None, makes separate opening and closing tags.
    child(frame, "sheetData").text = ""
    text = serialise(frame)
    start = next(_DATA_START.finditer(text))
    return text[: start.end()], text[start.end() :]


def plain_text(package: Package, part: str) -> Iterator[str]:
    """A part in pieces, without comments or CDATA, so that every `<` starts a tag."""
    decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
    unfinished = ""

    def resolve(found: re.Match[str]) -> str:
        nonlocal unfinished
        unfinished = found[2] or ""
        return escape(found[1] or "")

    for chunk in package.chunks(part):
        text, unfinished = unfinished + decoder.decode(chunk), ""
        if "!" in text:
            text = _COMMENT_OR_CDATA.sub(resolve, text)
        if not unfinished and text.endswith("<"):
            text, unfinished = text[:-1], "<"
        _check_length(unfinished, part)
        yield text


def _check_length(text: str, part: str) -> None:
    if len(text) > MAX_TREE_BYTES:
        raise WorkbookError(f"a single item in the workbook's part {part} is over {MAX_TREE_BYTES >> 20} MB")
