"""Rows and cells handled as text, since parsing them would cost several times the whole patch."""

import re
from functools import cache

from mcx._sheets.xlsx.references import column_index, column_letters

# The whole cell, its column's letters, its other attributes, and its content.
StoredCell = tuple[str, str, str, str]

_SPANS = re.compile(r""" spans=["'][^"']*["']""")
_REFERENCE = re.compile(r"""\sr\s*=\s*["']\$?([A-Za-z]{1,3})?[^"']*["']""")
_TEXT = re.compile(r">([^<]+)")


def attribute(attributes: str, name: str) -> str | None:
    found = re.search(rf"""\s{name}\s*=\s*["']([^"']*)""", attributes)
    return found[1] if found else None


def text_of(content: str) -> str:
    return "".join(_TEXT.findall(content)).strip()


class Markup:
    """The tags of one sheet, whose namespace may have a prefix such as `x:`."""

    def __init__(self, prefix: str) -> None:
        self.prefix = prefix
        self.row_start = f"<{prefix}row"
        self.formula_start = f"<{prefix}f"
        self._row_end = f"</{prefix}row"
        self._cell_start = f"<{prefix}c"
        self._regular_start = f'<{prefix}c r="'
        tag = re.escape(f"{prefix}c")
        self._opening = re.compile(rf'<{tag} r="([A-Z]{{1,3}})\d+"([^>]*)>')
        self._cell = re.compile(
            rf'(<{tag} r="([A-Z]{{1,3}})\d+"([^>]*)>(?:(?<=/>)|(.*?)</{tag}\s*>))', re.DOTALL
        )
        self._irregular = re.compile(rf'<{tag}(?! r="[A-Z]{{1,3}}\d+")[\s/>]')
        self._any_opening = re.compile(rf"<{tag}(?=[\s/>])([^>]*)>")

    def open_row(self, row: str) -> tuple[str, str, str]:
        """Split what follows `<row` into the opening tag, the cells, and the end of the row."""
        attributes, _, rest = row.partition(">")
        cells = "" if attributes.endswith("/") else rest[: rest.rfind(self._row_end)]
        end = f"{self._row_end}>"
        if cells.rstrip().endswith("extLst>"):
            cut = cells.rfind(f"<{self.prefix}extLst")
            cells, end = cells[:cut], cells[cut:] + end
        # `spans` is an optional hint, and would be wrong once the row has grown.
        return f"{self.row_start}{_SPANS.sub('', attributes.removesuffix('/'))}>", cells, end

    def divide(self, row: int, cells: str, first: int, last: int) -> tuple[str, list[StoredCell], str]:
        """The cells before column `first`, those from there to at least `last`, and the remainder."""
        final = self._opening.match(cells, cells.rfind(self._cell_start))
        if final and column_index(final[1]) < first:
            return cells, [], ""
        if self._irregular.search(cells):
            cells = self._with_references(row, cells)
        start = self._position(cells, row, first)
        if start < 0:
            start = self._position_from_end(cells, first)
        end = self._position(cells, row, last + 1)
        if end < start:
            end = len(cells)
        return cells[:start], self._cell.findall(cells, start, end), cells[end:]

    def attributes_at(self, cells: str, row: int, column: int) -> str | None:
        """The attributes of one cell of a divided row, if it is there."""
        _, found, rest = cells.partition(f'{self._regular_start}{column_letters(column)}{row + 1}"')
        return rest[: rest.find(">")] if found else None

    def may_reach(self, rows: str, column: int) -> bool:
        """False if no cell in these rows stands in this column or beyond."""
        return _cell_beyond(self._cell_start, column).search(rows) is not None

    def is_blank(self, content: str) -> bool:
        return not content or not (self.formula_start in content or text_of(content))

    def cell(self, column: int, row: int | str, style: int, content: str = "", *, text: bool = False) -> str:
        """A new cell. `row` is its number as Excel shows it, or a placeholder for that."""
        opening = f'{self._regular_start}{column_letters(column)}{row}" s="{style}"'
        if not content:
            return f"{opening}/>"
        if text:
            return f'{opening} t="inlineStr">{content}</{self.prefix}c>'
        return f"{opening}><{self.prefix}v>{content}</{self.prefix}v></{self.prefix}c>"

    def _position(self, cells: str, row: int, column: int) -> int:
        return cells.find(f'{self._regular_start}{column_letters(column)}{row + 1}"')

    def _position_from_end(self, cells: str, column: int) -> int:
        start = len(cells)
        while (earlier := cells.rfind(self._regular_start, 0, start)) >= 0:
            found = self._opening.match(cells, earlier)
            if found and column_index(found[1]) < column:
                break
            start = earlier
        return start

    def _with_references(self, row: int, cells: str) -> str:
        """Give every cell its reference, as its first attribute. One that had none follows the one before."""
        column = -1

        def with_reference(opening: re.Match[str]) -> str:
            nonlocal column
            attributes = opening[1]
            reference = _REFERENCE.search(attributes)
            column = column_index(reference[1]) if reference and reference[1] else column + 1
            if reference:
                attributes = attributes.replace(reference[0], "", 1)
            return f'{self._regular_start}{column_letters(column)}{row + 1}"{attributes}>'

        return self._any_opening.sub(with_reference, cells)


@cache
def _cell_beyond(cell_start: str, column: int) -> re.Pattern[str]:
    """Matches the start of any cell but one whose reference puts it left of this column."""
    letters = column_letters(column)
    earlier = [f"[A-Z]{{1,{len(letters) - 1}}}"] if len(letters) > 1 else []
    earlier += [
        f"{letters[:at]}[A-{chr(ord(letter) - 1)}]" + "[A-Z]" * (len(letters) - at - 1)
        for at, letter in enumerate(letters)
        if letter != "A"
    ]
    return re.compile(rf'{re.escape(cell_start)}(?! r="(?:{"|".join(earlier)})[0-9])[\s/>]')


def merge_cells(old: list[StoredCell], new: dict[int, str]) -> str:
    """The cells in order of column, a new one taking the place of an old one."""
    cells = {column_index(letters): whole for whole, letters, _, _ in old} | new
    return "".join(cells[column] for column in sorted(cells))
