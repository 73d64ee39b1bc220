import sys

import numpy as np
import pytest
from scipy import stats
from support.textbook import CALL_AT_THE_MONEY, PUT_OF_50_DATES

import mcx

figures = pytest.importorskip("matplotlib.figure")


@pytest.fixture
def ax():
    ax = figures.Figure().add_subplot()
    yield ax
    assert ax.get_xlabel()
    assert ax.get_ylabel()


@pytest.fixture(scope="module")
def repeated():
    return mcx.convergence(**CALL_AT_THE_MONEY, method="plain", sizes=[100, 10_000], runs=50)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_some_paths_are_drawn_against_time_with_the_mean_of_all(ax):
    prices = mcx.simulate(**CALL_AT_THE_MONEY, steps=4, paths=200)
    assert mcx.plot.paths(prices, expiry=2, shown=3, ax=ax) is ax
    np.testing.assert_allclose([line.get_ydata() for line in ax.lines], [*prices[:3], prices.mean(axis=0)])
    assert list(ax.lines[0].get_xdata()) == [0, 0.5, 1, 1.5, 2]


def test_each_asset_is_named(ax):
    mcx.plot.paths(mcx.simulate(spot=[1, 2], vol=0.2, correlation=0, expiry=1, paths=2), ax=ax)
    assert legend(ax) == ["asset 1", "asset 2"]


def test_convergence_shows_the_spread_and_its_slope(ax, repeated):
    mcx.plot.convergence(repeated, ax=ax)
    slope = np.log10(repeated["spread"][1] / repeated["spread"][0]) / 2
    assert legend(ax)[0] == f"plain: slope {slope:.2f}"
    assert list(ax.lines[1].get_ydata()) == list(repeated["spread"])


def test_every_run_is_a_dot_about_the_closed_form(ax, repeated):
    mcx.plot.runs(repeated, ax=ax)
    assert list(ax.collections[0].get_offsets()[:, 1]) == list(np.concatenate(repeated["prices"]))
    assert "closed form, 14.2313" in legend(ax)


def test_each_methods_bar_ends_at_its_gain(ax):
    frame = mcx.compare(**CALL_AT_THE_MONEY, paths=1024, methods=["antithetic", "sobol"])
    mcx.plot.comparison(frame, ax=ax)
    np.testing.assert_allclose([bar.get_x() + bar.get_width() for bar in ax.patches], sorted(frame["gain"]))


def test_the_payoffs_shares_add_up_and_their_mean_is_the_price(ax):
    mcx.plot.payoff_distribution(**CALL_AT_THE_MONEY, ax=ax)
    assert sum(bar.get_height() for bar in ax.patches) == pytest.approx(1)
    assert ax.patches[-1].get_height() == pytest.approx(stats.norm.cdf(-0.005 / 0.3), abs=0.008)
    assert ax.lines[0].get_xdata()[0] == pytest.approx(14.231255, abs=0.35)


def test_the_payoffs_of_early_exercise_follow_one_rule(ax):
    mcx.plot.payoff_distribution(**PUT_OF_50_DATES | {"product": "american", "exercises": None}, ax=ax)
    assert ax.patches[0].get_x() == 0
    assert ax.lines[0].get_xdata()[0] == pytest.approx(4.4867, abs=0.05)


def test_the_boundary_is_where_a_tree_starts_to_exercise(ax):
    steps, up = 2000, np.exp(0.2 / 2000**0.5)
    chance, discount = (np.exp(0.06 / steps) - 1 / up) / (up - 1 / up), np.exp(-0.06 / steps)
    values, critical = np.zeros(steps + 2), []
    for step in range(steps, 0, -1):
        prices = 36 * up ** np.arange(-step, step + 1, 2)
        values = discount * (chance * values[1:] + (1 - chance) * values[:-1])
        if step % 40 == 0:
            critical.insert(0, np.interp(0, (values - 40 + prices)[prices < 40], prices[prices < 40]))
            values = np.maximum(values, 40 - prices)
    times, drawn = mcx.plot.exercise_boundary(**PUT_OF_50_DATES, ax=ax).lines[0].get_data()
    np.testing.assert_allclose(times, np.arange(1, 51) / 50)
    np.testing.assert_allclose(drawn[4:-1], critical[4:-1], atol=0.3)


@pytest.mark.parametrize(
    ("product", "message"), [("european", "no early exercise"), ("american", "never gains")]
)
def test_a_trade_without_a_boundary_says_why(product, message):
    with pytest.raises(mcx.TradeError, match=message):
        mcx.plot.exercise_boundary(**CALL_AT_THE_MONEY, product=product)


def test_the_wrong_frame_is_refused(repeated):
    with pytest.raises(ValueError, match=r"mcx\.compare returns"):
        mcx.plot.comparison(repeated)


def test_a_missing_matplotlib_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"mcx\[plot\]"):
        mcx.plot.paths([1, 2])
