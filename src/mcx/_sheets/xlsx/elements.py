"""Small helpers for editing a parsed part."""

from collections.abc import Collection

from lxml import etree

Element = etree._Element

XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'


def local_name(element: Element) -> str:
    return etree.QName(element).localname


def append(parent: Element, tag: str, /, **attributes: str) -> Element:
    """Add a last child, in its parent's namespace."""
    return etree.SubElement(parent, etree.QName(etree.QName(parent).namespace, tag).text, attributes)


def child(parent: Element, tag: str, before: Collection[str] = ()) -> Element:
    """The child with this tag. If there is none it is made, ahead of those that the schema puts after it."""
    found = parent.find(f"{{*}}{tag}")
    if found is not None:
        return found
    follower = next((other for other in parent.iterfind("*") if local_name(other) in before), None)
    made = append(parent, tag)
    if follower is not None:
        follower.addprevious(made)
    return made


def whole_number(text: str | None, default: int = 0) -> int:
    return int(text) if text and text.strip().isdecimal() else default


def is_true(flag: str | None) -> bool:
    return flag in ("1", "true")


def serialise(root: Element) -> str:
    return XML_DECLARATION + etree.tostring(root, encoding="unicode")
