"""How the command ends: its exit statuses, and one line for each fault."""

import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

import click

from mcx._engine.options import RunError
from mcx._sheets.errors import WorkbookError
from mcx._trades.notes import TradeError

ROWS_FAILED = 1
NOTHING_DONE = 2
INTERRUPTED = 128 + signal.SIGINT


class Commands(click.Group):
    """Python and Click exit with 1 on any fault, which here would mean that the output was written."""

    def main(self, *args: Any, **kwargs: Any) -> Any:
        for stream in (sys.stdout, sys.stderr):
            # A trade's name must not stop the report in a terminal that cannot show it.
            if reconfigure := getattr(stream, "reconfigure", None):
                reconfigure(errors="backslashreplace")
        with _noting_interrupts() as self._interrupted:
            return super().main(*args, **kwargs)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with self._reporting_faults():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with self._reporting_faults():
            return super().invoke(ctx)

    @contextmanager
    def _reporting_faults(self) -> Iterator[None]:
        try:
            yield
        except (click.ClickException, click.exceptions.Exit):
            raise
        except (KeyboardInterrupt, Exception) as error:
            # A library that is interrupted while it loads may raise something else.
            if self._interrupted.is_set() or isinstance(error, KeyboardInterrupt):
                _fail("interrupted", INTERRUPTED)
            # Click ends quietly if the reader of the output, such as `head`, has gone.
            if isinstance(error, BrokenPipeError):
                raise
            _fail(_cause_of(error))


def _cause_of(error: Exception) -> str:
    if isinstance(error, WorkbookError | TradeError | RunError | OSError | ImportError):
        return str(error)
    if isinstance(error, MemoryError):
        return "there is not enough memory: price fewer sheets or rows at once"
    traceback.print_exception(error)
    return "this is a fault in mcx itself; please report it with the lines above"


def _fail(cause: str, status: int = NOTHING_DONE) -> NoReturn:
    click.echo(f"mcx: {' '.join(cause.splitlines())}", err=True)
    sys.exit(status)


@contextmanager
def _noting_interrupts() -> Iterator[threading.Event]:
    """`kill` unwinds as Ctrl-C does, so that the temporary file is removed."""
    interrupted = threading.Event()

    def interrupt(*_: object) -> NoReturn:
        interrupted.set()
        raise KeyboardInterrupt

    previous = {}
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM):
            # A job in the background is meant to ignore Ctrl-C.
            if signal.getsignal(number) is not signal.SIG_IGN:
                previous[number] = signal.signal(number, interrupt)
    try:
        yield interrupted
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
