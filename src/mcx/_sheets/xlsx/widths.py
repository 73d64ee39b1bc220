"""Column widths, which a sheet states for runs of columns."""

import contextlib
from copy import deepcopy

from mcx._sheets.xlsx.elements import Element, append, child, is_true, whole_number

_USUAL_WIDTH = 9.140625


def widen_column(frame: Element, column: int, width: float, *, reveal: bool) -> None:
    """Make a column at least this wide. It is never narrowed: other rows may need the room."""
    number = column + 1
    run = next((run for run in frame.iterfind("{*}cols/{*}col") if number in _numbers(run)), None)
    current = _width(frame, run)
    reveal = reveal and run is not None and is_true(run.get("hidden"))
    if current >= width and not reveal:
        return
    own = _insert(frame, number) if run is None else _isolate(run, number)
    own.set("width", f"{max(width, current):g}")
    own.set("customWidth", "1")
    if reveal:
        del own.attrib["hidden"]


def _numbers(run: Element) -> range:
    return range(whole_number(run.get("min")), whole_number(run.get("max")) + 1)


def _width(frame: Element, run: Element | None) -> float:
    defaults = frame.find("{*}sheetFormatPr")
    for element, name in ((run, "width"), (defaults, "defaultColWidth")):
        if element is not None:
            with contextlib.suppress(ValueError):
                return float(element.get(name, ""))
    return _USUAL_WIDTH


def _insert(frame: Element, number: int) -> Element:
    runs = child(frame, "cols", before=("sheetData",))
    later = next((run for run in runs if _numbers(run).start > number), None)
    own = append(runs, "col", min=str(number), max=str(number))
    if later is not None:
        later.addprevious(own)
    return own


def _isolate(run: Element, number: int) -> Element:
    """Split a run so that this column has an entry to itself."""
    numbers = _numbers(run)
    if numbers[0] < number:
        before = deepcopy(run)
        before.set("max", str(number - 1))
        run.addprevious(before)
    if numbers[-1] > number:
        after = deepcopy(run)
        after.set("min", str(number + 1))
        run.addnext(after)
    run.set("min", str(number))
    run.set("max", str(number))
    return run
