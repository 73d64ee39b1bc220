import numpy as np
from numpy.typing import NDArray

def evaluate(
    code: NDArray[np.int32], constants: NDArray[np.float64], scratch_rows: int, prices: NDArray[np.float64]
) -> NDArray[np.float64]: ...
