"""Telling of what looks like an input but was not read, so that nothing is dropped in silence."""

from collections.abc import Container

import numpy as np

from mcx._trades.claims import Claim, SetAside
from mcx._trades.given import Givens
from mcx._trades.lookalikes import lookalike_of
from mcx._trades.report import Report

_NAMESAKES = {"sigma": "vol_of_vol", "rho": "correlation"}


def tell_of_unread_settings(
    givens: Givens, named_in_formulas: Container[str], size: int, report: Report
) -> None:
    for name, guess in givens.unused_settings(named_in_formulas).items():
        text = f"{name!r} on the Settings sheet was not read" + (f": did you mean {guess}?" if guess else ".")
        report.notices.append(text)
        if guess and guess not in givens.fields:
            report.warn_all(np.ones(size, dtype=bool), text)


def tell_of_unread_columns(claims: list[Claim], named_in_formulas: Container[str], report: Report) -> None:
    supplied = {claim.column.field: claim for claim in claims if claim.column}
    for claim in claims:
        label, name = repr(claim.header.text), claim.header.name
        if claim.set_aside is SetAside.OWN_GREEK:
            report.hints[str(name)] = (
                f"{label} was taken for your own Greek; if it is not, rename it model_{name}"
            )
        elif claim.set_aside is SetAside.OUTRANKED and name not in (None, "id", "underlying"):
            report.notices.append(f"The column {label} was not read: {claim.remark}.")
        elif claim.set_aside is None and claim.column is None:
            if name == "seed":
                _tell_of_seed(claim, report)
            elif "_".join(claim.header.words) not in named_in_formulas:
                _tell_of_lookalike(claim, supplied, report)


def hint_at_namesakes(claims: list[Claim], fields: Container[str], report: Report) -> None:
    """For rows that lack an input because a paper's symbol for it means something else here."""
    for claim in claims:
        if name := _NAMESAKES.get(claim.header.key):
            report.hints.setdefault(name, f"as for the column {claim.header.text!r}, {_if_it_is(name)}")
    if "v0" in fields and "model" not in fields:
        report.hints.setdefault("vol", "to use v0 instead, set model to heston")


def _if_it_is(name: str) -> str:
    return f"if it is {name}, rename it or map it (--column, or columns=)"


def _tell_of_seed(claim: Claim, report: Report) -> None:
    claim.remark = "not read: the seed holds for a whole run"
    remedy = "give one seed for the run, or a stream for each row"
    report.warn_all(claim.cells.filled, f"the column {claim.header.text!r} was not read: {remedy}")


def _tell_of_lookalike(claim: Claim, supplied: dict[str, Claim], report: Report) -> None:
    lookalike = lookalike_of(claim)
    if lookalike is None:
        return
    name = lookalike.name
    remedy = lookalike.remedy or _if_it_is(name)
    text = f"the column {claim.header.text!r} was not read: {remedy}"
    if not lookalike.is_likely:
        report.hints.setdefault(name, text)
        return
    report.hints[name] = text
    rows = claim.cells.filled
    if name in supplied:
        rows = rows & ~supplied[name].cells.filled
    if rows.any():
        claim.remark = f"not read: {lookalike.remedy or f'did you mean {name}?'}"
        report.warn_all(rows, f"{text}; if not, hide it with ignore")
