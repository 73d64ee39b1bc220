"""Reading and replacing files so that no fault or interruption leaves one damaged."""

import errno
import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from mcx._sheets.errors import WorkbookError

MAX_FILE_BYTES = 2**29

_CAUSES = {
    errno.ENOENT: "there is no such file or folder",
    errno.ENOTDIR: "there is no such folder",
    errno.EISDIR: "it is a folder, not a file",
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "the disk quota is used up",
    errno.EROFS: "the folder is read-only",
    errno.EACCES: "permission is denied; if it is open in Excel, close it",
}


@contextmanager
def naming(action: str, path: Path) -> Iterator[None]:
    """Turn any fault of a file into one line that names it."""
    try:
        yield
    except WorkbookError as error:
        raise WorkbookError(f"cannot {action} {path}: {error}") from error.__cause__
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0) or (error.strerror or str(error)).lower()
        raise WorkbookError(f"cannot {action} {path}: {cause}") from error


def read_file(path: Path) -> bytes:
    with path.open("rb") as stream:
        # A pipe states no size, so the limit is held to while reading too.
        if os.fstat(stream.fileno()).st_size <= MAX_FILE_BYTES:
            data = stream.read(MAX_FILE_BYTES + 1)
            if len(data) <= MAX_FILE_BYTES:
                return data
    raise WorkbookError(f"the file is over the limit of {MAX_FILE_BYTES >> 20} MB")


def check_writable(path: Path, size: int = 0) -> None:
    """Raise now what `replacing` would raise later, for a file of at least `size` bytes."""
    target = _target(path)
    with _temporary_beside(target) as (_, stream):
        stream.write(b"\0")
    if shutil.disk_usage(target.parent).free < size:
        raise WorkbookError(_CAUSES[errno.ENOSPC])


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A stream that becomes the file, all at once, if the block ends well."""
    target = _target(path)
    with _temporary_beside(target) as (temporary, stream):
        if target.exists():
            _copy_access(target, temporary)
        yield stream
        stream.flush()
        os.fsync(stream.fileno())
        stream.close()
        os.replace(temporary, target)
    _sync_folder(target.parent)


def _target(path: Path) -> Path:
    """The file to replace: where a link points, so that the link survives."""
    target = Path(os.path.realpath(path))
    if not target.exists():
        return target
    if not target.is_file():
        raise WorkbookError(
            _CAUSES[errno.EISDIR] if target.is_dir() else "it is a device or a pipe, not a file"
        )
    for program, name in (("Excel", f"~${target.name}"), ("LibreOffice", f".~lock.{target.name}#")):
        if os.path.exists(target.with_name(name)):
            raise WorkbookError(
                f"it is open in {program}, which has locked it: close it (if it is closed, delete {name})"
            )
    # A rename would go through even so, against the owner's wish.
    if not target.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
        raise WorkbookError("the file is read-only")
    # Windows refuses this while another program holds the file.
    target.open("r+b").close()
    return target


@contextmanager
def _temporary_beside(target: Path) -> Iterator[tuple[Path, IO[bytes]]]:
    temporary = target.with_name(f".mcx-{secrets.token_hex(6)}.tmp")
    try:
        with _create(temporary) as stream:
            yield temporary, stream
    finally:
        with suppress(OSError):
            temporary.unlink()


def _create(path: Path) -> IO[bytes]:
    try:
        return path.open("xb")
    except PermissionError as error:
        raise WorkbookError("the folder is read-only: choose another for the output") from error


def _copy_access(old: Path, new: Path) -> None:
    status = old.stat()
    if hasattr(os, "chown"):
        for owner in (status.st_uid, -1):
            with suppress(OSError):
                os.chown(new, owner, status.st_gid)
                break
    # Some network and FAT drives have no permissions to set.
    with suppress(OSError):
        new.chmod(stat.S_IMODE(status.st_mode))


def _sync_folder(folder: Path) -> None:
    """Make the rename outlast a power cut, where the system lets a folder be opened."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
