"""The encoding of a text file, found so that the text can be written back to the same bytes."""

import codecs
import re
from typing import NamedTuple

from mcx._sheets.errors import WorkbookError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WESTERN = "cp1252"
_OTHER_CODE_PAGES = "cp1250 cp1251 cp1253 cp1254 cp1255 cp1256 cp1257 cp874 cp932 cp949 cp950 gb18030".split()  # noqa: SIM905
_SAMPLE_BYTES = 2**16
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19]")
_STRAY_BYTES = re.compile("[\udc80-\udcff]")
_UTF8_CHARACTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_HIGH_BYTES = re.compile(rb"[\x80-\xff]+")


class Encoding(NamedTuple):
    name: str
    byte_order_mark: bytes = b""

    def decode(self, data: bytes) -> str:
        """A byte that has no meaning in the encoding becomes a surrogate, which `encode` turns back."""
        return data.removeprefix(self.byte_order_mark).decode(self.name, "surrogateescape")

    def encode(self, text: str) -> bytes:
        return text.encode(self.name, "surrogateescape")

    def representable(self, text: str) -> str:
        return text if text.isascii() else text.encode(self.name, "replace").decode(self.name)


def decode(data: bytes) -> tuple[str, Encoding]:
    encoding = _marked(data) or _wide(data) or _narrow(data)
    try:
        text = encoding.decode(data)
    except UnicodeError as error:
        raise WorkbookError(f"the file is truncated or damaged: it is not valid {encoding.name}") from error
    sample = text[:_SAMPLE_BYTES]
    if len(_CONTROLS.findall(sample)) > 1 + len(sample) // 50:
        raise WorkbookError("the file is neither a workbook nor text")
    return text, encoding


def legible(text: str) -> str:
    """The text with stray bytes read as Western letters, which is what they most often are."""
    return _STRAY_BYTES.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode(_WESTERN, "replace"), text)


def _marked(data: bytes) -> Encoding | None:
    return next((Encoding(name, mark) for mark, name in _MARKS if data.startswith(mark)), None)


def _wide(data: bytes) -> Encoding | None:
    """UTF-16 with no mark: every other byte of a digit or a Latin letter is 0."""
    even, odd = data[:_SAMPLE_BYTES:2].count(0), data[1:_SAMPLE_BYTES:2].count(0)
    if abs(even - odd) > min(len(data), _SAMPLE_BYTES) / 4:
        return Encoding("utf-16-be" if even > odd else "utf-16-le")
    return None


def _narrow(data: bytes) -> Encoding:
    if data.isascii():
        return Encoding("utf-8")
    strays = len(data) - len(data.decode("utf-8", "ignore").encode())
    if strays == 0 or 2 * strays <= len(_UTF8_CHARACTER.findall(data)):
        return Encoding("utf-8")
    # Western words have an accent here and there; other scripts fill whole words with high bytes.
    runs = _HIGH_BYTES.findall(data)
    if sum(map(len, runs)) < 1.5 * len(runs):
        return Encoding(_WESTERN)
    return _code_page(data)


def _code_page(data: bytes) -> Encoding:
    from charset_normalizer import from_bytes

    words = b" ".join(
        word for word in re.split(rb"[,;\t\r\n]", data[: 16 * _SAMPLE_BYTES]) if not word.isascii()
    )
    for match in from_bytes(words, cp_isolation=[_WESTERN, *_OTHER_CODE_PAGES]):
        encoding = Encoding(match.encoding)
        if encoding.encode(encoding.decode(data)) == data:
            return encoding
    return Encoding(_WESTERN)
