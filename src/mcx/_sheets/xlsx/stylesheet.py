"""The workbook's styles. New ones are appended and equal ones reused, so no index ever changes."""

from collections.abc import Hashable
from copy import deepcopy
from typing import NamedTuple

from lxml import etree

from mcx._sheets.xlsx.elements import Element, append, child, local_name, whole_number

_SECTIONS = (
    *("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs"),
    *("cellStyles", "dxfs", "tableStyles", "colors", "extLst"),
)
_FONT_ORDER = (
    *("b", "i", "strike", "condense", "extend", "outline", "shadow", "u", "vertAlign"),
    *("sz", "color", "name", "family", "charset", "scheme"),
)
_EMPHASIS = ("b", "i", "strike", "u", "vertAlign", "color")
_BUILT_IN_FORMATS = {"General": 0, "#,##0": 3, "#,##0.00": 4, "h:mm:ss": 21, "[h]:mm:ss": 46, "@": 49}
_FIRST_CUSTOM_FORMAT = 164

# What a section must start with: Excel takes the first entries for granted.
_DEFAULTS = {
    "fonts": '<font><sz val="11"/><name val="Calibri"/><family val="2"/></font>',
    "fills": "".join(f'<fill><patternFill patternType="{kind}"/></fill>' for kind in ("none", "gray125")),
    "borders": "<border><left/><right/><top/><bottom/><diagonal/></border>",
    "cellStyleXfs": '<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>',
    "cellXfs": '<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>',
    "cellStyles": '<cellStyle name="Normal" xfId="0" builtinId="0"/>',
}


class Format(NamedTuple):
    """Changes to a cell's style. Colours are RRGGBB; None leaves a property as it is."""

    number_format: str | None = None
    colour: str | None = None
    fill: str | None = None
    bold: bool = False
    size: int | None = None
    horizontal: str | None = None
    indent: int = 0
    # Excel's leading apostrophe: the cell stays text even when the user edits it.
    quoted: bool = False


def empty_stylesheet(namespace: str) -> Element:
    return etree.fromstring(f'<styleSheet xmlns="{namespace}"/>')


