import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.formulas import compiled, value

from mcx._formula.functions import FUNCTIONS
from mcx._trades.notes import TradeError, note_of


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2^2", 4),
        ("0-2^2", -4),
        ("2^3^2", 64),
        ("2^-1", 0.5),
        ("2*-3^2", 18),
        ("2^200%", 4),
        ("50%%", 0.005),
        ("1+2*3-4/8", 6.5),
        ("8/4/2", 1),
        ("1-2-3", -4),
        ("3>2>1", 0),
        ("1+1=2", 1),
        ("--(ST<S0)", 1),
        ("+-+5", -5),
        ("TRUE+true()+False", 2),
        (".5+1.+1E2+2.5e-1", 101.75),
    ],
)
def test_operators_bind_as_in_excel(text, expected):
    assert value(text) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    "text",
    [
        "=MAX(ST - 80.5, 0)",
        "  = max( st-80.5 ,0 ) ",
        "{=MAX(ST-80.5,0)}",
        "'=MAX(ST-80.5,0)",
        "MAX(ST\N{NO-BREAK SPACE}- 80.5,\r\n\t0)",
        "MAX(ST-80,5;0)",
        "MAX(ST-80.5; 0)",
        "MAX(ST-80.5,)",
        "ST-80,5",
        "0,5*ABS(2*ST-161,0)",
        "ST-SUM({80,25;0,25};0)",
        "ST-SUM({80,25\\0,25})",
        "ST-SUM({80,0.5})",
        "ST-SUM({80;50%})",
        "ST-[@[My Level]]",
        "ST-MY_LEVEL",
        "_xlfn.LET(_xlpm.k,80.5,ST-_xlpm.k)",
    ],
)
def test_each_way_of_writing_one_payoff_is_read(text):
    assert value(text, my_level=80.5) == 9.5


def test_a_comma_between_digits_separates_arguments_unless_semicolons_do():
    assert value("SUM(1,5)") == 6
    assert value("SUM(1,5;0)") == 1.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("MAX(ST - strke, 0)", "unknown name 'strke' at character 10 ('strke, 0)'); did you mean strike?"),
        ("AVERGE(S)", "unknown function 'AVERGE' at character 1 ('AVERGE(S)'); did you mean AVERAGE?"),
        ("LOG(ST)", "did you mean LN?"),
        ("VLOOKUP(ST)", "use one of ABS, AND"),
        ("zzz", "add a column of that name"),
        ("MAX + 1", "write MAX(value1"),
        ("MAX(ST, 0", "'(' is never closed at character 4"),
        ("ST)", "')' closes nothing at character 3"),
        ("ST -", "a value is missing at the end"),
        ("=", "a value is missing"),
        ("2 ST", "an operator is missing before 'ST' at character 3"),
        ("ST ** 2", "write a power with ^"),
        ('IF(ST > 1, "a", 0)', "not text"),
        ("ST ? 1", "cannot read '?' at character 4"),
        ("EXP(1, 2)", "EXP is given 2 arguments at character 1"),
        ("EXP(1,2)", "EXP is given 2 arguments"),
        ("MAX()", "MAX is given 0 arguments"),
        ("IF(ST > 1, MAX(ST; 0), 0)", "',' is out of place at character 10"),
        ("1,000 * ST", "write 1000 or 1.000"),
        ("1e999", "too large"),
        ("LET(x, 1)", "LET has no result"),
        ("LET(1, 2, 3)", "LET needs a name at character 5"),
        ("LET(x, 1, x) + x", "unknown name 'x' at character 16"),
        ("SUM({1,2;3,4})", "both rows and columns"),
        ("SUM({1,ST})", "only numbers at character 8"),
        ("S - strike", "an array of 4 values"),
        ("IF(ST > 1, S, 0)", "an array of 4 values"),
        ("SUM(DROP(S, 1) / S)", "arrays of 3 and 4 values meet at character 16"),
        ("INDEX(S, 5)", "INDEX asks for value 5 of 4"),
        ("SUM(DROP(S, 4))", "nothing is left of an array of 4 values"),
        ("ST / (1 - 1)", "division by zero at character 4"),
        ("SUM(RETURNS(DROP(S, 1)))", "RETURNS needs prices on every fixing date"),
        ("ST_2", "there is one asset"),
        ("ST * desk", "desk is 'rates', not a number"),
        ("ST * cap", "cap is empty on this row"),
        ("__import__(os)", "unknown function"),
    ],
)
def test_a_mistake_is_named_and_placed(text, message):
    with pytest.raises(TradeError) as caught:
        value(text, strike=100.0, desk="rates", cap=None)
    assert message in str(caught.value)
    assert note_of(caught.value).column == "payoff"


def test_a_bare_price_among_several_assets_is_refused():
    with pytest.raises(TradeError, match="there are 3 assets, so write ST_1 to ST_3"):
        compiled("ST", assets=3)


def test_a_chain_of_four_thousand_terms_fits_the_length_limit():
    text = "+".join(["S"] * 4093)
    assert value(f"SUM({text})".ljust(8192)) == 4093 * 400
    with pytest.raises(TradeError, match="8,193 characters"):
        value(f"SUM({text})".ljust(8193))


def test_long_runs_of_signs_and_percents_need_no_recursion():
    assert value("-" * 8001 + "ST") == -90
    assert value("ST" + "%" * 8000) == 0


@pytest.mark.parametrize("opening", ["ABS(", "(", "LET(x,1,"])
def test_nesting_stops_at_sixty_four_levels(opening):
    assert value(opening * 64 + "ST" + ")" * 64) == 90
    with pytest.raises(TradeError, match="more than 64 levels"):
        value(opening * 65 + "ST" + ")" * 65)


def test_brackets_do_not_count_against_the_nesting_of_functions():
    assert value("ABS(0+1*(" * 64 + "ST" + "))" * 64) == 90


PIECES = [f"{name}(" for name in [*FUNCTIONS, "LET"]]
PIECES += ["S", "ST", "t", "x", "0", "1", "-9", "1e308", "0,5", "TRUE"] * 3
PIECES += [*"+-*/^%=<>(){},;"] + [")", ","] * 8
LEAVES = st.sampled_from(["S", "ST", "S0", "t", "0", "1", "-2", "0.5", "1e308", "{1,2}", "S>99", "lag"])
WELL_FORMED = st.recursive(
    LEAVES,
    lambda inner: (
        st.builds("({}{}{})".format, inner, st.sampled_from("+-*/^=<"), inner)
        | st.sampled_from(sorted(FUNCTIONS)).flatmap(
            lambda name: st.lists(
                inner, min_size=FUNCTIONS[name].fewest, max_size=min(FUNCTIONS[name].most, 3)
            ).map(lambda arguments: f"{name}({','.join(arguments)})")
        )
    ),
    max_leaves=12,
)


@settings(max_examples=600, derandomize=True, deadline=None)
@given(st.text() | st.lists(st.sampled_from(PIECES)).map(" ".join) | WELL_FORMED.map("SUM({})".format))
def test_any_text_gives_a_result_or_a_trade_error(text):
    try:
        result = value(text, lag=1.0)
    except TradeError as error:
        result = str(error)
    assert result.startswith("payoff") if isinstance(result, str) else not math.isinf(result)
