"""Cells that are fine alone, but that the rest of their row shows to be misread."""

import numpy as np

from mcx._trades.cells import complaint
from mcx._trades.claims import Claim
from mcx._trades.field import Field
from mcx._trades.report import Report, row_numbers
from mcx._trades.values import numbers_in

_LEVELS = ("strike", "barrier", "lower_barrier", "upper_barrier")
# A spot above this is not itself a percentage or an interest rate.
_LARGEST_RELATIVE_SPOT = 1.0


def clear_zero_payoffs(fields: dict[str, Field]) -> None:
    """A 0 that fills the payoff column of an ordinary row must not make the row a formula."""
    if "payoff" in fields:
        zeros = fields["payoff"].among(("0", "0.0"))
        if "product" in fields:
            zeros &= ~fields["product"].among(("formula",))
        fields["payoff"].clear(zeros)


def check_knocks(fields: dict[str, Field], report: Report) -> None:
    """A product such as no-touch or knock-in must agree with its barrier_type."""
    knocks = fields.pop("knock", None)
    if knocks is None or "barrier_type" not in fields:
        return
    pairs = enumerate(zip(knocks.objects(), fields["barrier_type"].objects(), strict=True))
    clashes = {
        row: f"barrier_type is {kind}, but the product's name needs an {knock} barrier: mend one of them"
        for row, (knock, kind) in pairs
        if knock and kind and not kind.endswith(knock)
    }
    report.fail(clashes, "barrier_type")


def check_relative_levels(fields: dict[str, Field], claims: list[Claim], report: Report) -> None:
    """A strike of 105% beside a spot of 80 does not mean 1.05, except to a formula."""
    for claim in claims:
        if claim.column is None or claim.column.name not in _LEVELS or "spot" not in fields:
            continue
        name = claim.column.name
        rows = claim.cells.filled if claim.header.unit == "percent" else claim.cells.has_own_unit
        if not rows.any():
            continue
        rows = rows & (np.nan_to_num(fields[name].values.astype(np.float64)) != 0)
        if "payoff" in fields:
            rows &= ~fields["payoff"].has_value
        spots = fields["spot"].objects()
        remedy = "it is a percentage and the spot is not; give the level itself"
        relative = {
            row: complaint(name, claim.cells.cells[row], remedy)
            for row in row_numbers(rows)
            if spots[row] is not None and max(numbers_in(spots[row])) > _LARGEST_RELATIVE_SPOT
        }
        report.fail(relative, name)
