from mcx._core.specs import JobSpec

QUASI_DIMENSIONS: dict[str, int]
MOST_MIXED: int

class Job:
    def __init__(self, spec: JobSpec) -> None: ...
    @property
    def spec(self) -> JobSpec: ...
    @property
    def moments_size(self) -> int: ...
