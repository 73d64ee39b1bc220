"""A trade described in a few joined words, such as lookback_put, down_and_out_call or "American Put"."""

from functools import lru_cache

from mcx._trades.cells import CellError
from mcx._trades.columns import COLUMNS
from mcx._trades.spelling import by_key, key_of, nearest, words_of
from mcx._trades.words import spellings_of, unknown_word

# Pairs of a column's name and its word.
Terms = tuple[tuple[str, str], ...]

EARLY_EXERCISE = ("american", "bermudan")

_PRODUCTS = by_key(
    dict.fromkeys(COLUMNS["product"].choices, "")
    | {
        "european": "euro, eur, eu",
        "american": "amer, am",
        "bermudan": "bermuda, berm",
        "digital": "binary",
        "asian": "average",
        "barrier": "double barrier",
        "stock": "stk, share, shares, underlying",
        "forward": "fwd",
    }
)
# These leave the product to the row's other cells.
_NEUTRAL = ("option", "options", "opt", "vanilla", "plain", "style", "equity", "index", "fx", "on", "strike")
_INITIALS = {"a": "american", "e": "european"}
_BARRIER_TYPES = spellings_of(COLUMNS["barrier_type"].choices)


def _phrases() -> dict[str, Terms]:
    phrases: dict[str, Terms] = dict.fromkeys(_NEUTRAL, ())
    phrases |= {key: (("product", word),) for key, word in _PRODUCTS.items()}
    phrases |= {key: (("type", word),) for key, word in spellings_of(("call", "put")).items()}
    phrases |= {key: (("barrier_type", word),) for key, word in _BARRIER_TYPES.items()}
    for spellings, product, name, word in (
        ("arithmetic", "", "average", "arithmetic"),
        ("geometric", "", "average", "geometric"),
        ("fixed", "", "strike_type", "fixed"),
        ("floating, float", "", "strike_type", "floating"),
        ("average price, average rate", "asian", "strike_type", "fixed"),
        ("average strike", "asian", "strike_type", "floating"),
        ("cash or nothing", "digital", "digital_type", "cash"),
        ("asset or nothing", "digital", "digital_type", "asset"),
        ("best of, max", "rainbow", "rainbow", "max"),
        ("worst of, min", "rainbow", "rainbow", "min"),
        ("double no touch, dnt", "touch", "barrier_type", "double-out"),
        ("double one touch, double touch, dot", "touch", "barrier_type", "double-in"),
        ("one touch up, up one touch", "touch", "barrier_type", "up-and-in"),
        ("one touch down, down one touch", "touch", "barrier_type", "down-and-in"),
        ("no touch up, up no touch", "touch", "barrier_type", "up-and-out"),
        ("no touch down, down no touch", "touch", "barrier_type", "down-and-out"),
        ("one touch", "touch", "knock", "in"),
        ("no touch", "touch", "knock", "out"),
        ("knock in, ki", "barrier", "knock", "in"),
        ("knock out, ko", "barrier", "knock", "out"),
    ):
        terms = ((name, word), ("product", product)) if product else ((name, word),)
        phrases |= dict.fromkeys(map(key_of, spellings.split(", ")), terms)
    for side, barrier_type in (
        ("uo", "up-and-out"),
        ("ui", "up-and-in"),
        ("do", "down-and-out"),
        ("di", "down-and-in"),
    ):
        for kind in ("call", "put"):
            phrases[side + kind[0]] = (("barrier_type", barrier_type), ("type", kind))
    return phrases


_PHRASES = _phrases()
_LONGEST_PHRASE = max(map(len, _PHRASES))
# Shorter phrases count only as whole words, or almost any text could be spelt out of them.
_SHORTEST_FRAGMENT = 3


@lru_cache(maxsize=1024)
def parse_description(text: str, column: str) -> Terms:
    """The terms that a product or type cell states. `knock`, in or out, is half of a barrier_type."""
    if column == "product" and text.lower() in _INITIALS:
        return (("product", _INITIALS[text.lower()]),)
    phrases = _split(words_of(text))
    if not phrases:
        raise _unknown(text, column)
    terms: dict[str, str] = {}
    is_option = any(phrase.startswith("opt") or "type" in dict(_PHRASES[phrase]) for phrase in phrases)
    for name, word in (term for phrase in phrases for term in _PHRASES[phrase]):
        if word == "stock" and is_option:
            continue
        joined = reconcile(name, terms.get(name, word), word)
        if joined is None:
            raise CellError(
                f"a trade cannot be both {terms[name]} and {word}; name one, or write a payoff formula"
            )
        terms[name] = joined
    if "barrier_type" in terms and terms.get("product", "european") == "european":
        terms["product"] = "barrier"
    return tuple(terms.items())


def is_description(text: str) -> bool:
    return bool(_split(words_of(text)))


def reconcile(name: str, first: str, second: str) -> str | None:
    """What two words for one term come to, or None if they clash. A European Asian is an Asian."""
    if first == second:
        return first
    if name == "product" and "european" in (first, second):
        other = second if first == "european" else first
        return None if other in EARLY_EXERCISE else other
    return None


def _split(words: list[str]) -> list[str]:
    """Cut the words into known phrases, longest first; an empty list if they will not go."""
    text = "".join(words)
    breaks = {len("".join(words[:count])) for count in range(min(len(words), 20) + 1)}
    phrases, start = [], 0
    while start < len(text):
        for end in range(min(len(text), start + _LONGEST_PHRASE), start, -1):
            if text[start:end] in _PHRASES and (end - start >= _SHORTEST_FRAGMENT or {start, end} <= breaks):
                break
        else:
            return []
        phrases.append(text[start:end])
        start = end
    return phrases


def _unknown(text: str, column: str) -> CellError:
    words = words_of(text)
    vocabulary = {key: key for key in _PHRASES if len(key) > 2} | _PRODUCTS
    if 1 < len(words) < 6:
        mended = [
            word if word in _PHRASES or word == "and" else nearest(word, vocabulary) or word for word in words
        ]
        if _split(mended):
            return CellError(f"did you mean {' '.join(mended)}?")
    choices = COLUMNS[column].choices
    return unknown_word(text, choices, spellings_of(("call", "put")) | _PRODUCTS)
