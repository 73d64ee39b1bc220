"""`bias` bounds the error of the time step, and is not far above it."""

import numpy as np
import pytest
from support.models import CALL, CEV, FAR_FROM_FELLER, HESTON, MARKET, OU

import mcx

TRADE = MARKET | CALL


@pytest.mark.parametrize(
    ("model", "steps"),
    [
        (HESTON | {"scheme": "euler"}, 4),
        (HESTON | {"scheme": "euler"}, 64),
        (HESTON | {"scheme": "milstein"}, 8),
        (HESTON, 4),
        (FAR_FROM_FELLER, 2),
        (CEV | {"scheme": "euler", "rate": 0.2}, 4),
        (OU | {"scheme": "euler"}, 200),
        ({"vol": 0.4, "scheme": "euler"}, 1),
    ],
)
def test_the_bias_of_given_steps_is_bounded_closely(model, steps):
    found = mcx.price(**TRADE | model, steps=steps, rel_tolerance=1.5e-4)
    true = abs(found.price - found.closed_form)
    assert true > 3 * found.std_error
    assert true - 3 * found.std_error <= found.bias <= 3 * true


@pytest.mark.parametrize(
    "model", [HESTON, HESTON | {"scheme": "euler"}, FAR_FROM_FELLER, OU | {"scheme": "euler"}]
)
def test_automatic_steps_keep_the_mean_of_many_runs_within_the_bias(model):
    runs = [mcx.price(**TRADE | model, seed=seed) for seed in range(6)]
    assert all(run.bias <= 1e-3 * run.price for run in runs)
    gap = abs(np.mean([run.price for run in runs]) - runs[0].closed_form)
    assert gap <= np.mean([run.bias + 3 * run.std_error / len(runs) ** 0.5 for run in runs])


def test_a_forward_that_its_control_matches_still_reports_the_bias_of_its_steps():
    found = mcx.price(**MARKET | OU, product="forward", strike=100, scheme="euler", steps=4)
    true = np.exp(-0.05) * 5 * (np.exp(-2) - 0.5**4)
    assert found.std_error == 0
    assert true <= found.bias <= 1.5 * true


def test_daily_fixings_need_no_further_steps():
    found = mcx.price(**TRADE | HESTON, product="asian", fixings="daily", rel_tolerance=3e-3)
    assert 0 < found.bias < 3e-3 * found.price
