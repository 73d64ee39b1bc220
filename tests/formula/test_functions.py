import math
import statistics

import numpy as np
import pytest
from support import formula_oracle as oracle
from support.formulas import PATH, compiled, value

from mcx._formula.compiler import compile_payoff
from mcx._trades.notes import TradeError

# On the path 104, 96, 110, 90 from a spot of 100, with ERROR an error that only the machine can see.
ERROR = "LN(-ST)"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("AVERAGE(S, S0, 0)", 500 / 6),
        ("GEOMEAN(S)", statistics.geometric_mean(PATH)),
        ("STDEV(S)", statistics.stdev(PATH)),
        ("STDEV(S + 1e9)", statistics.stdev(PATH)),
        ("STDEV.P(S)", statistics.pstdev(PATH)),
        ("SUM(S > 100)", 2),
        ("COUNT(S > 100)", 4),
        ("AVERAGE(IF(S > 100, S))", 214 / 4),
        ("SUMPRODUCT(S, {1, 0, 0, 2})", 284),
        ("PRODUCT(1 + RETURNS(S))", 0.9),
        ("INDEX(RETURNS(2 * S + t), 1)", 208.25 / 200 - 1),
        ("SUM(DROP(S, 1) - DROP(S, -1))", -14),
        ("SUM(TAKE(S, -2), TAKE(S, 9))", 600),
        ("SUM(INDEX(S, 0))", 400),
        ("SUM(INDEX(S, {1, 3}))", 214),
        ("INDEX(S, ST / 31)", 96),
        ("INDEX(S, 0.3 / 0.1)", 110),
        ("MATCH(TRUE, S < 100, 0)", 2),
        ("MATCH(0.6, t)", 2),
        ("MATCH(0.98, DF, -1)", 1),
        ("MATCH(2, 1 / (S > 100))", 3),
        ("MATCH(0, LN(S - 109), 0)", 3),
        ("COUNT(LN(S - 100))", 2),
        ("AND(S > 80, ST) + 2 * OR(S > 120, 0) + 4 * NOT(ST)", 1),
        ("(-ST / 11.25) ^ (1 / 3)", -2),
        ("(-ST / 45) ^ 5", -32),
        ("(ST - 90) ^ 1.5", 0),
        ("(ST / 9) ^ 15 - 1e15", 0),
        ("(-ST / 45) ^ 65", -(2**65)),
        ("0.1 + 0.2 = 0.3", 1),
        ("1.1 * S0 > 110", 0),
        ("LET(x, 1, x, x + 1, S, 5, x * S) + COUNT(S)", 14),
        (f"IF(ST > 0, 7, {ERROR})", 7),
        ("IF(ST > 0, 7, 1 / 0)", 7),
        ("SUM(IF(S > 100, SQRT(S - 100), 0))", 2 + math.sqrt(10)),
        (f"IFERROR({ERROR}, 7)", 7),
        ("IFERROR(INDEX(S, 9), 7)", 7),
        ("SUM(IFERROR(DROP(S, 1) - S, 1000))", 986),
        ("SUM(IF(ST > 100, S, 1))", 1),
        ("SUM(IF(ST < 100, S, 1))", 400),
        ("COUNT(IFERROR(ST, S))", 1),
        ("SUM(TAKE(S, MATCH(MAX(S), S, 0)))", 310),
        ("AVERAGE(DROP(S, -MATCH(96, S, 0)))", 100),
    ],
)
def test_functions_mean_what_they_do_in_excel(text, expected):
    assert value(text) == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize(
    "text",
    [
        *(f"{name}({ERROR}, 1)" for name in ["MAX", "MIN", "AND", "OR", "SUM", "STDEV", "IF"]),
        *(f"{name}(1, {ERROR})" for name in ["MAX", "MIN", "AND", "OR", "POWER"]),
        *(f"{name}({ERROR})" for name in ["NOT", "ABS", "EXP", "SIGN", "SQRT", "LN"]),
        *(f"{ERROR} {symbol} 0" for symbol in ["=", "<>", "<", ">=", "*", "^"]),
        "MAX(LN(S - 95))",
        "MIN(LN(S - 100))",
        "1 / (1 / (ST - 90))",
        "MIN(EXP(ST * 10), 1)",
        "MIN(ST * 1e308, 1)",
        "MIN(PRODUCT(S * 1e100), 1)",
        "LN(ST - 90)",
        "(ST - 90) ^ 0",
        "(ST - 90) ^ -1",
        "(-ST) ^ 0.3",
        "GEOMEAN(S - 90)",
        "MATCH(1, S, 0)",
        "MATCH(0, t)",
        "INDEX(S, ST)",
        "INDEX(S, -ST * 1e300)",
        f"INDEX(S, {ERROR})",
        f"MATCH({ERROR}, S)",
    ],
)
def test_an_error_reaches_the_result(text):
    assert math.isnan(value(text))


