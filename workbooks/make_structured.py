"""Make structured.xlsx: five structured products, each a formula over columns of its own.

Run `python workbooks/make_structured.py [OUTPUT]`.
"""

import sys
from datetime import datetime
from pathlib import Path

import xlsxwriter

TRADES = [
    {
        "id": "autocallable",
        "payoff": "LET(k, IFERROR(MATCH(TRUE, S >= trigger * S0, 0), 0),\n"
        "    repaid, IF(ST >= protection * S0, 1, ST / S0),\n"
        "    face * IF(k > 0, (1 + coupon * INDEX(t, k)) * INDEX(DF, k), repaid * INDEX(DF, COUNT(DF))))",
        "discounted": True,
        "spot": 5000,
        "vol": 0.2,
        "dividend_yield": 0.02,
        "expiry": "3Y",
        "fixings": 6,
        "face": 100,
        "coupon": 0.08,
        "trigger": 1.0,
        "protection": 0.65,
    },
    {
        "id": "reverse convertible",
        "payoff": "LET(worst, MIN(ST_1 / S0_1, ST_2 / S0_2, ST_3 / S0_3),\n"
        "    breached, MIN(S_1 / S0_1, S_2 / S0_2, S_3 / S0_3) < protection,\n"
        "    face * (coupon * expiry + IF(breached, MIN(worst, 1), 1)))",
        "spot": "85;240;41",
        "vol": "0.22;0.28;0.25",
        "correlation": 0.55,
        "dividend_yield": 0.02,
        "expiry": "1Y",
        "fixings": "weekly",
        "face": 100,
        "coupon": 0.11,
        "protection": 0.7,
    },
    {
        "id": "cliquet",
        "payoff": "LET(r, RETURNS(S),\n"
        "    kept, IF(r > local_cap, local_cap, IF(r < local_floor, local_floor, r)),\n"
        "    face * MAX(SUM(kept), global_floor))",
        "spot": 5000,
        "vol": 0.2,
        "dividend_yield": 0.02,
        "expiry": "2Y",
        "fixings": 8,
        "face": 100,
        "local_cap": 0.05,
        "local_floor": -0.03,
        "global_floor": 0.02,
    },
    {
        "id": "range accrual",
        "payoff": "face * (1 + coupon * expiry * SUM((S > low) * (S < high)) / COUNT(S))",
        "spot": 1.1,
        "vol": 0.08,
        "dividend_yield": 0.025,
        "expiry": "6M",
        "fixings": "daily",
        "face": 100,
        "coupon": 0.07,
        "low": 1.05,
        "high": 1.16,
    },
    {
        "id": "variance swap",
        "payoff": "LET(realised, SUMSQ(LN(1 + RETURNS(S))) / expiry,\n"
        "    face * (realised - vol_strike ^ 2) / (2 * vol_strike))",
        "spot": 5000,
        "vol": 0.2,
        "dividend_yield": 0.02,
        "expiry": "1Y",
        "fixings": "daily",
        "face": 100,
        "vol_strike": 0.16,
    },
]
MARKET = {"rate": 0.04}
STANDARD_COLUMNS = "id payoff discounted spot vol correlation rate dividend_yield expiry fixings"
PERCENTAGES = (
    "vol rate dividend_yield coupon trigger protection local_cap local_floor global_floor vol_strike"
)
WIDTHS = {"id": 20, "payoff": 100}
LINE_HEIGHT = 15


def make(path):
    trades = [MARKET | trade for trade in TRADES]
    standard = STANDARD_COLUMNS.split()
    headers = list(dict.fromkeys([*standard, *(name for trade in trades for name in trade)]))
    with xlsxwriter.Workbook(path) as workbook:
        # A fixed date keeps the file the same from one run to the next.
        workbook.set_properties({"title": "Structured products", "created": datetime(2026, 1, 1)})
        sheet = workbook.add_worksheet("Structured")
        sheet.freeze_panes(1, 1)
        for column, name in enumerate(headers):
            colour = "#DDE5F0" if name in standard else "#FCEBC8"
            sheet.write_string(0, column, name, workbook.add_format({"bold": True, "bg_color": colour}))
            sheet.set_column(column, column, WIDTHS.get(name, 14))
            style = workbook.add_format({"valign": "top", "text_wrap": name == "payoff"})
            if name in PERCENTAGES.split():
                style.set_num_format("0.0%")
            for row, trade in enumerate(trades, start=1):
                if name in trade:
                    sheet.write(row, column, trade[name], style)
        for row, trade in enumerate(trades, start=1):
            sheet.set_row(row, LINE_HEIGHT * (trade["payoff"].count("\n") + 1.4))


if __name__ == "__main__":
    make(sys.argv[1] if sys.argv[1:] else Path(__file__).with_name("structured.xlsx"))
