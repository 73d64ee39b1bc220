from datetime import date

import numpy as np
import pandas as pd
import pytest
from support.tables import error, read, value, values

from mcx._trades.trade import Curve

START = {"valuation_date": "2026-01-01"}
CURVE = Curve((0.5, 1.0), (0.04, 0.05))


@pytest.mark.parametrize(
    "cell",
    [
        "100;95.5",
        " 100 ; 95,5; ",
        "100|95.5",
        "[100, 95.5]",
        "(100, 95.5)",
        [100, "95.5"],
        np.array([100, 95.5]),
        pd.Series([100, 95.5]),
    ],
)
def test_a_list_is_text_or_any_sequence(cell):
    assert value("spot", cell) == (100, 95.5)


@pytest.mark.parametrize(
    "cell",
    [
        "0.5:0.04;1:0.05",
        "1Y:5%;6M:4%",
        "0,5:0,04; 2027-01-01:0,05",
        "6M:4%;Jan 1, 2027:5%",
        {0.5: 0.04, date(2027, 1, 1): 0.05},
        [(0.5, 0.04), (1, 0.05)],
        CURVE,
        pd.Series({0.5: 0.04, 1: 0.05}).to_dict(),
    ],
)
def test_a_term_structure_is_sorted_pairs_of_time_and_value(cell):
    curve = value("rate", cell, **START)
    assert isinstance(curve, Curve)
    assert curve == CURVE


@pytest.mark.parametrize(
    "cell",
    [
        "1;0.5;0.5;1",
        "1;0.5|0.5;1",
        "[[1, 0.5], [0.5, 1]]",
        [[1, 0.5], [0.5, 1]],
        pd.DataFrame([[1, 0.5], [0.5, 1]]),
    ],
)
def test_a_matrix_is_flattened_row_by_row(cell):
    assert value("correlation", cell) == (1, 0.5, 0.5, 1)


@pytest.mark.parametrize(
    ("cell", "schedule"),
    [
        (12, 12), (12.0, 12), ("12.0", 12), (0, 0), ("Daily", "daily"), ("CONTINUOUS", "continuous"),
        (0.5, (0.5,)), ([1], (1.0,)), ("1;0.5", (0.5, 1.0)), ("6M;2027-01-01", (0.5, 1.0)),
        ("2025-01-01;1", (-1.0, 1.0)), (date(2027, 1, 1), (1.0,)),
        (pd.date_range("2027-01-01", periods=2, freq="365D"), (1.0, 2.0)),
    ],
)  # fmt: skip
def test_a_schedule_is_a_count_a_frequency_or_times(cell, schedule):
    read_as = value("fixings", cell, **START)
    assert (read_as, type(read_as)) == (schedule, type(schedule))


def test_dividends_are_sorted_pairs_and_zero_is_none():
    assert value("dividends", "2027-01-01:$2;6M:1.5", **START) == ((0.5, 1.5), (1.0, 2.0))
    assert value("dividends", 0) is None


@pytest.mark.parametrize(
    ("name", "cell", "remedy"),
    [
        ("spot", "100;;95", "empty"), ("spot", "100;#N/A", "look-up"), ("rate", {}, "empty"),
        ("vol", "0.2,0.3", ";"), ("vol", "20%;0.3", "every number"), ("rate", "0.04;0.05", "term structure"),
        ("rate", "1:0.04;0.05", "pair"), ("rate", "1:0.04;1:0.05", "take one out"),
        ("rate", "0:0.04;1:0.05", "after the valuation date"), ("fixings", "3M", "frequency"),
        ("fixings", -1, "0 or more"), ("fixings", "montly", "monthly?"),
        ("dividends", 0.02, "dividend_yield"), ("dividends", "1:-2", "0 or more"),
        ("dividends", "1:2%", "cash"),
    ],
)  # fmt: skip
def test_a_faulty_list_is_refused_with_a_remedy(name, cell, remedy):
    assert remedy in error(read({name: [cell]}))


def test_a_series_is_a_term_structure_only_if_its_labels_are_times():
    curve = Curve((0.5, 1.0), (0.2, 0.3))
    for labels, expected in (([0.5, 1.0], curve), (["6M", "1Y"], curve), (["A", "B"], None), ([0, 1], None)):
        vol = values(read({"spot": [100]}, {"vol": pd.Series([0.2, 0.3], labels)}), "vol")[0]
        assert vol == (expected or (0.2, 0.3))
    paid = pd.Series([1.5], pd.to_datetime(["2027-01-15"]))
    keywords = {"dividends": paid, "valuation_date": "2026-01-15"}
    assert values(read({"spot": [100]}, keywords), "dividends") == [((1.0, 1.5),)]
