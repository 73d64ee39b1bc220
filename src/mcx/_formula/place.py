"""A place in a formula's text, and the errors that point at it."""

import difflib
from collections.abc import Iterable
from typing import NamedTuple

from mcx._trades.notes import TradeError

_EXCERPT_LENGTH = 24


class Place(NamedTuple):
    column: str
    text: str
    offset: int

    def describe(self, problem: str, remedy: str) -> str:
        return f"{self.column}: {problem} {self._whereabouts()}; {remedy}"

    def error(self, problem: str, remedy: str) -> TradeError:
        return TradeError(self.describe(problem, remedy), self.column)

    def _whereabouts(self) -> str:
        rest = self.text[self.offset :].rstrip()
        if rest:
            excerpt = rest[:_EXCERPT_LENGTH] + ("..." if len(rest) > _EXCERPT_LENGTH else "")
            return f"at character {self.offset + 1} ({excerpt!r})"
        whole = self.text.strip()
        excerpt = ("..." if len(whole) > _EXCERPT_LENGTH else "") + whole[-_EXCERPT_LENGTH:]
        return f"at the end ({excerpt!r})"


def suggest(word: str, candidates: Iterable[str], otherwise: str) -> str:
    """Ask whether the nearest of `candidates` was meant, or say `otherwise` if none is near."""
    spellings = {candidate.lower(): candidate for candidate in candidates}
    nearest = difflib.get_close_matches(word.lower(), spellings, n=1)
    return f"did you mean {spellings[nearest[0]]}?" if nearest else otherwise
