"""Splitting text into fields. The `csv` module forgets their quoting, so it cannot write them back."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_LINE = re.compile(r"([^\r\n]*)(\r*\n|\r|\Z)")
_QUOTED = r' *"(?:[^"]++|"")*+" *'
_QUOTED_FIELD = re.compile(_QUOTED)
# How exports keep Excel from turning 007 into 7.
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


class Record(NamedTuple):
    # As typed, with their quotes and padding.
    fields: list[str]
    line_end: str


def records(text: str, separator: str) -> Iterator[Record]:
    """A quote that is not closed just before a separator is an ordinary character, so it swallows no rows."""
    mark = re.escape(separator)
    field = re.compile(rf"({_QUOTED}|[^{mark}\r\n]*)({mark}|\r*\n|\r|\Z)")
    position = 0
    while position < len(text) and (line := _LINE.match(text, position)):
        if '"' not in line[1]:
            yield Record(line[1].split(separator), line[2])
            position = line.end()
            continue
        fields = []
        for found in field.finditer(text, position):
            fields.append(found[1])
            if found[2] != separator:
                yield Record(fields, found[2])
                position = found.end()
                break


def is_quoted(field: str) -> bool:
    return _QUOTED_FIELD.fullmatch(field) is not None


def unquoted(field: str) -> str:
    if '"' not in field:
        return field
    text = field.strip()[1:-1].replace('""', '"') if is_quoted(field) else field
    return formula[1] if (formula := _TEXT_FORMULA.fullmatch(text)) else text


def quoted(text: str, separator: str, *, always: bool = False) -> str:
    if always or separator in text or '"' in text or "\n" in text or "\r" in text:
        return '"' + text.replace('"', '""') + '"'
    return text
