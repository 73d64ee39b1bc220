"""Pricing one trade, given by keywords."""

from typing import TYPE_CHECKING, Unpack

from mcx._keywords import Keywords
from mcx._results import describe
from mcx._run import run_book, run_settings
from mcx._trades.keywords import read_keywords
from mcx._trades.notes import TradeError

if TYPE_CHECKING:
    from mcx._engine.result import Result


def price(**trade: Unpack[Keywords]) -> "Result":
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
    from mcx._engine.result import Result

    reading = read_keywords(trade)
    priced = run_book(reading.book, run_settings(trade))
    notes = priced.notes.get(0, ())
    message = describe(notes, 0, reading)
    if priced.columns["status"][0] == "error":
        raise TradeError(message, notes[0].column, notes[0].missing)
    return Result._of_row(priced, 0, message)
