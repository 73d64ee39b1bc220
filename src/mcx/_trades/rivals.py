"""Several columns that supply one field: they fill each other's gaps, and must not disagree."""

import math
from typing import NamedTuple

from mcx._trades.cells import shown
from mcx._trades.claims import Claim, Rank, SetAside
from mcx._trades.columns import COLUMNS
from mcx._trades.descriptions import reconcile
from mcx._trades.field import Field
from mcx._trades.report import Report, row_numbers


class Candidate(NamedTuple):
    claim: Claim
    field: Field
    # The key under which notes point at its cells.
    source: str


def keep_best_named(claims: list[Claim]) -> None:
    """Keep the best-named columns for each field. Several that rank alike must agree row by row."""
    has_symbols = any(claim.has_symbols for claim in claims)
    rivals: dict[str, list[Claim]] = {}
    for claim in claims:
        if claim.column is COLUMNS["expiry"] and claim.rank is Rank.VAGUE and has_symbols:
            claim.put_aside(SetAside.OUTRANKED, "the option symbols give the expiry")
        elif claim.column is not None:
            rivals.setdefault(claim.column.field, []).append(claim)
    for field, group in rivals.items():
        if len(group) == 1:
            continue
        filled = [claim for claim in group if claim.cells.filled.any()] or group
        best = max(filled, key=lambda claim: claim.rank)
        for claim in group:
            if claim is not best and not (claim in filled and _stands_beside(claim, best, field)):
                claim.put_aside(SetAside.OUTRANKED, f"{best.header.text!r} is read as {field} instead")


def _stands_beside(claim: Claim, best: Claim, field: str) -> bool:
    if field in ("id", "underlying"):
        # A trade may have several names, and none of them changes its worth.
        return False
    if field == "product" and best.rank < Rank.MAPPED:
        # One column may say Option and another American.
        return claim.rank > Rank.VAGUE
    return claim.rank == best.rank


def merge(name: str, candidates: list[Candidate], report: Report) -> Field:
    merged = candidates[0].field
    for count, rival in enumerate(candidates[1:], 1):
        ours, theirs = merged.objects(), rival.field.objects()
        both = merged.has_value & rival.field.has_value
        merged = merged.filled_from(rival.field)
        for row in row_numbers(both):
            if _agree(ours[row], theirs[row]):
                continue
            if name == "product" and (joined := reconcile(name, ours[row], theirs[row])):
                merged.values[row] = joined
                continue
            first = next(candidate for candidate in candidates[:count] if not candidate.field.empty[row])
            _report_clash(name, row, first, rival, report)
    return merged


def _agree(first: object, second: object) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-9)
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(_agree, first, second))
    return first == second


def _report_clash(name: str, row: int, first: Candidate, second: Candidate, report: Report) -> None:
    ours, theirs = (
        f"{shown(each.claim.cells.cells[row])} under {each.claim.header.text!r}" for each in (first, second)
    )
    if first.claim.column is second.claim.column and first.claim.rank > second.claim.rank:
        text = f"{name} is {ours}, and {theirs} was not used: make them agree, or hide one with ignore"
        report.warn({row: text}, first.source)
    else:
        report.fail(
            {row: f"{name} is {ours} but {theirs}: make them agree, or hide one with ignore"}, first.source
        )
