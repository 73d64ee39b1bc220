"""Cell addresses as people write them. Indices count from 0."""

from functools import cache
from string import ascii_uppercase


@cache
def column_letters(column: int) -> str:
    rest, last = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + ascii_uppercase[last]


@cache
def column_index(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def cell_address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"
