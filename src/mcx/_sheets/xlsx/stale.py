"""Clear the results that an earlier run left in rows which no longer hold a trade."""

from functools import cached_property

from mcx._sheets.xlsx.appearance import STATUS_COLUMN, STATUS_FORMATS, TEXT_COLUMNS
from mcx._sheets.xlsx.content import Results
from mcx._sheets.xlsx.markup import Markup, StoredCell, attribute, text_of
from mcx._sheets.xlsx.package import Package
from mcx._sheets.xlsx.references import column_index
from mcx._sheets.xlsx.shared_strings import shared_strings
from mcx._sheets.xlsx.survey import style_of


class StaleResults:
    """Tells old results from the user's totals and notes, which may stand in the same columns."""

    def __init__(self, package: Package, markup: Markup, results: Results) -> None:
        self._package = package
        self._markup = markup
        self._headers = results.existing
        self._has_status = STATUS_COLUMN in results.existing.values()
        self._table_end = results.last_row

    def blanks_for(self, row: int, cells: list[StoredCell]) -> dict[int, str]:
        """What to put in place of this row's stale cells, by column. Rows must come in order."""
        constants = {
            column_index(letters): (attributes, content)
            for _, letters, attributes, content in cells
            if column_index(letters) in self._headers
            and not self._markup.is_blank(content)
            and self._markup.formula_start not in content
        }
        status = next((cell for at, cell in constants.items() if self._headers[at] == STATUS_COLUMN), None)
        if status is not None:
            stale = list(constants) if self._is_status(*status) else []
        elif row <= self._table_end or (row == self._table_end + 1 and not self._has_status):
            stale = [
                column for column, (attributes, _) in constants.items() if self._fits(column, attributes)
            ]
        else:
            stale = []
        if stale:
            self._table_end = max(self._table_end, row)
        return {column: self._blank(row, column, constants[column][0]) for column in stale}

    def _blank(self, row: int, column: int, attributes: str) -> str:
        # A status takes its colour with it.
        is_status = self._headers[column] == STATUS_COLUMN
        return "" if is_status else self._markup.cell(column, row + 1, style_of(attributes))

    def _fits(self, column: int, attributes: str) -> bool:
        return self._headers[column] in TEXT_COLUMNS or attribute(attributes, "t") in (None, "n")

    def _is_status(self, attributes: str, content: str) -> bool:
        if attribute(attributes, "t") == "s":
            return text_of(content) in self._shared_statuses
        return text_of(content) in STATUS_FORMATS

    @cached_property
    def _shared_statuses(self) -> set[str]:
        """The numbers of the shared strings that are a status, as they are once Excel has saved the file."""
        texts = shared_strings(self._package)
        return {str(number) for number, text in enumerate(texts) if text in STATUS_FORMATS}
