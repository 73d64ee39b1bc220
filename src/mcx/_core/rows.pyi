from collections.abc import Sequence

from mcx._core.job import Job

class RowPricer:
    def __init__(self, job: Job, replicates: int, most_count: int, most_skew: float) -> None: ...
    def price(
        self, keys: Sequence[int], rows: Sequence[Sequence[float]]
    ) -> list[tuple[float, float, float]]: ...
