import pytest
from support.tables import error, read, values, warning

from mcx._trades.table import Percent
from mcx._trades.trade import Curve


@pytest.mark.parametrize(
    ("header", "cells", "name", "expected"),
    [
        ("vol", [25, 18, 4], "vol", [0.25, 0.18, 0.04]),
        ("vol", [1.5, 2.5], "vol", [1.5, 2.5]),
        ("vol", [Percent(0.25), "18%", 42], "vol", [0.25, 0.18, 0.42]),
        ("vol", [Percent(6.0), "600%", 0.2], "vol", [6, 6, 0.2]),
        ("Vol (%)", [4, 3], "vol", [0.04, 0.03]),
        ("Vol (%)", [Percent(0.25)], "vol", [0.25]),
        ("vol", ["20;30", "0.5:20;1:25"], "vol", [(0.2, 0.3), Curve((0.5, 1), (0.2, 0.25))]),
        ("rate", [4.5, 0.5, 3.5], "rate", [0.045, 0.005, 0.035]),
        ("rate_pct", [0.5, 0.05], "rate", [0.005, 0.0005]),
        ("Rate (bp)", [450], "rate", [0.045]),
        ("q", [0, 0, 0, 1.5], "dividend_yield", [0, 0, 0, 0.015]),
        ("Correlation (%)", [50], "correlation", [(0.5,)]),
    ],
)
def test_bare_numbers_share_a_unit_and_marked_ones_keep_their_own(header, cells, name, expected):
    reading = read({header: cells})
    assert values(reading, name) == expected
    assert not reading.book.warnings


def test_the_user_is_told_the_unit():
    reading = read({"IV": [25, "30%"], "r": [0.04, 0.04]})
    assert [column.remark for column in reading.columns] == ["percent", "decimal"]
    assert reading.notices == ("The bare numbers of 'IV' were read as percent.",)
    assert reading.asides[0][0].tolist() == [True, False]


def test_vols_of_other_models_neither_vote_nor_are_rescaled():
    models = ["bachelier", "cev", "gbm"]
    assert values(read({"model": models, "vol": [40, 12, 0.2]}), "vol") == [40, 12, 0.2]
    assert values(read({"model": models, "vol": [40, 12, 20]}), "vol") == [40, 12, 0.2]
    assert values(read({"vol": [40]}, {"model": "bachelier"}), "vol") == [40]


def test_a_high_vol_among_decimals_stands_with_a_warning():
    reading = read({"vol": [0.3, 0.4, 5.68]})
    assert values(reading, "vol")[2] == 5.68
    assert "568%" in warning(reading, 2)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("vol", [0.25, 25, 30]),
        ("vol", [4.5]),
        ("rate", [0.04, 4, 4]),
        ("rate", [0.5]),
        ("Rate (%)", [0.04]),
        ("Vol %", [0.2]),
    ],
)
def test_a_value_that_could_be_in_either_unit_draws_a_warning(header, cells):
    assert "%" in warning(read({header: cells}))


@pytest.mark.parametrize(("name", "cells"), [("vol", [25, 0.2, 0.3]), ("rate", [4.5, 0.04, 0.03])])
def test_a_percentage_among_decimals_is_refused(name, cells):
    assert f"write {cells[0]}%" in error(read({name: cells}))


def test_keywords_are_literal_but_flags_and_settings_are_judged():
    table = {"spot": [100]}
    literal = read(table, {"vol": 5, "expiry": 30})
    assert (values(literal, "vol"), values(literal, "expiry"), literal.book.warnings) == ([5], [30], {})
    assert "give 0.2" in warning(read(table, {"vol": 20}))
    assert values(read(table, flags={"vol": "20"}), "vol") == [0.2]
    assert values(read(table, settings={"Risk-free rate": 4.5}), "rate") == [0.045]


def test_a_keyword_is_not_rescaled_with_the_column_whose_gaps_it_fills():
    assert values(read({"vol": [25, None]}, {"vol": 0.3}), "vol") == [0.25, 0.3]


def test_a_strike_in_percent_is_refused_beside_a_spot_that_is_not():
    assert "percentage" in error(read({"spot": [80], "strike": ["105%"]}))
    assert "percentage" in error(read({"spot": [80], "Strike (%)": [105]}))
    assert values(read({"spot": ["3%"], "strike": ["3.5%"]}), "strike") == [0.035]
    assert values(read({"spot": [80], "barrier": ["70%"], "payoff": ["ST > barrier * S0"]}), "barrier") == [
        0.7
    ]
