import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.references import CALL

import mcx

KNOCK_OUT = {**CALL, "product": "barrier", "barrier_type": "up-and-out", "barrier": 130}
TRADES = [
    CALL,
    {**CALL, "product": "digital", "strike": 140},
    {**CALL, "product": "asian", "fixings": 52, "rel_tolerance": 3e-5},
    {**CALL, "product": "asian", "fixings": 252, "method": "antithetic+control", "paths": 40_001},
    {**CALL, "method": "stratified", "strata": 777, "paths": 1_000_000},
    {**KNOCK_OUT, "fixings": 52},
    {**KNOCK_OUT, "rebate": 2},
    {**CALL, "product": "lookback", "strike": 190, "fixings": 4, "method": "halton+importance"},
    {**CALL, "product": "basket", "spot": "100;100;100", "correlation": 0.4},
    {
        **CALL,
        "model": "heston",
        "vol": None,
        "v0": 0.04,
        "kappa": 2,
        "theta": 0.04,
        "vol_of_vol": 0.3,
        "rho": -0.5,
    },
    {**CALL, "payoff": "MAX(AVERAGE(S) - strike, 0)", "type": None, "fixings": 12},
]
BOOK = pd.DataFrame(TRADES)


def results(priced):
    return priced.filter(like="mc_")


@pytest.fixture(scope="module")
def priced():
    found = results(BOOK.mc.price(threads=1))
    assert (found.mc_status == "ok").all()
    return found


@pytest.mark.parametrize("threads", [2, 3])
def test_threads_change_no_bit(priced, threads):
    pd.testing.assert_frame_equal(results(BOOK.mc.price(threads=threads)), priced, check_exact=True)


def test_shuffling_changes_no_bit(priced):
    shuffled = BOOK.sample(frac=1, random_state=1).mc.price()
    pd.testing.assert_frame_equal(results(shuffled.sort_index()), priced, check_exact=True)


def test_a_row_alone_is_the_same_to_the_bit(priced):
    alone = [mcx.price(**trade, threads=3) for trade in TRADES]
    assert [(r.price, r.std_error) for r in alone] == list(
        zip(priced.mc_price, priced.mc_std_error, strict=True)
    )


@pytest.mark.parametrize("simd", ["baseline", "avx2", "avx512"])
def test_instruction_sets_agree_to_rounding(priced, simd):
    script = "import json, sys, mcx; print([mcx.price(**trade).price for trade in json.load(sys.stdin)])"
    run = subprocess.run(
        [sys.executable, "-c", script],
        input=json.dumps(TRADES),
        env={**os.environ, "MCX_SIMD": simd},
        capture_output=True,
        text=True,
        check=True,
    )
    np.testing.assert_allclose(json.loads(run.stdout), priced.mc_price, rtol=1e-10)


@settings(derandomize=True, max_examples=80, deadline=None)
@given(
    kind=st.sampled_from(
        [{}, {"product": "digital", "cash": 7.5}, {"product": "digital", "digital_type": "asset"}]
    ),
    terms=st.fixed_dictionaries(
        {
            "type": st.sampled_from(["call", "put"]),
            "spot": st.floats(1, 500),
            "strike": st.floats(1, 500),
            "expiry": st.floats(0.001, 14),
            "rate": st.floats(-0.05, 0.2),
            "dividend_yield": st.floats(-0.05, 0.2),
            "vol": st.floats(0.01, 2),
            "rel_tolerance": st.sampled_from([None, 1e-4]),
        }
    ),
)
def test_batched_rows_are_the_same_to_the_bit_as_those_planned_singly(kind, terms):
    # A filled max_paths keeps a row out of the batch.
    assert mcx.price(**kind, **terms) == mcx.price(**kind, **terms, max_paths=10**9)


def test_a_plain_row_has_the_same_results_alone_and_in_a_frame():
    trades = [
        CALL,
        CALL | {"id": "A", "type": "put"},
        CALL | {"product": "digital", "cash": 3, "stream": "B"},
    ]
    for trade, row in zip(
        trades, results(pd.DataFrame(trades).mc.price(seed=5)).to_dict("records"), strict=True
    ):
        result = mcx.price(**trade, seed=5)
        assert {
            name: getattr(result, name[3:]) for name in row if name != "mc_message"
        }.items() <= row.items()


def test_the_stream_follows_the_id_and_the_seed_and_a_stream_cell_stands_in():
    named = mcx.price(**CALL, id="A").price
    assert mcx.price(**CALL, id="B", stream="A").price == named
    assert len({named, mcx.price(**CALL, id="B").price, mcx.price(**CALL, id="A", seed=1).price}) == 3


@pytest.mark.parametrize("nudge", [{"spot": 100.001}, {"expiry": 1.00001}, {"vol": 0.200001}])
def test_nudged_market_data_keep_the_stream(nudge):
    before, after = (mcx.price(**terms, method="plain", paths=1000) for terms in (CALL, {**CALL, **nudge}))
    assert 0 < after.price - before.price < before.std_error / 100


def test_a_term_at_its_default_or_zero_keeps_the_stream():
    assert mcx.price(**CALL, product="european", barrier=0).price == mcx.price(**CALL).price
