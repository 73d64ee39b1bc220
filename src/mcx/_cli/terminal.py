"""The parts of a report at the terminal."""

import re
import shutil
import sys
from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.table import Table
from rich.text import Text

COLOURS = {"ok": "green", "warning": "yellow", "error": "red"}

_UNLIMITED_WIDTH = 10_000
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def open_console(*, stderr: bool = False) -> Console:
    """Markup is off, because cells may hold brackets. In a pipe, lines are left whole for `grep`."""
    is_terminal = (sys.stderr if stderr else sys.stdout).isatty()
    width = shutil.get_terminal_size().columns if is_terminal else _UNLIMITED_WIDTH
    return Console(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)


def plain(text: str, style: str = "") -> Text:
    """Text from a cell, which must not drive the terminal."""
    return Text(_CONTROLS.sub(" ", text), style=style)


def show_table(
    console: Console, titles: Sequence[str], rows: Iterable[Sequence[str | Text]], numeric: Sequence[str] = ()
) -> None:
    """Empty columns are left out. A wide table runs on, since numbers squeezed to fit cannot be read."""
    cells = [[plain(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    shown = [position for position in range(len(titles)) if any(row[position].plain for row in cells)]
    table = Table(box=None, pad_edge=False, header_style="bold")
    for title in (titles[position] for position in shown):
        table.add_column(title, justify="right" if title in numeric else "left")
    for row in cells:
        table.add_row(*(row[position] for position in shown))
    if cells:
        for line in console.render_lines(table, console.options.update_width(_UNLIMITED_WIDTH), pad=False):
            text = Text.assemble(*((segment.text, segment.style or "") for segment in line))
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
