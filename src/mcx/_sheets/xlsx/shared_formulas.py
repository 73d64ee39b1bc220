"""Keep a shared formula alive when the one cell that spells it out is overwritten."""

import html
import re

from mcx._sheets.xlsx.markup import Markup, attribute, merge_cells
from mcx._sheets.xlsx.references import MAX_COLUMNS, column_index
from mcx._sheets.xlsx.text import escape


class OverwrittenFormulas:
    def __init__(self, markup: Markup) -> None:
        self._markup = markup
        tag = re.escape(f"{markup.prefix}f")
        self._formula = re.compile(rf"<{tag}(?=[\s/>])([^>]*)>(?:(?<=/>)|([^<]*)</{tag}\s*>)")
        self.count = 0
        # By the number of their group: the formula, and the cell that it was written for.
        self.orphans: dict[str, tuple[str, str]] = {}

    def note(self, reference: str, content: str) -> None:
        formula = self._formula.search(content)
        if formula:
            self.count += 1
            group = attribute(formula[1], "si")
            if group is not None and formula[2]:
                self.orphans[group] = html.unescape(formula[2]), reference

    def repair(self, row: int, text: str) -> str:
        """A whole row, in which each cell that leaned on an overwritten one has the formula in full."""
        if self._markup.formula_start not in text:
            return text
        opening, cells, end = self._markup.open_row(text.removeprefix(self._markup.row_start))
        before, old, after = self._markup.divide(row, cells, 0, MAX_COLUMNS)
        new = {
            column_index(letters): self._spelt_out(whole, f"{letters}{row + 1}")
            for whole, letters, _, _ in old
        }
        return f"{opening}{before}{merge_cells(old, new)}{after}{end}"

    def _spelt_out(self, cell: str, reference: str) -> str:
        formula = self._formula.search(cell)
        orphan = self.orphans.get(attribute(formula[1], "si") or "") if formula else None
        if formula is None or orphan is None:
            return cell
        from openpyxl.formula.translate import Translator

        moved = Translator(f"={orphan[0]}", orphan[1]).translate_formula(reference)
        prefix = self._markup.prefix
        return cell.replace(formula[0], f"<{prefix}f>{escape(moved[1:])}</{prefix}f>")
