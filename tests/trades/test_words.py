import pytest
from support.tables import error, names, read, value, values

from mcx._trades.column import Kind
from mcx._trades.columns import COLUMNS, GREEKS


def terms(reading, row=0):
    assert not reading.book.errors
    return {name: column[row] for name, column in reading.book.columns.items() if column[row] is not None}


@pytest.mark.parametrize(
    "column",
    [
        column
        for column in COLUMNS.values()
        if column.kind is Kind.WORD and column.name not in ("day_count", "date_order")
    ],
    ids=lambda column: column.name,
)
def test_every_choice_is_read_whatever_its_case_and_punctuation(column):
    for choice in column.choices:
        cell = " " + choice.upper().replace("-", "_")
        assert value(column.name, cell) == (None if choice == "auto" else choice)


@pytest.mark.parametrize(
    ("name", "cell", "word"),
    [
        ("type", "C", "call"), ("type", "PE", "put"), ("side", "Long", "buy"), ("side", "S", "sell"),
        ("side", -1.0, "sell"), ("barrier_type", "UO", "up-and-out"),
        ("barrier_type", "Down & In", "down-and-in"), ("barrier_type", 0, None),
        ("model", "Black-Scholes", "gbm"), ("knocked", "Yes", True), ("knocked", 0.0, False),
        ("knocked", "WAHR", True), ("method", "Sobol + Bridge", ("sobol", "bridge")),
        ("method", ["antithetic", "control"], ("antithetic", "control")), ("method", "plain", ("plain",)),
        ("method", "Auto", None), ("steps", "auto", None), ("greeks", True, GREEKS),
        ("greeks", "FALSE", None), ("greeks", "vega, Delta", ("delta", "vega")),
        ("control", "Final Price;european", ("final_price", "european")), ("barrier", "n/a", None),
        ("barrier", "-", None), ("id", "007", "007"), ("id", 7.0, "7"), ("id", "NA", "NA"),
    ],
)  # fmt: skip
def test_a_value_is_read_under_its_usual_spellings(name, cell, word):
    assert value(name, cell) == word


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("Option", {}),
        ("American Put", {"product": "american", "type": "put"}),
        ("lookback_put", {"product": "lookback", "type": "put"}),
        ("EUROPEANCALL", {"product": "european", "type": "call"}),
        ("Stock Option Call", {"type": "call"}),
        ("down_and_out_call", {"product": "barrier", "barrier_type": "down-and-out", "type": "call"}),
        ("European geometric Asian call", {"product": "asian", "average": "geometric", "type": "call"}),
        ("FloatingStrikeLookback", {"product": "lookback", "strike_type": "floating"}),
        ("asset-or-nothing put", {"product": "digital", "digital_type": "asset", "type": "put"}),
        ("Worst-of Put", {"product": "rainbow", "rainbow": "min", "type": "put"}),
        ("Double No-Touch", {"product": "touch", "barrier_type": "double-out"}),
    ],
)
def test_a_joined_product_fills_each_term_that_it_names(cell, expected):
    assert terms(read({"product": [cell]})) == expected
    assert terms(read({"Notes": [""]}, {"product": cell})) == expected


@pytest.mark.parametrize(
    ("name", "cell", "remedy"),
    [
        ("product", "asain", "did you mean asian?"),
        ("product", "lookbak_put", "did you mean lookback put?"),
        ("product", "swaption", "use european, digital"), ("product", "american barrier", "cannot be both"),
        ("type", "cal", "did you mean call?"), ("model", "hestn", "heston?"),
        ("method", "sobel+bridge", "sobol?"), ("method", "plain+sobol", "cannot be joined"),
        ("greeks", "vanna", "use delta"), ("knocked", -1, "true or false"),
        ("day_count", "ACT/ACT", "ACT/36"),
    ],
)  # fmt: skip
def test_an_unknown_word_is_refused_with_the_nearest_or_the_choices(name, cell, remedy):
    message = error(read({name: [cell]}))
    assert str(cell) in message
    assert remedy in message


def test_a_joined_product_must_agree_with_the_other_cells():
    assert "'call'" in error(read({"product": ["lookback_put"], "type": ["call"]}))
    assert "barrier_type" in error(read({"product": ["no touch"], "barrier_type": ["up-and-in"]}))
    assert terms(read({"product": ["one touch"], "barrier_type": ["UI"]})) == {
        "product": "touch",
        "barrier_type": "up-and-in",
    }


def test_two_product_columns_complete_each_other():
    reading = read({"Security Type": ["Option", "Asian", "Stock"], "Style": ["American", "European", ""]})
    assert values(reading, "product") == ["american", "asian", "stock"]


def test_type_is_resolved_by_its_values():
    assert names(read({"Type": ["Asian", "Digital"], "C/P": ["C", "P"]})) == ["product", "type"]
    assert names(read({"Type": ["Buy", "Sell"], "Right": ["C", "P"]})) == ["side", "type"]
    assert names(read({"Type": ["Hedge", "Client"], "Right": ["C", "P"]})) == [None, "type"]
    assert values(read({"option_type": ["call", "Stock"]}), "product") == [None, "stock"]


def test_true_under_call_is_a_call_but_a_price_under_call_is_not_read():
    assert values(read({"CALL": [True, "FALSE", 1]}), "type") == ["call", "put", "call"]
    assert names(read({"Call": [5.42, 8.1], "Put": [1.2, 3.3]})) == [None, None]


def test_an_occ_symbol_supplies_only_what_the_cells_lack():
    cells = {"Symbol": ["XYZ   260716C00105500", "O:BRK.B260716P00050000", "XYZ"], "Strike": [None, 55, None]}
    reading = read(cells, {"valuation_date": "2026-01-15", "type": "put"})
    assert values(reading, "type") == ["call", "put", "put"]
    assert values(reading, "strike") == [105.5, 55, None]
    assert values(reading, "expiry") == [182 / 365, 182 / 365, None]
    assert values(reading, "underlying") == ["XYZ", "BRK.B", None]
