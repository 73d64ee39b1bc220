"""The progress bar, on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

# Work that is over sooner than this needs no bar, unless one was asked for.
PATIENCE_SECONDS = 1.0


@contextmanager
def progress_bar(label: str, wanted: bool | None = None) -> Iterator[Callable[[float], None] | None]:
    """Give a function to call with the share of the work done, or None if there is to be no bar."""
    if wanted is False or sys.stderr is None or not (wanted or sys.stderr.isatty() or _in_notebook()):
        yield None
        return
    due = time.monotonic() + (0 if wanted else PATIENCE_SECONDS)
    bar: Progress | None = None

    def show(share: float) -> None:
        nonlocal bar
        if bar is None and time.monotonic() >= due:
            bar = _start_bar(label)
        if bar is not None:
            bar.update(bar.task_ids[0], completed=share, refresh=True)

    try:
        if wanted:
            show(0.0)
        yield show
        if bar is not None:
            show(1.0)
    finally:
        if bar is not None:
            bar.stop()


def _in_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")


def _start_bar(label: str) -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

    # Rich's own notebook display needs widgets, whereas any notebook can redraw a line of text.
    console = Console(stderr=True, force_jupyter=False, force_terminal=_in_notebook() or None)
    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeRemainingColumn(elapsed_when_finished=True),
        console=console,
        auto_refresh=False,
        transient=sys.stderr.isatty(),
        redirect_stdout=False,
        redirect_stderr=False,
    )
    bar.add_task(label, total=1.0)
    bar.start()
    return bar
