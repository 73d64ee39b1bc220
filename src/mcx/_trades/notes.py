"""What mcx has to say about a row: the error that stops it, or a warning beside its price."""

from typing import NamedTuple


class Note(NamedTuple):
    """One remark about a row. `column` lets a sheet point at the cell that caused it."""

    text: str
    column: str | None = None
    # Inputs that the row lacks, so that the caller can name the flag or keyword that supplies them.
    missing: tuple[str, ...] = ()


class TradeError(ValueError):
    """A trade cannot be priced as given. The message names the column, the value and the remedy."""

    def __init__(self, message: str, column: str | None = None, missing: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self._note = Note(message, column, missing)


def note_of(error: TradeError) -> Note:
    return error._note
