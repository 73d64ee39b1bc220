"""Pricing one trade, given by keywords."""

from collections.abc import Mapping
from typing import Unpack

from mcx._engine import one_date
from mcx._engine.intervals import DEFAULT_CONFIDENCE, student_quantile
from mcx._engine.result import Result
from mcx._engine.streams import stream_key_of
from mcx._keywords import Keywords
from mcx._results import describe
from mcx._run import RunSettings, run_book, run_settings
from mcx._trades.keywords import plain_terms, reading_of
from mcx._trades.notes import TradeError


def price(**trade: Unpack[Keywords]) -> Result:
    """Price one trade.

    Parameters
    ----------
    **trade
        The trade's terms, its model's parameters and any settings, under the names of a sheet's columns.
        Numbers are taken literally: ``vol=0.2`` is 20%, and ``expiry=30`` is 30 years. Text is read as a
        cell is, so ``vol="20%"``, ``expiry="3M"`` and ``expiry="2027-06-18"`` all work. A list is any
        sequence, and a term structure is a mapping from time to value. The names that a ``payoff``
        formula uses may be given as further keywords.

    Returns
    -------
    Result
        The price, its standard error and confidence interval, and how it was found.

    Raises
    ------
    TradeError
        If the trade cannot be priced as given. The message names the keyword, the value and the remedy.

    Examples
    --------
    >>> result = mcx.price(type="call", spot=100, strike=100, expiry=1, rate=0.05, vol=0.2, tolerance=0.001)
    >>> round(result.price, 1)
    10.5
    """
    terms = plain_terms(trade)
    run = run_settings(trade) if terms is not None else None
    if terms is not None and run and (result := _price_alone(terms, run)):
        return result
    reading = reading_of(trade, terms)
    priced = run_book(reading.book, run or run_settings(trade))
    notes = priced.notes.get(0, ())
    message = describe(notes, 0, reading)
    if priced.columns["status"][0] == "error":
        raise TradeError(message, notes[0].column, notes[0].missing)
    return Result._of_row(priced, 0, message)


def _price_alone(terms: Mapping[str, object], run: RunSettings) -> Result | None:
    """A plain European or digital, which making a book of one row would take ten times as long as pricing."""
    if run.executor is not None or run.progress or not one_date.may_be_plain(terms):
        return None
    priced = one_date.price_alone(terms, stream_key_of(terms, run.seed))
    if priced is None:
        return None
    value, error, paths, closed_form = priced
    reach = student_quantile(one_date.FREEDOM, DEFAULT_CONFIDENCE) * error
    return Result._of(
        price=value + 0.0,
        std_error=error,
        bias=0.0,
        ci_low=value - reach,
        ci_high=value + reach,
        closed_form=closed_form,
        paths=int(paths),
        method=one_date.METHOD,
        status="ok",
        message="",
    )
