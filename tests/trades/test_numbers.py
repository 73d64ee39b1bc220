from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.tables import error, read, value, values

from mcx._trades.table import ErrorCell, Percent, Uncalculated


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        (" 48.2 ", 48.2), ("48,2", 48.2), ("1,250.50", 1250.5), ("1.250,50", 1250.5), ("1 250,50", 1250.5),
        ("1\u202f250,5", 1250.5), ("1'250.50", 1250.5), ("1,25,000.5", 125000.5), ("1.250.000", 1250000),
        ("$1,250", 1250), ("US$ 5", 5), ("48,20 €", 48.2), ("CHF 12.5", 12.5), ("₹100", 100), ("(5)", -5),
        ("($1,250.50)", -1250.5), ("$(5.00)", -5), ("-$5", -5), ("5-", -5), ("\u22125", -5), ("+5", 5),
        ("1.5E+3", 1500), ("1,5e-2", 0.015), (".5", 0.5), ("5.", 5), ("'100", 100), ("0,125", 0.125),
        ("1.1%", 0.011), ("4,125 %", 0.04125), ("25bp", 0.0025), ("(2%)", -0.02), (Decimal("1.5"), 1.5),
        (Fraction(1, 4), 0.25), (np.float32(0.5), 0.5), (np.int8(3), 3),
    ],
)  # fmt: skip
def test_a_number_is_read_however_it_is_dressed(cell, number):
    assert value("quantity", cell) == number


@pytest.mark.parametrize(
    "cell",
    ["abc", "1.2.3", "1,2,3", "5k", "--5", "(5", "1 2", "inf", "1e999", float("inf"), 10**400, True, "n/a"],
)
def test_what_is_no_finite_number_fails_its_row_alone(cell):
    reading = read({"quantity": [1, cell]})
    assert list(reading.book.errors) == [1]
    assert error(reading, 1).startswith("quantity is ")


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.integers(-(10**12), 10**12), st.sampled_from([",.", ".,", " ,", "'."]))
def test_any_amount_survives_any_separators(cents, marks):
    text = f"{Decimal(cents) / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert value("quantity", text) == cents / 100


@pytest.mark.parametrize(
    ("cells", "hint", "spot"),
    [
        ({"spot": ["1,250", "99.5"]}, None, 1250),
        ({"spot": ["1,250", "99,5"]}, ".", 1.25),
        ({"spot": ["1.250"], "vol": ["0,2"]}, None, 1250),
        ({"spot": ["1.250"], "expiry": ["16.07.2030"], "vol": ["0.2"]}, None, 1.25),
        ({"spot": ["1,250"]}, ".", 1250),
        ({"spot": ["1.250"]}, ",", 1250),
    ],
)
def test_a_doubtful_mark_is_settled_by_the_column_then_the_table_then_the_file(cells, hint, spot):
    assert values(read(cells, decimal_mark=hint), "spot")[0] == spot


def test_a_mark_that_nothing_settles_is_never_guessed_in_silence():
    assert "write 1250 or 1.2500" in error(read({"spot": ["1,250"]}))
    assert "decimal mark" in error(read({"spot": ["1.250", "1,5", "2.5"]}))
    assert "1.250" in read({"spot": ["1.250"]}).notices[0]


@pytest.mark.parametrize(
    ("cell", "word"),
    [
        (ErrorCell("#N/A"), "#N/A"), ("#DIV/0!", "#DIV/0!"), ("#N/A Invalid Security", "#N/A"),
        ("#NV", "#NV"), (Uncalculated(), "formula"), ("N/A", "N/A"),
    ],
)  # fmt: skip
def test_a_failed_lookup_is_an_error_even_if_a_keyword_could_fill_it(cell, word):
    assert word in error(read({"dividend_yield": [0.01, cell]}, {"dividend_yield": 0.02}), 1)


def test_full_width_digits_and_padding_from_an_export_are_read():
    assert value("quantity", "\uff11\uff0e\uff15\x00") == 1.5


def test_one_true_and_a_hundred_percent_are_different_cells():
    reading = read({"rate": [Percent(1.0), True, 1, 0.01, 0.02]})
    assert set(reading.book.errors) == {1, 2}


@pytest.mark.parametrize(
    ("cell", "count"), [("1e6", 10**6), (50.0, 50), ("1,000,000", 10**6), (str(2**62 + 1), 2**62 + 1)]
)
def test_a_count_is_an_exact_integer(cell, count):
    assert value("paths", cell) == count
    assert type(value("paths", cell)) is int


@pytest.mark.parametrize(
    ("name", "cell", "remedy"),
    [
        ("vol", -0.2, "0 or more"), ("vol", "0.2;-0.2", "0 or more"), ("paths", 0, "1 or more"),
        ("paths", 2.5, "whole"), ("confidence", 1.0, "less than 1"), ("confidence", 95, "95%"),
        ("tolerance", 0.0, "more than 0"), ("correlation", 1.2, "from -1 to 1"),
    ],
)  # fmt: skip
def test_a_number_out_of_bounds_is_refused_with_the_bounds(name, cell, remedy):
    message = error(read({name: [cell]}))
    assert message.startswith(name)
    assert remedy in message
