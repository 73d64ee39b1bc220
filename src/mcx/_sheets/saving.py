"""Choosing the kind of output for a source, and writing the results in it."""

import io
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import IO

import numpy as np

from mcx._sheets.errors import WorkbookError
from mcx._sheets.files import check_writable, naming, read_file, replacing
from mcx._sheets.plain_cells import grids
from mcx._sheets.priced import PricedTable
from mcx._sheets.source import FileFormat, Source
from mcx._sheets.summary import summarise, summary_rows
from mcx._sheets.text.write import write_text
from mcx._sheets.trades import Trades
from mcx._sheets.xlsx.content import Results
from mcx._sheets.xlsx.package import Package
from mcx._sheets.xlsx.patch import patch_workbook
from mcx._trades.columns import RESULTS

_PATCHABLE = (FileFormat.XLSX, FileFormat.XLSM)
_TEXT_SUFFIXES = (".csv", ".tsv", ".tab", ".txt")


def default_output(source: Source) -> Path:
    """trades.priced.xlsx for trades.xlsx, with a suffix that suits the content."""
    path = source.path
    suffix = source.format.value if source.format in (*_PATCHABLE, FileFormat.TEXT) else FileFormat.XLSX.value
    if path.suffix.lower() in (_TEXT_SUFFIXES if source.text else (suffix,)):
        suffix = path.suffix
    return path.with_name(f"{path.stem}.priced{suffix}")


def check_output(source: Source, output: Path) -> FileFormat:
    """The kind of file to write. Raises, before any long work, if it could not be written."""
    with naming("write", output):
        kind = _kind(source, output)
        check_writable(output, len(source.data) if kind == source.format else 0)
    return kind


def conversion_notice(source: Source, kind: FileFormat) -> str | None:
    """What the output lacks that the input had."""
    if source.text or kind == source.format or (source.format, kind) == _PATCHABLE:
        return None
    if kind == FileFormat.TEXT:
        return "A CSV file holds only the trades and their results: no other sheets, formulas or formats."
    if source.format == FileFormat.XLSM:
        return "An .xlsx file cannot hold macros. Write to an .xlsm file to keep them."
    return (
        f"mcx cannot write {source.format} files, so the output is a new workbook with the values of every "
        "sheet, but no formulas or formatting. Save the input as .xlsx to keep those."
    )


def save(trades: Trades, tables: Sequence[PricedTable], output: Path) -> None:
    source = trades.source
    with naming("write", output), replacing(output) as stream:
        kind = _kind(source, output)
        if kind == FileFormat.TEXT:
            _write_csv(trades, tables, output, stream)
        else:
            _write_workbook(trades, tables, kind, stream)
        if _is_source(source, output) and read_file(output) != source.data:
            raise WorkbookError(
                "it was changed while mcx was pricing it, and has been left so: price it again"
            )


def _is_source(source: Source, output: Path) -> bool:
    return output.exists() and source.path.exists() and output.samefile(source.path)


def _kind(source: Source, output: Path) -> FileFormat:
    suffix = output.suffix.lower()
    if _is_source(source, output):
        if source.format not in (*_PATCHABLE, FileFormat.TEXT):
            raise WorkbookError(
                f"mcx cannot write {source.format} files: choose an .xlsx file for the output"
            )
        return source.format
    if suffix in _TEXT_SUFFIXES:
        return FileFormat.TEXT
    if suffix not in _PATCHABLE:
        raise WorkbookError("the output's name must end in .xlsx, .xlsm, .csv, .tsv or .txt")
    return FileFormat(suffix)


def _write_csv(trades: Trades, tables: Sequence[PricedTable], output: Path, stream: IO[bytes]) -> None:
    source, suffix = trades.source, output.suffix.lower()
    if source.text and {source.path.suffix.lower(), suffix} != {".csv", ".tsv"}:
        write_text(source.text, _sheet_results(tables), stream)
        return
    from mcx._sheets.frame import write_csv_file

    write_csv_file(trades, tables, stream, "," if suffix == ".csv" else "\t")


def _write_workbook(
    trades: Trades, tables: Sequence[PricedTable], kind: FileFormat, stream: IO[bytes]
) -> None:
    source, macros = trades.source, kind == FileFormat.XLSM
    by_sheet = groupby(tables, lambda table: table.layout.sheet.name)
    results = {name: _sheet_results(list(group)) for name, group in by_sheet}
    summary = summary_rows(summarise(tables), trades)
    if source.format in _PATCHABLE:
        with Package(io.BytesIO(source.data)) as package:
            patch_workbook(
                package, results, summary, stream, macros=None if kind == source.format else macros
            )
        return
    from mcx._sheets.xlsx.new import new_workbook

    new_workbook(list(grids(trades)), results, summary, stream, macros=macros)


def _sheet_results(tables: Sequence[PricedTable]) -> Results:
    """The tables of one sheet share result columns, whose headers are repeated above each later table."""
    first, *later = tables
    rows, columns = list(first.layout.rows), dict(first.results)
    if later:
        rows += [row for table in later for row in (table.layout.header.number, *table.layout.rows)]
        names = [result.header for result in RESULTS if any(result.header in t.results for t in tables)]
        columns = {name: np.array(_stacked(tables, name), dtype=object) for name in names}
    return Results(
        header_row=first.layout.header.number,
        first_column=first.layout.header.span.start,
        last_column=max(table.layout.header.span[-1] for table in tables),
        rows=rows,
        columns=columns,
        existing=first.layout.results,
    )


def _stacked(tables: Sequence[PricedTable], name: str) -> list[object]:
    cells: list[object] = []
    for table in tables:
        values = table.results[name].tolist() if name in table.results else [None] * len(table.layout.rows)
        cells += [name, *(value if value == value else None for value in values)]
    return cells[1:]
