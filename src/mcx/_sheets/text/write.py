"""Results into a text file, in its own dialect and encoding."""

from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import IO

from mcx._sheets.text.fields import is_quoted, quoted, unquoted
from mcx._sheets.text.read import TextFile
from mcx._sheets.xlsx.content import STATUSES, Results

_BATCH_LINES = 4096


def write_text(file: TextFile, results: Results, output: IO[bytes]) -> None:
    output.write(file.encoding.byte_order_mark + file.encoding.encode(file.separator_line))
    lines = _lines(file, results)
    while batch := "".join(islice(lines, _BATCH_LINES)):
        output.write(file.encoding.encode(batch))


def _lines(file: TextFile, results: Results) -> Iterator[str]:
    headers = file.records[results.header_row].fields
    width = max(len(headers), results.last_column + 1)
    added = [name for name in results.columns if name not in results.existing.values()]
    field = _field_writer(file, headers)
    values = {name: column.tolist() for name, column in results.columns.items()}
    trades = {row: index for index, row in enumerate(results.rows)}

    for number, (typed, line_end) in enumerate(file.records):
        fields = list(typed)
        if number == results.header_row:
            fields += [""] * (width - len(fields)) + [field(name) for name in added]
        elif number in trades:
            index = trades[number]
            # Fields beyond the header stay beyond it, so that the row is still seen to have too many.
            surplus = fields[width:] if any(map(str.strip, fields[width:])) else []
            fields = fields[:width] + [""] * (width - len(fields))
            for column, name in results.existing.items():
                fields[column] = field(values[name][index] if name in values else None)
            fields += [field(values[name][index]) for name in added] + surplus
        else:
            if number > results.header_row:
                _clear_stale(fields, results.existing)
            if len(fields) == width > 1:
                fields += [""] * len(added)
        yield file.separator.join(fields) + line_end


def _clear_stale(fields: list[str], existing: Mapping[int, str]) -> None:
    """Empty the results of a row that was once a trade."""
    ours = [column for column in existing if column < len(fields)]
    if any(unquoted(fields[column]).strip() in STATUSES for column in ours):
        for column in ours:
            fields[column] = ""


def _field_writer(file: TextFile, headers: list[str]) -> Callable[[object], str]:
    quote_all = all(is_quoted(header) for header in headers if header)
    mark = file.decimal_mark or ("," if file.separator == ";" else ".")

    def field(value: object) -> str:
        if value is None or value != value:
            return ""
        if isinstance(value, float):
            text = repr(value).removesuffix(".0").replace(".", mark)
            return quoted(text, file.separator)
        return quoted(file.encoding.representable(str(value)), file.separator, always=quote_all)

    return field
