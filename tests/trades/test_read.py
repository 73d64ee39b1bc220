import dataclasses
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.tables import read, values, warning

from mcx import TradeError
from mcx._keywords import Keywords
from mcx._run import RunSettings, run_settings
from mcx._trades.column import Group
from mcx._trades.columns import CALENDAR_FIELDS, COLUMNS
from mcx._trades.keywords import read_keywords
from mcx._trades.read import read_table
from mcx._trades.table import ErrorCell, Percent, Table, Uncalculated
from mcx._trades.trade import Trade

TRADE_COLUMNS = [name for name, column in COLUMNS.items() if column.group is not Group.RUN]
ATOMS = st.one_of(
    st.text("0123456789.,;:%()-/ eYMD[]$", max_size=12),
    st.text(max_size=6),
    st.floats(),
    st.integers(),
    st.dates(),
    st.sampled_from(
        [None, True, False, "call", "auto", "1Y", Percent(0.2), ErrorCell("#N/A"), Uncalculated(), b"x"]
    ),
)
CELLS = st.one_of(ATOMS, st.lists(ATOMS, max_size=3), st.lists(st.tuples(ATOMS, ATOMS), max_size=2))


def test_the_table_the_trade_and_the_typed_keywords_have_the_same_names():
    fields = {field.name for field in dataclasses.fields(Trade)} - {"own_columns"}
    assert {COLUMNS[name].field for name in TRADE_COLUMNS} - set(CALENDAR_FIELDS) == fields
    assert list(Keywords.__annotations__) == list(COLUMNS)


def test_a_cell_wins_over_a_keyword_that_over_a_flag_and_that_over_the_settings_sheet():
    reading = read(
        {"spot": [1, None]},
        {"spot": 2, "strike": 2, "barrier": None},
        flags={"strike": "3", "barrier": "3"},
        settings={"Spot": 4, "Barrier": 4, "Rebate": 4},
    )
    assert [values(reading, name) for name in ("spot", "strike", "barrier", "rebate")] == [
        [1, 2],
        [2, 2],
        [3, 3],
        [4, 4],
    ]


def test_a_cell_that_asks_for_the_default_still_wins_over_a_keyword():
    reading = read({"method": ["auto", ""], "greeks": [False, None]}, {"method": "plain", "greeks": "delta"})
    assert values(reading, "method") == [None, ("plain",)]
    assert values(reading, "greeks") == [None, ("delta",)]


def test_the_book_holds_floats_as_an_array_and_leaves_out_empty_columns():
    book = read(
        {"spot": [100, ""], "vol": ["0.2;0.3", 0.2], "strike": [None, None], "Qty": [None, None]}
    ).book
    assert {name: column.dtype for name, column in book.columns.items()} == {
        "spot": np.float64,
        "vol": object,
    }
    assert book.has_positions


def test_a_bad_keyword_or_setting_stops_the_call():
    with pytest.raises(TradeError, match="paths is 0"):
        read({"spot": [1]}, {"paths": 0})
    with pytest.raises(TradeError, match="dividend_yield is NaN"):
        read_keywords({"dividend_yield": float("nan")})
    with pytest.raises(TradeError, match="Settings sheet, method is 'sobel'"):
        read({"spot": [1]}, settings={"Method": "sobel"})
    with pytest.raises(TradeError, match="type is given twice"):
        read_keywords({"product": "lookback_put", "type": "call"})


@pytest.mark.parametrize(
    ("keyword", "guess"), [("strke", "strike"), ("sigma", "vol"), ("tolerence", "tolerance")]
)
def test_an_unknown_keyword_is_refused_with_a_suggestion(keyword, guess):
    with pytest.raises(TradeError, match=f"{keyword}: did you mean {guess}") as refusal:
        read_keywords({keyword: 1})
    assert isinstance(refusal.value, TypeError)


def test_a_misspelt_setting_warns_every_row():
    assert "dividend_yield" in warning(read({"spot": [1]}, settings={"dividnd yield": 0.02}))


