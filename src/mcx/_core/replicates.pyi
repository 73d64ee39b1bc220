from collections.abc import Sequence

from mcx._core.specs import Floats

ROUNDING: float
TINY: float

def summarise(means: Floats) -> tuple[Floats, Floats, Floats]: ...
def path_moments(moments: Floats) -> tuple[float, float]: ...
def fit(
    moments: Floats,
    output: int,
    control_means: Sequence[float] = ...,
    sizes: Sequence[float] | None = ...,
    fixed: float | None = ...,
) -> tuple[float, float, float, int, tuple[float, ...], float]: ...
