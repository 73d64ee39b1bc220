"""The table of text to which a workbook's cells refer by number."""

from collections.abc import Iterator
from typing import cast

from lxml import etree

from mcx._sheets.errors import WorkbookError
from mcx._sheets.xlsx.elements import Element
from mcx._sheets.xlsx.package import Package
from mcx._sheets.xlsx.text import decoded


def shared_strings(package: Package) -> Iterator[str]:
    if package.shared_strings_part is None:
        return
    parser = etree.XMLPullParser(tag="{*}si", resolve_entities=False, no_network=True, encoding="utf-8")
    try:
        for chunk in package.chunks(package.shared_strings_part):
            parser.feed(chunk)
            for _, item in cast("Iterator[tuple[str, Element]]", parser.read_events()):
                # Phonetic guides hold text too, but the cell does not show it.
                etree.strip_elements(item, "{*}rPh")
                yield decoded("".join(run.text or "" for run in item.iter("{*}t")))
                item.clear()
    except etree.XMLSyntaxError as error:
        raise WorkbookError("the workbook is damaged: its table of text is not valid XML") from error
