"""A quick, seeded slice of the coverage study."""

import numpy as np
import pytest
from coverage_study import study
from coverage_trades import AUTOMATIC, EXPLICIT

STREAMS = 200
SLICE = [
    "call struck at 3",
    "150% vol",
    "digital at",
    "0.1% from",
    "distant no-touch",
    "arithmetic Asian",
    "Asian far out",
    "exchange",
]


@pytest.mark.parametrize("half", [0, 1])
def test_automatic_intervals_cover(half):
    cases = [next(case for case in AUTOMATIC if name in case.name) for name in SLICE[half::2]]
    findings = [study(case, STREAMS) for case in cases]
    assert np.mean([found.covered for found in findings]) >= 0.94
    for found in findings:
        # Three standard deviations under 95%, for this few streams.
        assert found.covered >= 0.905
        assert 0.8 <= found.ratio <= 1.5
        assert found.smallest_error > 0
        assert found.warned == 0


@pytest.mark.parametrize("name", ["digital", "call struck at 200"])
def test_explicit_methods_cover_or_warn(name):
    findings = [study(case, STREAMS // 2) for case in EXPLICIT if case.name == name]
    assert np.mean([found.safe for found in findings]) >= 0.93
    assert min(found.safe for found in findings) >= 0.885
