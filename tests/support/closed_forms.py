"""Extreme but valid input for the exact formulas."""

import math

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

quick = settings(
    max_examples=60, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)


def magnitudes(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp) | st.sampled_from([low, high])


signs = st.sampled_from([1, -1])
vols = magnitudes(1e-4, 3.0)
expiries = magnitudes(1e-4, 50.0)
rates = st.sampled_from([0.0, 0.03]) | st.floats(-0.1, 0.3)
strikes = st.sampled_from([0.0, 100.0]) | magnitudes(1e-2, 1e6) | st.floats(50, 200)
correlations = st.sampled_from([-1.0, 0.0, 1.0]) | st.floats(-1, 1)
