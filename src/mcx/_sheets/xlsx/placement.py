"""Choose the columns for new results, clear of all that the user has beside the table."""

from collections.abc import Iterable, Iterator

from mcx._sheets.errors import WorkbookError
from mcx._sheets.xlsx.elements import Element, is_true, whole_number
from mcx._sheets.xlsx.package import Package
from mcx._sheets.xlsx.references import MAX_COLUMNS, Area, parse_area
from mcx._sheets.xlsx.stylesheet import Stylesheet
from mcx._sheets.xlsx.survey import Survey

# Formatting that runs further than this is a background, and results beyond it would never be found.
_LONGEST_DETOUR = 16
# In the English metric units of a drawing.
_USUAL_ROW_HEIGHT, _USUAL_COLUMN_WIDTH = 190_500, 609_600


def first_new_column(beside: Area, count: int, taken: set[int], better_avoided: set[int]) -> int:
    nearest = _first_gap(beside.left, count, taken)
    if nearest + count > MAX_COLUMNS:
        raise WorkbookError(f"there is no room for {count} result columns to the right of the table")
    clear = _first_gap(nearest, count, taken | better_avoided)
    return clear if clear - nearest <= _LONGEST_DETOUR and clear + count <= MAX_COLUMNS else nearest


def taken_columns(package: Package, part: str, frame: Element, survey: Survey, beside: Area) -> set[int]:
    """Columns that hold something of the user's in the rows of the table."""
    references = [merge.get("ref") for merge in frame.iterfind("{*}mergeCells/{*}mergeCell")]
    references += [link.get("ref") for link in frame.iterfind("{*}hyperlinks/{*}hyperlink")]
    references += [place.text for place in frame.iterfind(".//{*}sparkline/{*}sqref")]
    for link in package.relationships(part):
        if link.kind == "table" and link.part in package:
            references.append(package.xml(link.part).get("ref"))
        elif link.kind == "pivotTable" and link.part in package:
            references += [place.get("ref") for place in package.xml(link.part).iterfind("{*}location")]
    return survey.filled_columns | _columns_in(beside, [*map(parse_area, references), *survey.array_formulas])


def decorated_columns(frame: Element, survey: Survey, styles: Stylesheet) -> set[int]:
    """Columns that are empty, but hidden, or coloured or ruled in a way that does not continue the table."""
    blanks = [*survey.styled_blanks, *survey.header_blanks.items()]
    showing = {style for style in {style for _, style in blanks} if styles.shows_when_blank(style)}
    continuing = {column for column, style in survey.header_blanks.items() if style == survey.header_style}
    columns = {column for column, style in blanks if style in showing} - continuing
    for span in frame.iterfind("{*}cols/{*}col"):
        if is_true(span.get("hidden")):
            columns.update(
                range(whole_number(span.get("min")) - 1, min(whole_number(span.get("max")), MAX_COLUMNS))
            )
    return columns


def covered_columns(package: Package, part: str, beside: Area) -> set[int]:
    """Columns that lie under a chart, a picture or a shape."""
    drawing = package.related(part, "drawing")
    return _columns_in(beside, _anchors(package.xml(drawing))) if drawing else set()


def _anchors(drawing: Element) -> Iterator[Area]:
    for anchor in drawing.iter("{*}twoCellAnchor", "{*}oneCellAnchor"):
        top, left, bottom, right = (
            whole_number(anchor.findtext(f"{{*}}{corner}/{{*}}{axis}"))
            for corner in ("from", "to")
            for axis in ("row", "col")
        )
        size = anchor.find("{*}ext")
        if size is not None:
            bottom = top + whole_number(size.get("cy")) // _USUAL_ROW_HEIGHT
            right = left + whole_number(size.get("cx")) // _USUAL_COLUMN_WIDTH
        yield Area(top, left, bottom, min(right, MAX_COLUMNS))


def _columns_in(beside: Area, areas: Iterable[Area | None]) -> set[int]:
    spans = {area.columns for area in areas if area and area.overlaps(beside)}
    return {column for span in spans for column in span}


def _first_gap(start: int, count: int, taken: set[int]) -> int:
    for column in sorted(taken):
        if start <= column < start + count:
            start = column + 1
    return start
