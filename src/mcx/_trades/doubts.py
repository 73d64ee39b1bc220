"""Telling the user how bare numbers were read, and which of them could have meant something else."""

from typing import NamedTuple

import numpy as np

from mcx._trades import units
from mcx._trades.cell_column import CellColumn
from mcx._trades.cells import complaint
from mcx._trades.field import Field
from mcx._trades.numbers import UNIT_EXPONENTS
from mcx._trades.report import Report, row_numbers

# A bare expiry that is any longer could be in days.
_LONGEST_USUAL_YEARS = 15


class Provenance(NamedTuple):
    """Where a field's values came from."""

    cells: CellColumn
    header_unit: str | None
    # What a notice calls them, and the key under which notes point at their cells.
    label: str
    source: str | None


def settle_unit(name: str, field: Field, origin: Provenance, models: Field | None, report: Report) -> str:
    """Turn the bare numbers of a vol, rate or yield into decimals, and give the unit that they were in."""
    cells = origin.cells
    bare = ~cells.has_own_unit & ~field.empty
    if name == "vol" and models is not None:
        if origin.header_unit == "percent":
            remedy = "under this model a bare vol is never rescaled; add a percent sign if it is a percentage"
            rows = row_numbers(bare & models.among(("cev", "sabr", "bachelier", "ou")))
            report.warn({row: complaint(name, cells.cells[row], remedy) for row in rows}, origin.source)
        bare &= models.among(units.LOGNORMAL_MODELS)
    verdict = units.apply_unit(name, field, bare, origin.header_unit)
    for record, remedies in ((report.warn, verdict.warnings), (report.fail, verdict.errors)):
        record(
            {row: complaint(name, cells.cells[row], text) for row, text in remedies.items()}, origin.source
        )
    if verdict.unit in UNIT_EXPONENTS:
        report.notices.append(f"The bare numbers of {origin.label} were read as {verdict.unit}.")
        if origin.header_unit != verdict.unit:
            report.asides.append((verdict.rescaled, f"{name} was read as percent"))
    return verdict.unit or ""


def doubt_long_expiries(field: Field, origin: Provenance, report: Report) -> None:
    doubts = {}
    for row in row_numbers(np.greater(field.values, _LONGEST_USUAL_YEARS)):
        cell, years = origin.cells.cells[row], field.values[row]
        if _is_bare(cell, years):
            remedy = f"it was read as years; write {years:g}D or {years:g}Y to be sure"
            doubts[row] = complaint("expiry", cell, remedy)
    report.warn(doubts, origin.source)


def _is_bare(cell: object, years: float) -> bool:
    try:
        return bool(float(str(cell).replace(",", ".")) == years)
    except ValueError:
        return False
