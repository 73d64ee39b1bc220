"""What has been released cannot change.

A line of data/public_surface.txt may never be removed, and may be altered only to add an optional parameter or a
choice. After a deliberate addition: python tests/support/surface.py > tests/data/public_surface.txt
"""

from pathlib import Path

import pytest
from support.surface import describe, public_modules, public_objects

import mcx

PINNED = Path(__file__).parent / "data" / "public_surface.txt"


def test_names_signatures_flags_and_columns_are_those_released():
    assert list(describe()) == PINNED.read_text("utf-8").splitlines()


def test_every_public_name_has_a_docstring():
    assert [name for name, thing in public_objects().items() if not (thing.__doc__ or "").strip()] == []


@pytest.mark.parametrize("module", public_modules(), ids=lambda module: module.__name__)
def test_a_module_shows_only_what_it_exports(module):
    assert {name for name in dir(module) if not name.startswith("_")} <= set(module.__all__)


def test_the_package_is_marked_as_typed():
    assert (Path(mcx.__file__).parent / "py.typed").exists()
