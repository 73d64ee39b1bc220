"""The parts of a report at the terminal."""

import re
import shutil
import sys
from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.text import Text

COLOURS = {"ok": "green", "warning": "yellow", "error": "red"}

_UNLIMITED_WIDTH = 10_000
_GAP = "  "
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def open_console(*, stderr: bool = False) -> Console:
    """Markup is off, because cells may hold brackets. In a pipe, lines are left whole for `grep`."""
    is_terminal = (sys.stderr if stderr else sys.stdout).isatty()
    width = shutil.get_terminal_size().columns if is_terminal else _UNLIMITED_WIDTH
    return Console(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)


def plain(text: str, style: str = "") -> Text:
    """Text from a cell, which must not drive the terminal."""
    return Text(_CONTROLS.sub(" ", text), style=style)


def remark(text: str) -> None:
    open_console(stderr=True).print(plain(text))


def show_table(
    console: Console, titles: Sequence[str], rows: Iterable[Sequence[str | Text]], numeric: Sequence[str] = ()
) -> None:
    """Empty columns are left out. A wide table runs on, since numbers squeezed to fit cannot be read."""
    cells = [[plain(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    if not cells:
        return
    lines = [[Text(title, "bold") for title in titles], *cells]
    # Padded by hand, since a table of Rich's takes milliseconds a row.
    widths = {
        position: max(line[position].cell_len for line in lines)
        for position in range(len(titles))
        if any(row[position].plain for row in cells)
    }
    for line in lines:
        text = Text()
        for position, width in widths.items():
            cell, padding = line[position], " " * (width - line[position].cell_len)
            for part in (padding, cell, _GAP) if titles[position] in numeric else (cell, padding, _GAP):
                text.append(part)
        text.rstrip()
        console.print(text, soft_wrap=True)
    console.print()


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def tally(errors: int, warnings: int, trades: int) -> Text:
    counts = {"ok": trades - errors - warnings, "warning": warnings, "error": errors}
    words = {"ok": "ok", "warning": "with warnings", "error": "with errors"}
    parts = (Text(f"{count:,} {words[status]}", COLOURS[status]) for status, count in counts.items() if count)
    return Text.assemble((counted(trades, "trade"), "bold"), ": ", Text(", ").join(parts))
