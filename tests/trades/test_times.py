from datetime import date, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.tables import error, read, value, values, warning

from mcx._trades.times import year_fraction

START = {"valuation_date": "2026-01-15"}


@pytest.mark.parametrize(
    "cell",
    [
        "2026-07-16", "2026/7/16", "7/16/2026", "16/07/2026", "16.07.26", "16-7-2026", "20260716", 20260716,
        "16-Jul-2026", "16JUL26", "July 16, 2026", "Thu, 16th July 2026", "16. Juli 2026", "2026-Jul-16",
        "2026-07-16T16:00:00Z", "2026-07-16 16:00:00+02:00", "7/16/2026 4:00 PM", 46219, "46219", 46219.5,
        date(2026, 7, 16), datetime(2026, 7, 16, 9, 30), np.datetime64("2026-07-16"), timedelta(days=182),
        "182D", "26 weeks",
    ],
)  # fmt: skip
def test_every_way_of_writing_an_expiry_gives_the_same_years(cell):
    assert value("expiry", cell, **START) == 182 / 365


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.dates(date(1990, 1, 1), date(2079, 1, 1)),
    st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%d.%m.%y", "%Y%m%d", "%d-%b-%y", "%B %d, %Y"]),
)
def test_any_date_survives_any_format(day, layout):
    years = value("expiry", day.strftime(layout), date_order="dmy", **START)
    assert years == (day - date(2026, 1, 15)).days / 365


@pytest.mark.parametrize(
    ("cell", "day_count", "years"),
    [
        ("1Y", None, 1),
        ("3m", "ACT/360", 0.25),
        ("1Y6M", None, 1.5),
        ("90D", "ACT/360", 0.25),
        ("2W", "BUS/252", 14 / 252),
        ("1,5 years", None, 1.5),
    ],
)
def test_tenors_in_days_and_weeks_follow_the_day_count(cell, day_count, years):
    assert value("expiry", cell, day_count=day_count) == years


@pytest.mark.parametrize("day_count", ["ACT/365", "ACT/360", "30/360", "BUS/252"])
def test_day_counts_agree_with_quantlib(day_count):
    ql = pytest.importorskip("QuantLib")
    counter = {
        "ACT/365": ql.Actual365Fixed(),
        "ACT/360": ql.Actual360(),
        "30/360": ql.Thirty360(ql.Thirty360.BondBasis),
        "BUS/252": ql.Business252(ql.WeekendsOnly()),
    }[day_count]
    for start in (date(2024, 1, 31), date(2024, 2, 29), date(2025, 5, 30), date(2026, 1, 17)):
        for end in (date(2026, 2, 28), date(2026, 3, 31), date(2028, 7, 16)):
            expected = counter.yearFraction(ql.Date.from_date(start), ql.Date.from_date(end))
            assert year_fraction(start, end, day_count) == pytest.approx(expected, abs=1e-15)


def test_each_row_has_its_own_valuation_date_and_day_count():
    cells = {
        "valuation_date": ["2026-01-01", "2026-07-01", "2026-01-01"],
        "day_count": [None, None, "Actual/360"],
    }
    reading = read(cells, {"expiry": "2027-01-01"})
    assert values(reading, "expiry") == [1, 184 / 365, 365 / 360]
    assert reading.valuation_dates == (date(2026, 1, 1), date(2026, 7, 1))


def test_the_valuation_date_is_today_unless_given():
    assert value("expiry", date.today() + timedelta(days=73)) == 0.2


def test_serials_follow_the_1904_system():
    assert values(read({"expiry": [46219 - 1462]}, START, dates_1904=True), "expiry") == [182 / 365]


def test_one_telling_date_settles_the_order_for_its_column():
    assert values(read({"expiry": ["03/02/2026", "16/07/2026"]}, START), "expiry")[0] == 19 / 365
    assert values(read({"expiry": ["03/02/2026", "07/16/2026"]}, START), "expiry")[0] == 46 / 365


def test_another_column_settles_the_order_with_a_notice():
    reading = read({"valuation_date": ["15/01/2026"], "expiry": ["03/02/2026"]})
    assert values(reading, "expiry") == [19 / 365]
    assert "day first" in reading.notices[0]


@pytest.mark.parametrize(
    ("cells", "order"),
    [
        (["03/09/2026"], None),
        (["03.09.2026"], None),
        (["16/07/2026", "07/16/2026"], None),
        (["07/16/2026"], "dmy"),
    ],
)
def test_an_order_that_is_open_or_contradicted_is_an_error(cells, order):
    assert "date_order" in error(read({"expiry": cells}, {"date_order": order}))


@pytest.mark.parametrize(
    "cell", ["2026-02-30", "31/31/2026", "soon", "Jul 2026", "5%", 2027, date(1900, 1, 1)]
)
def test_an_impossible_expiry_is_refused(cell):
    assert error(read({"expiry": [cell]})).startswith("expiry is ")


def test_a_bare_expiry_warns_above_15_years_and_is_refused_above_100():
    reading = read({"expiry": [15, 30, "30Y", 182]})
    assert list(reading.book.warnings) == [1]
    assert "30D" in warning(reading, 1)
    assert reading.book.trade(1).expiry == 30
    assert "182D" in error(reading, 3)


@pytest.mark.parametrize(
    ("header", "years"),
    [
        ("DaysToMaturity", 30 / 365),
        ("DAYSTOEXPIRY", 30 / 365),
        ("DTE", 30 / 365),
        ("Expiry (days)", 30 / 365),
        ("Tenor in months", 2.5),
        ("Months to Expiry", 2.5),
        ("T [years]", 30),
        ("Trading Days to Expiry", 30 / 252),
    ],
)
def test_the_header_gives_the_unit_of_a_bare_expiry(header, years):
    reading = read({header: [30]})
    assert values(reading, "expiry") == [years]
    assert not reading.book.warnings
