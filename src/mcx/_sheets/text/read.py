"""A text file as a sheet, with what is needed to write it back."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from mcx._sheets.errors import WorkbookError
from mcx._sheets.sheet import Sheet, check_size
from mcx._sheets.text.encoding import Encoding, decode, legible
from mcx._sheets.text.fields import Record, records, unquoted
from mcx._sheets.text.numbers import decimal_mark
from mcx._trades.headers import known_header

_SEPARATORS = ",;\t|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*(?:\r\n|\r|\n)', re.IGNORECASE)
_MARKUP = re.compile(r"\s*(<\?xml|<!doctype|<html|<table|<meta|mime-version:|%PDF|\{\\rtf)", re.IGNORECASE)
_SAMPLE_RECORDS = 200


@dataclass(frozen=True)
class TextFile:
    encoding: Encoding
    # A first line such as "sep=;", which Excel obeys and does not show as a row.
    separator_line: str
    separator: str
    # None if no number shows it.
    decimal_mark: str | None
    records: list[Record]


def read_text(data: bytes, name: str) -> tuple[TextFile, Sheet]:
    text, encoding = decode(data)
    if _MARKUP.match(text):
        raise WorkbookError(
            "the file is a web page or a document, not a workbook: save it from Excel as .xlsx"
        )
    hint = _SEPARATOR_LINE.match(text)
    text = text[hint.end() :] if hint else text
    separator = hint[1] if hint else max(_SEPARATORS, key=lambda candidate: _fit(text, candidate))
    check_size(name, rows=text.count("\n"), cells=text.count(separator))

    typed = list(records(text, separator))
    sheet = Sheet(name)
    for number, (fields, _) in enumerate(typed):
        check_size(name, rows=number, columns=len(fields))
        line = "".join(fields)
        values = fields if line.isascii() and '"' not in line else [legible(unquoted(f)) for f in fields]
        if row := {column: value for column, value in enumerate(values) if value and not value.isspace()}:
            sheet.rows[number] = dict(row)
    sample = (str(cell) for row in islice(sheet.rows.values(), _SAMPLE_RECORDS) for cell in row.values())
    mark = decimal_mark(sample) or ("." if separator == "," else None)
    return TextFile(encoding, hint[0] if hint else "", separator, mark, typed), sheet


def _fit(text: str, separator: str) -> tuple[int, int, int]:
    """The right separator splits some line into headers, or failing that splits most lines alike."""
    sample = [record.fields for record in islice(records(text[: 2**18], separator), _SAMPLE_RECORDS)]
    headers = max(
        (len({known_header(legible(unquoted(f))) for f in fields} - {None}) for fields in sample), default=0
    )
    widths = Counter(len(fields) for fields in sample if len(fields) > 1)
    width, lines = widths.most_common(1)[0] if widths else (0, 0)
    return headers, lines, width
