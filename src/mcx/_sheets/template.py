"""The starter workbook: example trades, the settings, and a guide to every column."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import IO

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from mcx._sheets.template_examples import EXAMPLES, POSITION
from mcx._sheets.xlsx.appearance import HEADER_FORMAT
from mcx._sheets.xlsx.references import MAX_ROWS
from mcx._trades.column import Column, Group, Kind
from mcx._trades.columns import CALENDAR_FIELDS, COLUMNS, RESULTS

_NOT_FOR_A_WHOLE_BOOK = ("stream", "executor")
# Excel would make a number of 007, and try to calculate a payoff.
_TEXT_KINDS = (Kind.NAME, Kind.FORMULA)
_NOTE_COLUMNS, _NOTE_PIXELS_WIDE, _NOTE_PIXELS_A_LINE = 44, 340, 20


def write_template(output: IO[bytes]) -> None:
    workbook = Workbook()
    workbook.properties.creator = "mcx"
    workbook.remove(workbook.worksheets[0])
    _write_trades(workbook.create_sheet("Trades"))
    _write_settings(workbook.create_sheet("Settings"))
    _write_guide(workbook.create_sheet("Guide"))
    workbook.save(output)


def _write_trades(sheet: Worksheet) -> None:
    trades = [{"id": name, **POSITION, **terms} for name, terms in EXAMPLES.items()]
    columns = [column for name, column in COLUMNS.items() if any(name in trade for trade in trades)]
    rows = [[trade.get(column.name) for column in columns] for trade in trades]
    header_widths = [len(column.name) + 2 for column in columns]
    widths = [
        max(header, 7, *(len(str(cell or "")) for cell in cells)) + 2
        for header, *cells in zip(header_widths, *rows, strict=True)
    ]
    _write_table(sheet, [column.name for column in columns], widths, rows)
    for number, column in enumerate(columns, 1):
        letter = get_column_letter(number)
        sheet[f"{letter}1"].comment = _note(column)
        _add_drop_down(sheet, column, f"{letter}2:{letter}{MAX_ROWS}")
        for holder in (sheet.column_dimensions[letter], *sheet[letter][1:]):
            if column.kind in _TEXT_KINDS:
                holder.number_format = "@"
            else:
                # Numbers, lists and tenors share a column, and line up only if they are told to.
                holder.alignment = Alignment(horizontal="left")
    sheet.freeze_panes = "B2"
    sheet.auto_filter.ref = sheet.dimensions


def _write_settings(sheet: Worksheet) -> None:
    columns = [
        column
        for name, column in COLUMNS.items()
        if name in CALENDAR_FIELDS or column.group in (Group.SETTING, Group.RUN)
        if name not in _NOT_FOR_A_WHOLE_BOOK
    ]
    rows = [(column.name, None, column.default, column.help) for column in columns]
    _write_table(sheet, ("Setting", "Value", "If left empty", "Meaning"), (22, 16, 46, 90), rows)
    for number, column in enumerate(columns, 2):
        sheet[f"B{number}"].fill = PatternFill("solid", fgColor="FFF8DC")
        _add_drop_down(sheet, column, f"B{number}")


def _write_guide(sheet: Worksheet) -> None:
    rows = [
        (column.name, column.group.value, _holds(column), column.default, column.help)
        for column in COLUMNS.values()
        if column.kind is not Kind.EXECUTOR
    ]
    rows += [
        (result.header, "Results", "", f"written with {result.when}" if result.when else "", result.help)
        for result in RESULTS
    ]
    _write_table(sheet, ("Column", "Group", "Holds", "Default", "Meaning"), (22, 24, 48, 36, 80), rows)
    for row in sheet.iter_rows(min_row=2):
        for cell in row:
            cell.alignment = Alignment(wrap_text=True, vertical="top")


def _write_table(
    sheet: Worksheet, headers: Sequence[str], widths: Sequence[int], rows: Iterable[Sequence[object]]
) -> None:
    sheet.append(list(headers))
    for row in rows:
        sheet.append([None if cell == "" else cell for cell in row])
    for number, width in enumerate(widths, 1):
        cell = sheet.cell(1, number)
        cell.font = Font(name="Calibri", size=11, bold=True, color=HEADER_FORMAT.colour)
        cell.fill = PatternFill("solid", fgColor=HEADER_FORMAT.fill or "")
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.freeze_panes = "A2"


def _holds(column: Column) -> str:
    if column.kind is Kind.WORD:
        return ", ".join(column.choices)
    details = column.unit or ", ".join(column.choices)
    return f"{column.kind.value} ({details})" if details else column.kind.value


def _note(column: Column) -> Comment:
    paragraphs = [column.help, f"Holds: {_holds(column)}."]
    if column.default:
        paragraphs.append(f"If empty: {column.default}.")
    lines = sum(len(textwrap.wrap(paragraph, _NOTE_COLUMNS)) for paragraph in paragraphs)
    height = (lines + 1) * _NOTE_PIXELS_A_LINE
    return Comment("\n".join(paragraphs), "mcx", height=height, width=_NOTE_PIXELS_WIDE)


def _add_drop_down(sheet: Worksheet, column: Column, cells: str) -> None:
    choices = ("TRUE", "FALSE") if column.kind is Kind.BOOLEAN else column.choices
    if column.name == "greeks":
        choices = ("TRUE", "FALSE", *choices)
    if not choices:
        return
    # Only a warning, since mcx reads more spellings than the list shows.
    drop_down = DataValidation(
        type="list",
        formula1=f'"{",".join(choices)}"',
        allow_blank=True,
        showErrorMessage=column.kind in (Kind.WORD, Kind.BOOLEAN),
        errorStyle="warning",
        errorTitle=column.name,
        error=f"The usual values are {', '.join(choices)}.",
    )
    drop_down.add(cells)
    sheet.add_data_validation(drop_down)
