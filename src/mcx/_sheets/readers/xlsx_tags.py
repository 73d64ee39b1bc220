"""The patterns by which the reader finds its way through a worksheet's XML."""

import re
from functools import cache, lru_cache

from mcx._sheets.xlsx.text import unescape


class Tags:
    """The patterns for a sheet whose elements have this namespace prefix."""

    def __init__(self, prefix: str) -> None:
        p = re.escape(prefix)
        self.row_opening = f"<{prefix}row"
        self.cell_closing = f"</{prefix}c"
        self.row_number = re.compile(rf'<{p}row r="(\d+)"')
        self.row_or_cell = re.compile(rf"(<{p}(?:row|c))(?=[\s/>])([^<>]*?)(/?>)")
        self.unaddressed = re.compile(rf'<{p}(?:c(?! r="[A-Z]+\d+")|row(?! r="))[\s/>]')
        self.filled_cell = re.compile(
            rf'<{p}c r="([A-Z]{{1,3}})(\d+)"([^<>]*+)(?<!/)>'
            rf"(?:<{p}v>([^<]++)</{p}v>|((?:[^<]++|<(?!/?{p}c[\s/>]))++))</{p}c\s*>"
        )
        self.value = re.compile(rf"<{p}v(?:\s[^<>]*?)?(?:/>|>([^<]*))")
        self.formula = re.compile(rf"<{p}f[\s/>]")
        self.data_end = re.compile(rf"</{p}sheetData\s*>|<{p}sheetData\s*/>".encode())
        self.merge = re.compile(rf"""<{p}mergeCell\s+ref=["']([A-Z]{{1,3}})(\d+):[A-Z]+(\d+)""")
        self._inline = re.compile(rf"<{p}is[\s>]")
        self._run = re.compile(rf"<{p}rPh\s.*?</{p}rPh>|<{p}t(?:\s[^<>]*)?(?<!/)>([^<]*)", re.DOTALL)
        self.inline_text = lru_cache(maxsize=1024)(self._inline_text)

    def stored_value(self, content: str) -> str:
        found = self.value.search(content)
        return (found[1] or "") if found else ""

    def _inline_text(self, content: str) -> str | None:
        return unescape("".join(self._run.findall(content))) if self._inline.search(content) else None


tags_for = cache(Tags)
