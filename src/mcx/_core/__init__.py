"""The C kernels, behind thin wrappers that check their arguments and release the GIL."""

from mcx._core.dispatch import LANES, simd

__all__ = ["LANES", "simd"]
