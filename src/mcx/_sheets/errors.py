"""The error for a fault of a whole file."""


class WorkbookError(ValueError):
    """A file cannot be read or written, or holds no trades. The message is one line that gives the cause.

    A bad row does not raise this: it gets the status `error`, and the other rows are priced.
    """


ENCRYPTED = "the workbook is encrypted: save a copy without the password"
DAMAGED = "the workbook is truncated or damaged: restore it, or let Excel repair it"