def test_a_formula_sees_the_rows_own_cells_over_keywords():
    cells = {
        "payoff": ["coupon_rate * Low * k", None],
        "Coupon Rate (%)": [5, 6],
        "low": [None, 1],
        "K": ["$90", 1],
        "Cap": [ErrorCell("#REF!"), 1],
        "mc_price": [1, 1],
    }
    book = read(cells, {"low": 80}).book
    assert book.own_columns == {0: {"coupon_rate": 0.05, "low": 80, "k": 90, "cap": "#REF!"}}


def test_a_formula_sees_a_list_as_numbers():
    book = read({"payoff": ["SUM(S > [@[Step Down]])"], "Step Down": ["100%;95%"]}).book
    assert book.own_columns[0]["step_down"] == (1, 0.95)


def test_a_notional_that_a_formula_names_does_not_scale_the_value_again():
    reading = read({"payoff": ["notional * ST", "ST"], "Notional": [1000, 1000]})
    assert values(reading, "quantity") == [None, 1000]
    assert reading.book.own_columns[0]["notional"] == 1000


def test_a_zero_under_payoff_is_a_blank_unless_the_row_is_a_formula():
    assert values(read({"product": [None, "formula"], "payoff": [0, 0]}), "payoff") == [None, "0"]


def test_run_settings_come_from_keywords_over_the_settings_sheet():
    run = run_settings(
        {"threads": "2", "vol": "?"}, {"Seed": 7.0, "Threads": 4, "executor": "tcp://elsewhere"}
    )
    assert run == RunSettings(seed=7, threads=2)


@pytest.mark.parametrize(
    "keywords", [{"seed": -1}, {"seed": 1.5}, {"threads": 0}, {"executor": 3}, {"progress": "maybe"}]
)
def test_a_bad_run_setting_is_refused_by_name(keywords):
    with pytest.raises(TradeError, match=next(iter(keywords))):
        run_settings(keywords)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.dictionaries(
        st.sampled_from([*TRADE_COLUMNS, "Type", "Symbol", "Dividend", "CALL", "Yield"]),
        st.tuples(CELLS, CELLS),
        min_size=1,
        max_size=6,
    )
)
def test_any_cells_give_finite_values_or_row_errors(cells):
    book = read(cells).book
    for row in set(range(2)) - set(book.errors):
        numbers = [value for value in vars(book.trade(row)).values() if isinstance(value, float | tuple)]
        assert not any(word in repr(numbers) for word in ("nan", "inf")) or "control" in cells


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    st.dictionaries(
        st.sampled_from(["id", "type", "spot", "vol", "expiry", "side", "fixings", "greeks", "steps"]),
        CELLS,
        max_size=2,
    )
)
def test_keywords_read_alone_are_what_the_table_parser_makes_of_them(keywords):
    def outcome(parse):
        try:
            book = parse().book
        except TradeError as refusal:
            return str(refusal)
        return book.trade(0), book.warnings, book.errors, book.has_positions

    assert outcome(lambda: read_keywords(keywords)) == outcome(lambda: read_table(Table((), (), 1), keywords))


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.sampled_from(["spot", "vol", "rate", "expiry", "confidence"]),
    st.lists(st.floats(), min_size=1, max_size=4),
)
def test_an_array_reads_as_the_same_numbers_do_one_by_one(name, numbers):
    # A list among the cells, here an empty one, rules out the column-wide short cut.
    whole, singly = read({name: np.array(numbers)}).book, read({name: [*numbers, []]}).book
    assert set(whole.errors) == set(singly.errors) - {len(numbers)}
    assert all(
        whole.trade(row) == singly.trade(row) for row in range(len(numbers)) if row not in whole.errors
    )


def test_a_table_without_rows_gives_an_empty_book():
    reading = read({"spot": [], "type": [], "expiry": []}, {"vol": 0.2, "valuation_date": date(2026, 1, 1)})
    assert (reading.book.size, dict(reading.book.columns)) == (0, {})
