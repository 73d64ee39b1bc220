"""Text as a cell stores it."""

import html
import re

MAX_TEXT_LENGTH = 32_767

# What XML forbids or would alter, and an underscore that would be mistaken for the start of an escape.
_NEEDS_CODE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_CODE = re.compile(r"_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")


def escape(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def decoded(text: str) -> str:
    """Excel writes a character that XML forbids as _x000D_."""
    return _CODE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def unescape(xml: str) -> str:
    return decoded(html.unescape(xml))


def inline_string(text: str, prefix: str = "") -> str:
    """The content of a cell whose type is `inlineStr`, which Excel never takes for a formula or a number."""
    if text.isalnum() and len(text) <= MAX_TEXT_LENGTH // 2:
        return f"<{prefix}is><{prefix}t>{text}</{prefix}t></{prefix}is>"
    coded = _NEEDS_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", _shortened(text))
    space = ' xml:space="preserve"' if text != text.strip() or "\n" in text else ""
    return f"<{prefix}is><{prefix}t{space}>{escape(coded)}</{prefix}t></{prefix}is>"


def _shortened(text: str) -> str:
    if len(text) <= MAX_TEXT_LENGTH // 2:
        return text
    # Excel counts UTF-16 units, of which an emoji takes two.
    units = text.encode("utf-16-le", "surrogatepass")
    if len(units) <= 2 * MAX_TEXT_LENGTH:
        return text
    return units[: 2 * (MAX_TEXT_LENGTH - 1)].decode("utf-16-le", "ignore") + "…"
