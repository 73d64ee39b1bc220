from collections.abc import Sequence

from mcx._core.job import Job
from mcx._core.specs import Floats

def accumulate(
    job: Job, key: int, first_replicate: int, replicates: int, first_block: int, count: int
) -> Floats: ...
def merge(job: Job, runs: Floats | Sequence[Floats]) -> Floats: ...
def trace(
    job: Job,
    key: int,
    first_block: int,
    blocks: int,
    *,
    replicate: int = ...,
    mirrored: bool = ...,
    coordinates: int = ...,
    paths: bool = ...,
    given_shocks: Floats | None = ...,
) -> dict[str, Floats]: ...
