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
        try:
            with _terminate_as_interrupt():
                return super().main(*args, **kwargs)
        except (WorkbookError, TradeError, RunError) as error:
            _fail(str(error))
        except MemoryError:
            _fail("there is not enough memory: price fewer sheets or rows at once")
        except (OSError, ImportError) as error:
            _fail(str(error))
        except Exception:
            traceback.print_exc()
            _fail("this is a fault in mcx itself; please report it with the lines above")

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            _fail("interrupted", INTERRUPTED)


def _fail(cause: str, status: int = NOTHING_DONE) -> NoReturn:
    click.echo(f"mcx: {' '.join(cause.splitlines())}", err=True)
    sys.exit(status)


@contextmanager
def _terminate_as_interrupt() -> Iterator[None]:
    """Let `kill` unwind as Ctrl-C does, so that the temporary file is removed."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)