def test_each_asset_has_its_own_names():
    path = [(101.0, 201.0), (102.0, 202.0), (103.0, 204.0)]
    assert value("SUM(S_2 - S_1) + ST_2 / ST_1 + S0_2", path, s0_2=200.0) == 301 + 204 / 103 + 200
    assert value("INDEX(RETURNS(S_1 + S_2), 1)", path, s0_2=200.0) == 302 / 300 - 1


def test_a_column_may_hold_a_list():
    assert value("MATCH(TRUE, S >= levels * S0, 0)", levels=(1.1, 1.0, 0.9, 0.8)) == 3


def test_a_column_may_set_the_length_of_an_array():
    assert [value("SUM(DROP(S, MAX(lag, 1)))", lag=lag) for lag in (0.0, 2.0, 3.0)] == [296, 200, 90]


def test_rows_that_share_a_formula_share_its_program():
    low, high = (compiled("MAX(ST - strike, 0)", strike=strike) for strike in (70.0, 80.0))
    assert low.program is high.program
    assert [row.evaluate(np.array([PATH]))[0] for row in (low, high)] == [20, 10]


def test_registers_are_reused_along_a_chain():
    assert compiled("SUM(" + "+".join(["S"] * 500) + ")", dates=100).program.scratch_rows <= 201


def test_a_formula_that_would_fill_the_memory_is_refused():
    terms = [f"(S+{number})" for number in range(300)]
    with pytest.raises(TradeError, match="too many long arrays"):
        compiled(f"SUM({'+'.join(terms)})+SUM({'*'.join(terms)})", dates=5000)


def test_a_formula_that_would_take_hours_is_refused():
    with pytest.raises(TradeError, match="use fewer fixings"):
        compiled("SUM(MATCH(S, S, 0))", dates=20_000)


def test_lengths_that_multiply_without_end_are_refused():
    with pytest.raises(TradeError, match="change their length"):
        compiled("SUM(" + ",".join(f"IF(ST>{level},S,1)" for level in range(40)) + ")")


@pytest.mark.parametrize(
    ("text", "jumps"),
    [
        ("MAX(AVERAGE(S) - 100, 0)", False),
        ("SUM(S * (t > 0.5)) / COUNT(S)", False),
        ("IF(S0 > 1, ST, INDEX(S, MATCH(0.5, t)))", False),
        ("ST > 100", True),
        ("IFERROR(SQRT(ST - 100), 5)", True),
        ("MATCH(MAX(S), S, 0)", True),
        ("INDEX(t, ST / 50)", True),
    ],
)
def test_the_compiler_knows_which_payoffs_can_jump(text, jumps):
    assert compiled(text).program.jumps is jumps


@pytest.mark.parametrize("seed", range(4))
def test_generated_formulas_match_a_naive_evaluator(seed):
    generator, paths = oracle.Generator(seed), oracle.sample_paths(70, seed)
    checked = [0, 1, 2, 31, 63, 64, 69]  # in both blocks, and at their edges
    numbers = 0
    for _ in range(150):
        expression = generator.formula()
        expected = [oracle.value_on(expression, path) for path in paths[checked]]
        try:
            found = compile_payoff(expression.text, oracle.DATES, 1, oracle.ROW).evaluate(paths)[checked]
        except TradeError:
            found = np.full(len(checked), np.nan)
        np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-9, err_msg=expression.text)
        numbers += np.isfinite(expected).any()
    assert numbers > 100
