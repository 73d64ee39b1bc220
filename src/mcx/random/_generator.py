"""The pricer's generator, as NumPy and SciPy know generators."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from mcx._arguments import whole
from mcx._core.words import Words

Entropy: TypeAlias = int | Sequence[int] | np.random.SeedSequence | None
Seed: TypeAlias = Entropy | np.random.BitGenerator | np.random.Generator
Size: TypeAlias = int | Sequence[int]

_NAME = "mcx"


class BitGenerator(np.random.BitGenerator):
    """The generator that prices trades, for `numpy.random.Generator` and SciPy to run on.

    It is 64 lanes of xoshiro256++, started afresh for each block of words from a hash of the key and the block's
    number. Its uniforms are never 0 or 1. It can be pickled, copied and spawned as NumPy's own can.

    Parameters
    ----------
    seed
        Whatever `numpy.random.SeedSequence` takes, or one of those. None seeds from the operating system.

    Examples
    --------
    >>> rng = np.random.Generator(mcx.random.BitGenerator(7))
    >>> rng.gamma(2.0, size=3).shape
    (3,)
    """

    def __init__(self, seed: Entropy = 0) -> None:
        super().__init__(whole("seed", seed, 0) if isinstance(seed, Real | str) else seed)
        self._words.serve(self.capsule)
        self._words.seek(int(self.seed_seq.generate_state(1, np.uint64)[0]), 0, None)

    @cached_property
    def _words(self) -> Words:
        return Words()

    @property
    def state(self) -> Mapping[str, Any]:
        """The stream's key and the number of words used. Any place in a stream can be set at once."""
        with self.lock:
            key, position, half = self._words.tell()
        return {
            "bit_generator": _NAME,
            "state": {"key": key, "position": position},
            "has_uint32": int(half is not None),
            "uinteger": half or 0,
        }

    @state.setter
    def state(self, value: Mapping[str, Any]) -> None:
        if not isinstance(value, Mapping) or value.get("bit_generator") != _NAME:
            raise ValueError("state must be the state of an mcx.random.BitGenerator")
        half = value["uinteger"] if value["has_uint32"] else None
        with self.lock:
            self._words.seek(value["state"]["key"], value["state"]["position"], half)

    def __reduce__(self) -> tuple[Any, ...]:
        # NumPy 1 would look the class up by name, among its own.
        return type(self), (self.seed_seq,), self.state

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        self.state = state


def default_rng(seed: Seed = 0) -> np.random.Generator:
    """NumPy's samplers, running on mcx's generator.

    Parameters
    ----------
    seed
        As for `BitGenerator`. A generator is returned as it is, and a bit generator is wrapped.

    Returns
    -------
    numpy.random.Generator
        SciPy takes it as ``random_state`` or ``rng``.
    """
    if isinstance(seed, np.random.Generator):
        return seed
    return np.random.Generator(seed if isinstance(seed, np.random.BitGenerator) else BitGenerator(seed))


def shape_of(size: Size) -> tuple[int, ...]:
    return tuple(whole("size", length, 0) for length in (size if np.iterable(size) else (size,)))
