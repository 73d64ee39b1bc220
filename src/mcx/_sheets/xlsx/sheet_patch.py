"""Write the results for one table into its sheet."""

from collections.abc import Mapping
from itertools import chain

from mcx._sheets.errors import WorkbookError
from mcx._sheets.xlsx import filters, placement
from mcx._sheets.xlsx.appearance import FormattedColumn, empty_column, formatted_columns
from mcx._sheets.xlsx.content import Results
from mcx._sheets.xlsx.package import SheetEntry
from mcx._sheets.xlsx.references import MAX_COLUMNS, Area, parse_area
from mcx._sheets.xlsx.revision import Revision
from mcx._sheets.xlsx.row_writer import RowWriter
from mcx._sheets.xlsx.sheet_stream import around_rows
from mcx._sheets.xlsx.stylesheet import Stylesheet
from mcx._sheets.xlsx.survey import survey_sheet
from mcx._sheets.xlsx.widths import widen_column

# In characters.
_MARGIN, _FILTER_BUTTON = 2, 2
_BYTES_A_CELL = 100


class SheetPatch:
    """Making one surveys the sheet and places the columns; `write` then streams it into the revision."""

    def __init__(self, revision: Revision, styles: Stylesheet, sheet: SheetEntry, results: Results) -> None:
        if sheet.kind != "worksheet":
            raise WorkbookError(f"the sheet {sheet.name!r} has no cells to write to")
        self._revision = revision
        self._styles = styles
        self._sheet = sheet
        self._results = results
        self._table = filters.table_of_trades(filters.tables_on(revision, sheet), results)
        self._beside = self._area_beside_table()
        self._survey, self._frame = survey_sheet(revision.package, sheet.part, results, self._beside)
        self._filter = filters.filter_of_trades(self._frame, results)
        self._has_buttons = self._table is not None or self._filter is not None
        self._refuse_arrays_over_results()
        self._new_headers = self._place_new_headers()
        self.has_formulas = self._survey.has_formulas
        self.headers = dict(sorted({**results.existing, **self._new_headers}.items()))

    def write(self) -> None:
        produced = formatted_columns(self._results.columns)
        columns = {
            column: produced.get(header) or empty_column(header, len(self._results.rows))
            for column, header in self.headers.items()
        }
        self._grow_filters()
        self._grow_dimension()
        self._widen(columns)
        package, part = self._revision.package, self._sheet.part
        rows = RowWriter(package, part, self._styles, self._results, columns, self._survey.header_style)
        head, tail = around_rows(self._frame)
        size = package.member(part).file_size + _BYTES_A_CELL * len(columns) * len(self._results.rows)
        self._revision.write(part, chain([head], rows.blocks(), [tail]), huge=size > 2**30)
        if rows.overwritten.count:
            # It lists every formula, and Excel builds it again if it is missing.
            self._revision.unlink(package.workbook_part, "calcChain")

    def _area_beside_table(self) -> Area:
        """Where new columns may go. The row beneath counts, lest a second run take it for its own."""
        results = self._results
        bottom, right = results.last_row + 1, max([results.last_column, *results.existing])
        if self._table is not None:
            table = filters.area_of(self._table)
            bottom, right = max(results.last_row, table.bottom), max(right, table.right)
        return Area(results.header_row, right + 1, bottom, MAX_COLUMNS - 1)

    def _refuse_arrays_over_results(self) -> None:
        results = self._results
        for area in self._survey.array_formulas:
            headers = [header for column, header in results.existing.items() if column in area.columns]
            is_overwritten = area.left in results.existing and area.top > results.header_row
            meets_trades = area.top <= results.last_row and area.bottom > results.header_row
            if headers and meets_trades and not is_overwritten:
                raise WorkbookError(
                    f"the array formula in {self._sheet.name}!{area} runs into {headers[0]}: move one of them"
                )

    def _place_new_headers(self) -> dict[int, str]:
        missing = [
            header for header in self._results.columns if header not in self._results.existing.values()
        ]
        if not missing:
            return {}
        package, part = self._revision.package, self._sheet.part
        taken = placement.taken_columns(package, part, self._frame, self._survey, self._beside)
        avoided = placement.decorated_columns(self._frame, self._survey, self._styles)
        # A chart is easily dragged aside, but results cut off from their table would not sort with it.
        if not self._has_buttons or taken.intersection(self._beside.columns[: len(missing)]):
            avoided |= placement.covered_columns(package, part, self._beside)
        first = placement.first_new_column(self._beside, len(missing), taken, avoided)
        return dict(enumerate(missing, first))

    def _grow_filters(self) -> None:
        if not self._new_headers:
            return
        if self._table is not None:
            filters.grow_table(self._table, self._new_headers)
        if self._filter is not None:
            end = max(self._results.last_column, filters.area_of(self._filter).right)
            between = set(range(end + 1, max(self._new_headers))).difference(self.headers)
            # Sorting would shuffle any cells of the user's that lie in between.
            if not between & self._survey.filled_columns:
                filters.grow_filter(self._revision, self._sheet, self._filter, max(self._new_headers))

    def _grow_dimension(self) -> None:
        dimension = self._frame.find("{*}dimension")
        if dimension is not None:
            results = self._results
            written = Area(results.header_row, results.first_column, results.last_row, max(self.headers))
            dimension.set("ref", str(written.union(parse_area(dimension.get("ref")) or written)))

    def _widen(self, columns: Mapping[int, FormattedColumn]) -> None:
        # Widths are counted in digits of the workbook's default font.
        scale = max(1, self._styles.font_size(self._survey.header_style) / self._styles.font_size(0))
        for at, column in columns.items():
            is_new = at in self._new_headers
            # A column that was there is widened only to keep its numbers from showing as ####.
            characters = column.number_width
            if is_new:
                header = len(column.header) + _FILTER_BUTTON * self._has_buttons
                characters = max(characters, column.text_width, header) + _MARGIN
            widen_column(self._frame, at, round(characters * scale), reveal=is_new)