class Stylesheet:
    def __init__(self, root: Element) -> None:
        self._root = root
        self._sections = {name: _Section(root, name) for name in _DEFAULTS}
        self._fonts, self._fills = self._sections["fonts"], self._sections["fills"]
        self._styles = self._sections["cellXfs"]
        self._format_codes = {number: code for code, number in _BUILT_IN_FORMATS.items()}
        for entry in root.iterfind("{*}numFmts/{*}numFmt"):
            self._format_codes[whole_number(entry.get("numFmtId"))] = entry.get("formatCode", "")
        self._derived: dict[tuple[int, Format], int] = {}

    def number_format(self, style: int) -> str | None:
        """The style's format code, or None for a built-in one that mcx never writes."""
        return self._format_codes.get(self._id(style, "numFmtId"))

    def font_size(self, style: int) -> float:
        size = self._fonts[self._id(style, "fontId")].find("{*}sz")
        return 11 if size is None else whole_number(size.get("val", "").partition(".")[0], 11) or 11

    def alignment(self, style: int, direction: str) -> str | None:
        alignment = self._styles[style].find("{*}alignment")
        return None if alignment is None else alignment.get(direction)

    def fill(self, style: int) -> int:
        """The index of the style's fill, or 0 if it has none."""
        index = self._id(style, "fillId")
        pattern = self._fills[index].find("{*}patternFill")
        return 0 if pattern is not None and pattern.get("patternType", "none") == "none" else index

    def shows_when_blank(self, style: int) -> bool:
        border = self._sections["borders"][self._id(style, "borderId")]
        return self.fill(style) != 0 or any(edge.get("style", "none") != "none" for edge in border)

    def shared_by(self, first: int, last: int) -> int:
        """What a row's first and last cells have in common: a band of colour, but not an input's blue."""
        font = self._id(first, "fontId")
        fill = self.fill(first) if self.fill(first) == self.fill(last) else 0
        if font != self._id(last, "fontId") or self.fill(first) != fill:
            plain = deepcopy(self._fonts[font])
            plain[:] = [detail for detail in plain.iterfind("*") if local_name(detail) not in _EMPHASIS]
            font = self._fonts.index(plain)
        style = deepcopy(self._styles[0])
        _apply(style, "Font", font)
        _apply(style, "Fill", fill)
        _apply(style, "Border", self._id(last, "borderId"))
        if vertical := self.alignment(first, "vertical"):
            _align(style).set("vertical", vertical)
        return self._styles.index(style)

    def derive(self, base: int, changes: Format) -> int:
        if (base, changes) not in self._derived:
            self._derived[base, changes] = self._styles.index(self._changed(base, changes))
        return self._derived[base, changes]

    def _changed(self, base: int, changes: Format) -> Element:
        style = deepcopy(self._styles[base])
        if changes.number_format is not None:
            _apply(style, "NumberFormat", self._format_id(changes.number_format))
        if changes.colour or changes.bold or changes.size:
            _apply(style, "Font", self._font_id(self._id(base, "fontId"), changes))
        if changes.fill:
            _apply(style, "Fill", self._fill_id(changes.fill))
        if changes.horizontal:
            _align(style).set("horizontal", changes.horizontal)
        if changes.indent:
            _align(style).set("indent", str(changes.indent))
        if changes.quoted:
            style.set("quotePrefix", "1")
        return style

    def _id(self, style: int, attribute: str) -> int:
        return whole_number(self._styles[style].get(attribute))

    def _format_id(self, code: str) -> int:
        for number, known in self._format_codes.items():
            if known == code:
                return number
        # Conditional formats number theirs from the same pool.
        taken = [whole_number(entry.get("numFmtId")) for entry in self._root.iter("{*}numFmt")]
        number = max([_FIRST_CUSTOM_FORMAT - 1, *taken]) + 1
        formats = child(self._root, "numFmts", before=_SECTIONS)
        append(formats, "numFmt", numFmtId=str(number), formatCode=code)
        formats.set("count", str(len(formats.findall("*"))))
        self._format_codes[number] = code
        return number

    def _font_id(self, base: int, changes: Format) -> int:
        font = deepcopy(self._fonts[base])

        def replace(tag: str, **attributes: str) -> None:
            detail = child(font, tag, before=_FONT_ORDER[_FONT_ORDER.index(tag) :])
            detail.attrib.clear()
            detail.attrib.update(list(attributes.items()))

        if changes.bold:
            replace("b")
        if changes.size:
            replace("sz", val=str(changes.size))
        if changes.colour:
            replace("color", rgb=f"FF{changes.colour}")
        return self._fonts.index(font)

    def _fill_id(self, colour: str) -> int:
        fill = deepcopy(self._fills[0])
        fill.clear()
        pattern = append(fill, "patternFill", patternType="solid")
        append(pattern, "fgColor", rgb=f"FF{colour}")
        append(pattern, "bgColor", indexed="64")
        return self._fills.index(fill)


class _Section:
    """One numbered list of the stylesheet, such as its fonts."""

    def __init__(self, root: Element, name: str) -> None:
        self._element = child(root, name, before=_SECTIONS[_SECTIONS.index(name) :])
        self._entries = self._element.findall("*")
        defaults = etree.fromstring(f'<all xmlns="{etree.QName(root).namespace}">{_DEFAULTS[name]}</all>')
        self._tag = defaults[0].tag
        for entry in defaults.findall("*")[len(self._entries) :]:
            self._append(entry)
        self._indices: dict[Hashable, int] = {}

    def __getitem__(self, index: int) -> Element:
        entry = self._entries[index if index < len(self._entries) else 0]
        # Some writers wrap an entry in alternatives, of which the last is the plain one.
        return [entry, *entry.iter(self._tag)][-1]

    def index(self, entry: Element) -> int:
        """Where an equal entry stands, after appending this one if there is none."""
        if not self._indices:
            self._indices = {_identity(old): index for index, old in reversed(list(enumerate(self._entries)))}
        index = self._indices.setdefault(_identity(entry), len(self._entries))
        if index == len(self._entries):
            self._append(entry)
        return index

    def _append(self, entry: Element) -> None:
        self._element.append(entry)
        self._entries.append(entry)
        self._element.set("count", str(len(self._entries)))


def _identity(element: Element) -> Hashable:
    return element.tag, frozenset(element.items()), tuple(_identity(part) for part in element.iterfind("*"))


def _apply(style: Element, aspect: str, index: int) -> None:
    attribute = "numFmtId" if aspect == "NumberFormat" else f"{aspect.lower()}Id"
    if whole_number(style.get(attribute)) != index:
        style.set(attribute, str(index))
        style.set(f"apply{aspect}", "1")


def _align(style: Element) -> Element:
    style.set("applyAlignment", "1")
    return child(style, "alignment", before=("protection", "extLst"))
