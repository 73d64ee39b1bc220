import io
import sys

import pytest

from mcx import _progress
from mcx._progress import progress_bar


class Terminal(io.StringIO):
    def isatty(self):
        return True


def drawn(monkeypatch, stream, wanted, patience):
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(_progress, "PATIENCE_SECONDS", patience)
    monkeypatch.setenv("TERM", "xterm")
    with progress_bar("Pricing [Book]", wanted) as show:
        if show:
            show(0.5)
    return stream.getvalue()


def test_long_work_at_a_terminal_shows_a_bar_on_standard_error(monkeypatch, capsys):
    text = drawn(monkeypatch, Terminal(), None, patience=0)
    assert "Pricing [Book]" in text
    assert "50%" in text
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    ("stream", "wanted", "patience"), [(Terminal, None, 1000), (Terminal, False, 0), (io.StringIO, None, 0)]
)
def test_there_is_no_bar_for_short_work_on_request_or_in_a_pipe(monkeypatch, stream, wanted, patience):
    assert drawn(monkeypatch, stream(), wanted, patience) == ""


def test_a_bar_that_is_asked_for_shows_anywhere(monkeypatch):
    assert "100%" in drawn(monkeypatch, io.StringIO(), True, patience=1000)


def test_an_interruption_gives_the_cursor_back(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setenv("TERM", "xterm")
    with pytest.raises(KeyboardInterrupt), progress_bar("Pricing", True):
        raise KeyboardInterrupt
    assert "\x1b[?25h" in terminal.getvalue()
