"""Matching words whatever their case and punctuation, and finding the word that a typo meant."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping

_GREEK_LETTERS = {
    ord(unicodedata.lookup(f"GREEK SMALL LETTER {name}")): name
    for name in ("beta", "gamma", "delta", "theta", "kappa", "xi", "rho", "sigma")
}
_WORD_START = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"[^\W_]+")


def words_of(text: str) -> list[str]:
    """Split at spaces, punctuation and camel-case humps, into lower-case words."""
    spaced = _WORD_START.sub(" ", unicodedata.normalize("NFKC", text))
    return _WORD.findall(spaced.casefold().translate(_GREEK_LETTERS))


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def key_of(text: str) -> str:
    """What all the spellings of a name have in common."""
    return "".join(words_of(text))


def by_key(spellings: Mapping[str, str]) -> dict[str, str]:
    """Turn {word: "other, spellings"} into a look-up from the key of any spelling to its word."""
    return {
        key_of(spelling): word
        for word, others in spellings.items()
        for spelling in (word, *others.split(", "))
        if spelling
    }


def nearest(text: str, words: Mapping[str, str]) -> str | None:
    """The word whose key is most like the text, if any is close."""
    matches = difflib.get_close_matches(key_of(text[:100]), words, n=1, cutoff=0.7)
    return words[matches[0]] if matches else None


def typos_between(first: str, second: str) -> int:
    """The number of letters added, dropped, changed or swapped (optimal string alignment)."""
    rows = [list(range(len(second) + 1))]
    for i, letter in enumerate(first, 1):
        row = [i]
        for j, other in enumerate(second, 1):
            cost = min(rows[-1][j] + 1, row[-1] + 1, rows[-1][j - 1] + (letter != other))
            if i > 1 and j > 1 and letter == second[j - 2] and first[i - 2] == other:
                cost = min(cost, rows[-2][j - 2] + 1)
            row.append(cost)
        rows.append(row)
    return rows[-1][-1]


def listed(words: Iterable[str], conjunction: str = "or") -> str:
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else last
