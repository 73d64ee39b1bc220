import pytest
from support.tables import error, names, read, values, warning

from mcx import TradeError
from mcx._trades.columns import COLUMNS
from mcx._trades.headers import check_named_headers, known_header
from mcx._trades.spelling import key_of
from mcx._trades.table import ErrorCell

SPELLINGS = {
    "id": "TradeID, OptionID, PositionID, name, contractSymbol, Trade #ID",
    "spot": (
        "S, SpotRate, StockPrice, UnderlyingPrice, Underlying, OPT_UNDL_PX, Spot ($), Current Stock "
        "Price (S), spot_usd"
    ),
    "strike": "K, X, StrikePrice, Exercise Price (K), OPT_STRIKE_PX, STRIKE\n[EUR]",
    "expiry": "T, TTM, Tenor, Maturity, ExpirationDate, TimeToExpiry, OPT_EXPIRE_DT",
    "valuation_date": "pricing_date, price_date, eval_date, As Of",
    "rate": "r, RF, RiskFreeRate, InterestRate, RateDomestic, Annual risk-free rate (r)",
    "dividend_yield": "q, DivRate, DividendRate, RateForeign, Rate (foreign), Div. Yield p.a.",
    "vol": (
        "V, sigma, \N{GREEK SMALL LETTER SIGMA}, Volatility, ImpliedVol, IVOL_MID, \ufeffAnnualized "
        "Volatility"
    ),
    "quantity": "Qty, Holding, Position, Contracts, Notional, Net Qty",
    "barrier_type": "BarrierSpec, Knock Type",
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_a_header_is_known_whatever_its_case_punctuation_and_units(name):
    for header in SPELLINGS[name].split(", "):
        assert names(read({header: [0.05]})) == [name], header


def test_no_spelling_belongs_to_two_columns():
    keys = [key_of(spelling) for name, column in COLUMNS.items() for spelling in (name, *column.aliases)]
    assert sorted(keys) == sorted(set(keys))


@pytest.mark.parametrize(
    "header", ["Price", "Price (S)", "mc_price", "mc_paths", "Trade Date", "Vol (daily)", None, 3]
)
def test_some_headers_are_never_inputs(header):
    assert known_header(header) is None


def test_underlying_is_the_spot_if_it_holds_numbers_and_else_a_name():
    assert values(read({"Underlying": ["$1,250.50"]}), "spot") == [1250.5]
    assert values(read({"Underlying": ["SPX"], "Spot": [5000]}), "underlying") == ["SPX"]


def test_a_ticker_is_no_id_so_its_rows_do_not_share_random_numbers():
    assert names(read({"Symbol": ["XYZ", "XYZ"]})) == ["underlying"]


def test_the_exact_name_wins_over_an_alias_with_a_notice():
    reading = read({"IV": [0.3], "Vol": [0.2]})
    assert values(reading, "vol") == [0.2]
    assert "'IV'" in reading.notices[0]


@pytest.mark.parametrize("headers", [("IV", "sigma"), ("vol", "vol"), ("vol", "vol.1")])
def test_columns_that_rank_alike_must_agree_row_by_row(headers):
    reading = read(list(zip(headers, ([0.2, 0.2, None], ["20%", 0.3, 0.4]), strict=True)))
    assert list(reading.book.errors) == [1]
    assert all(repr(header) in error(reading, 1) for header in headers)
    assert [reading.book.trade(row).vol for row in (0, 2)] == [0.2, 0.4]


def test_a_trade_may_have_several_names():
    assert values(read({"Name": ["a hedge"], "Trade ID": ["T1"], "Position ID": ["P9"]}), "id") == ["T1"]


def test_theta_and_rho_beside_a_delta_are_the_users_greeks():
    cells = {"model": ["heston"], "Delta": [0.5], "Theta": [-0.02], "Rho": [0.1], "model_rho": [-0.7]}
    reading = read(cells)
    assert (values(reading, "theta"), values(reading, "rho")) == ([None], [-0.7])
    assert "model_theta" in reading.hints["theta"]
    assert values(read({"model": ["heston"], "mc_delta": [0.5], "theta": [0.04]}), "theta") == [0.04]


def test_theta_is_not_read_on_a_row_whose_model_has_none():
    assert values(read({"model": ["gbm", "heston"], "theta": [ErrorCell("#N/A"), 0.04]}), "theta") == [
        None,
        0.04,
    ]


def test_columns_maps_a_header_and_ignore_hides_one():
    reading = read({"Px": [100], "spot": [5], "X": ["yes"]}, columns={"px": "spot"}, ignore="X")
    assert names(reading) == ["spot", None, None]
    assert values(reading, "spot") == [100]


def test_a_mapping_that_cannot_act_is_refused():
    with pytest.raises(TradeError, match="did you mean spot"):
        read({"Px": [100]}, columns={"Px": "spto"})
    with pytest.raises(TradeError, match="did you mean 'Last Px'"):
        check_named_headers(["Last Px"], {"Lst Px": "spot"}, None)


@pytest.mark.parametrize(
    ("header", "cell", "name"),
    [
        ("dividnd yield", 0.02, "dividend_yield"), ("Divdiend Yeild", "2%", "dividend_yield"),
        ("Yield", 0.02, "dividend_yield"), ("Est. Dividend", 0.02, "dividend_yield"),
        ("Dividend", 1.5, "dividend_yield"), ("Quantiy", 5, "quantity"), ("modle", "heston", "model"),
        ("prodcut", "asian", "product"), ("Valuaton Date", "2026-01-15", "valuation_date"),
        ("rebat", 3, "rebate"), ("fixing", 12, "fixings"), ("Seed", 4, "seed"),
    ],
)  # fmt: skip
def test_a_header_like_an_input_warns_the_rows_that_fill_it(header, cell, name):
    reading = read({header: [cell, None]})
    assert list(reading.book.warnings) == [0]
    assert header in warning(reading)
    assert name in warning(reading)


def test_ordinary_columns_pass_through_without_a_word():
    numbers = (
        "reference, reference_error, reference_delta, coupon, low, high, cap, floor, Size, Bid, Ask, "
        "Last, Volume, Open Interest, Premium, Cost, Weight, Discount, P&L, BS, Market Value, Year, Row,"
        " Moneyness, Fee, Count"
    )
    words = (
        "source, checked, expect, Counterparty, Notes, Trader, Book, Desk, Currency, Status, Comment, "
        "Site, Mode, Carrier, Contract, Strategy, Sector, Units, Direction, Progress"
    )
    cells = {header: [1.5, 20] for header in numbers.split(", ")} | {
        header: ["North", "bbl"] for header in words.split(", ")
    }
    cells |= {
        header: ["2026-01-15", 46037]
        for header in (
            "Date",
            "Time",
            "Timestamp",
            "Spot Date",
            "Strike Date",
            "Trade Date",
            "Value Date",
            "Ex-Div Date",
        )
    }
    reading = read(cells)
    assert set(names(reading)) == {None}
    assert (reading.book.warnings, reading.book.errors, reading.notices) == ({}, {}, ())


def test_a_lookalike_is_no_concern_if_the_input_is_there_or_a_formula_names_it():
    assert not read({"Yield": [0.03], "dividend_yield": [0.02]}).book.warnings
    assert not read({"Yield": [0.03], "payoff": ["yield * ST"]}).book.warnings


@pytest.mark.parametrize("headers", [("Dom Rate", "For Rate"), ("r_d", "r_f"), ("Domestic rate", "rf")])
def test_the_foreign_rate_of_a_currency_option_is_its_yield(headers):
    reading = read(dict(zip(headers, ([0.04], [0.02]), strict=True)))
    assert (values(reading, "rate"), values(reading, "dividend_yield")) == ([0.04], [0.02])


def test_true_under_american_makes_the_trade_american_but_a_price_does_not():
    assert values(read({"is_american": [True, "no", None]}), "product") == ["american", None, None]
    assert names(read({"American": [4.478, 1.0]})) == [None]


def test_the_contract_sizes_of_an_option_chain_are_numbers_of_shares():
    assert values(read({"contractSize": ["REGULAR", "MINI", 50]}), "multiplier") == [100, 10, 50]


@pytest.mark.parametrize(
    ("header", "cells", "remedy"),
    [
        ("b", [0.04, -0.01], "the rate less it"),
        ("Cost of carry", ["4%", "0%"], "the rate less it"),
        ("Borrow cost", [0.01, 0.02], "if it is dividend_yield"),
        ("Structure", ["Vanilla", "Asian"], "if it is product"),
        ("Dynamics", ["Heston", "GBM"], "if it is model"),
        ("We", ["Bought", "Sold"], "if it is side"),
    ],
)
def test_an_unread_column_that_would_change_the_result_draws_a_warning(header, cells, remedy):
    assert remedy in warning(read({header: cells}))


def test_words_that_would_change_nothing_or_are_mixed_with_others_draw_no_warning():
    cells = {"Class": ["Stock", "Index"], "Theme": ["Spread", "Hedge"], "Grade": ["B", "S"], "B": [120, 130]}
    assert not read(cells).book.warnings


def test_a_symbol_with_two_meanings_is_pointed_out_to_rows_that_lack_the_other():
    hints = read({"sigma": [0.5], "rho": [0.5], "H": [120], "lambda": [1]}).hints
    expected = {
        "vol_of_vol": "'sigma'",
        "correlation": "'rho'",
        "barrier": "'H'",
        "jump_intensity": "'lambda'",
    }
    assert all(header in hints[name] for name, header in expected.items())
    assert "heston" in read({"v0": [0.04]}).hints["vol"]


def test_a_model_parameter_that_no_greek_shares_is_never_dropped_in_silence():
    reading = read({"model": ["gbm", "heston", "gbm", "gbm"], "model_rho": [-0.7, -0.7, 0, None]})
    assert list(reading.book.warnings) == [0]
    assert "model_rho is -0.7: only heston, bates and sabr" in warning(reading)
    assert "model_beta" in warning(read({"spot": [100]}, {"model_beta": 0.5}))


def test_a_mapping_the_wrong_way_round_is_told_so():
    with pytest.raises(TradeError, match="map 'Px' to 'spot'"):
        check_named_headers(["Px"], {"spot": "Px"}, None)
