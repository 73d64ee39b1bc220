import errno
import os
import stat
from pathlib import Path

import pytest

from mcx import WorkbookError
from mcx._sheets import files
from mcx._sheets.files import check_writable, naming, read_file, replacing

posix = pytest.mark.skipif(os.name != "posix", reason="links, pipes and modes are POSIX")


@pytest.fixture
def old(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"old")
    return tmp_path / "a.csv"


def replace(path, fault=None):
    with naming("write", path), replacing(path) as stream:
        stream.write(b"new")
        if fault:
            raise fault


@posix
def test_replacing_keeps_the_link_and_the_permissions(old):
    old.chmod(0o640)
    link = old.with_name("link.csv")
    link.symlink_to(old)
    replace(link)
    assert (link.is_symlink(), old.read_bytes(), stat.S_IMODE(old.stat().st_mode)) == (True, b"new", 0o640)


def test_ctrl_c_leaves_the_old_file_and_no_other(old):
    with pytest.raises(KeyboardInterrupt):
        replace(old, KeyboardInterrupt())
    assert (list(old.parent.iterdir()), old.read_bytes()) == ([old], b"old")


def test_a_full_disk_is_named_and_leaves_the_old_file_and_no_other(old):
    with pytest.raises(WorkbookError, match=r"cannot write .*a\.csv: the disk is full"):
        replace(old, OSError(errno.ENOSPC, "No space left on device"))
    assert (list(old.parent.iterdir()), old.read_bytes()) == ([old], b"old")


def test_too_little_space_is_found_beforehand(old):
    with pytest.raises(WorkbookError, match="the disk is full"):
        check_writable(old, 2**62)


@pytest.mark.parametrize(("lock", "program"), [("~$a.csv", "Excel"), (".~lock.a.csv#", "LibreOffice")])
def test_a_file_that_is_open_in_a_spreadsheet_is_not_replaced(old, lock, program):
    old.with_name(lock).touch()
    with pytest.raises(WorkbookError, match=f"open in {program}"):
        check_writable(old)


def test_a_read_only_file_is_not_replaced(old):
    old.chmod(0o444)
    with pytest.raises(WorkbookError, match="read-only"):
        check_writable(old)


def test_a_read_only_folder_is_found_beforehand(tmp_path, monkeypatch):
    # Permissions do not bind root, as whom containers run tests.
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(Path, "open", refuse)
    with pytest.raises(WorkbookError, match="the folder is read-only"):
        check_writable(tmp_path / "a.csv")


@posix
def test_a_pipe_is_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "a.csv")
    with pytest.raises(WorkbookError, match="a device or a pipe"):
        check_writable(tmp_path / "a.csv")


def test_a_file_over_the_limit_is_not_read(old, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 2)
    with pytest.raises(WorkbookError, match="over the limit"):
        read_file(old)
