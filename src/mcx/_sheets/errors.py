"""The error for a fault of a whole file."""


class WorkbookError(ValueError):
    """A file cannot be read or written, or holds no trades. The message is one line that gives the cause.

    A bad row does not raise this: it gets the status `error`, and the other rows are priced.
    """
