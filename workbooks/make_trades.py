"""Make trades.xlsx, the demo book. Its tickers and market data are invented.

Run `python workbooks/make_trades.py [OUTPUT]`. XlsxWriter calculates nothing, so each formula is given the
value that Excel would store for it.
"""

import sys
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

VALUATION_DATE = date(2026, 1, 15)
RATE = 0.0375
MAR, JUN, SEP, DEC = date(2026, 3, 20), date(2026, 6, 19), date(2026, 9, 18), date(2026, 12, 18)
JUN_27, DEC_27 = date(2027, 6, 18), date(2027, 12, 17)


class Quote(NamedTuple):
    sector: str
    spot: float
    vol: float
    dividend_yield: float


MARKET = {
    "ALDRX": Quote("Industrials", 84.20, 0.26, 0.018),
    "BRIXA": Quote("Software", 212.50, 0.38, 0.0),
    "CORVQ": Quote("Energy", 47.85, 0.31, 0.042),
    "DELTZ": Quote("Banks", 63.10, 0.23, 0.035),
    "ELMYR": Quote("Health care", 138.40, 0.21, 0.012),
    "IDX40": Quote("Index", 1250.00, 0.17, 0.016),
}
HESTON = {"Model": "heston", "v0": 0.029, "Kappa": 1.8, "Theta": 0.036, "Vol of vol": 0.45, "Rho": -0.7}


def barrier(kind, level):
    return {"Barrier type": kind, "Barrier": level}


# Underlyings, product, type, signed quantity, strike, expiry, and further terms by header.
TRADES = [
    ("ALDRX", "european", "call", 5000, 85, JUN, {}),
    ("ALDRX", "european", "put", -5000, 75, JUN, {}),
    ("BRIXA", "asian", "call", 2000, 215, DEC, {"Fixings": "monthly"}),
    ("CORVQ", "barrier", "call", 12000, 48, SEP, barrier("up-and-out", 65)),
    ("DELTZ", "american", "put", 8000, 65, DEC, {}),
    ("IDX40", "digital", "call", -400, 1300, JUN, {"Cash": 100}),
    ("ELMYR", "lookback", "put", 1500, None, SEP, {}),
    ("IDX40", "european", "put", 600, 1150, DEC, HESTON),
    ("ALDRX/DELTZ/ELMYR", "basket", "call", 4000, 95, DEC, {"Correlation": 0.45}),
    ("CORVQ", "touch", None, 2500, None, DEC, {**barrier("down-and-in", 38), "Cash": 10}),
    ("ALDRX/DELTZ", "spread", "call", -3000, 20, SEP, {"Correlation": 0.6}),
    ("BRIXA", "barrier", "put", -2500, 200, DEC, barrier("down-and-in", 160)),
    ("CORVQ", "asian", "put", 20000, 46, JUN, {"Fixings": "daily"}),
    ("ELMYR", "bermudan", "put", 3000, 140, DEC_27, {"Exercises": 8}),
    ("DELTZ", "forward", None, 10000, 62, DEC, {}),
    ("ALDRX", "stock", None, -3500, None, None, {}),
    ("IDX40", "european", "call", -500, 1350, DEC, {}),
    ("IDX40", "european", "put", 500, 1200, MAR, {}),
    ("IDX40", "european", "call", 300, 1250, JUN_27, HESTON),
    ("IDX40", "barrier", "put", -350, 1250, DEC_27, {**barrier("down-and-in", 875), "Fixings": "weekly"}),
    ("IDX40", "asian", "call", 450, 1275, JUN_27, {"Fixings": "monthly"}),
    ("IDX40", "touch", None, -300, None, SEP, {**barrier("up-and-out", 1450), "Cash": 100}),
    ("BRIXA", "european", "call", 3000, 220, MAR, {}),
    ("BRIXA", "european", "call", -3000, 250, MAR, {}),
    ("BRIXA", "american", "put", -1500, 190, JUN, {}),
    ("BRIXA", "digital", "put", 1000, 180, SEP, {"Cash": 25}),
    ("BRIXA", "lookback", "call", 800, 230, DEC, {"Fixings": "weekly"}),
    ("BRIXA", "stock", None, -1200, None, None, {}),
    ("CORVQ", "european", "put", 15000, 45, DEC, {}),
    ("CORVQ", "american", "call", -9000, 50, JUN_27, {}),
    ("CORVQ", "asian", "call", -20000, 54, DEC, {"Fixings": "weekly", "Average": "geometric"}),
    ("DELTZ", "european", "call", -7500, 70, SEP, {}),
    ("DELTZ", "barrier", "call", 9000, 62, DEC, barrier("down-and-out", 54)),
    ("DELTZ", "digital", "call", 6000, 65, JUN, {"Cash": 5}),
    ("ELMYR", "european", "put", 4000, 130, JUN_27, {}),
    ("ELMYR", "barrier", "call", -3500, 145, SEP, {**barrier("up-and-in", 160), "Fixings": "daily"}),
    ("ELMYR", "asian", "put", 2500, 138, DEC, {"Fixings": 4}),
    ("ALDRX", "asian", "call", -6000, 90, SEP, {"Fixings": "weekly"}),
    ("ALDRX", "barrier", "put", 7000, 80, DEC, barrier("up-and-out", 98)),
    ("BRIXA/ELMYR", "basket", "put", 2000, 170, JUN_27, {"Correlation": 0.35}),
]

TEXT, PRICE, PERCENT, DAY = "General", "#,##0.00", "0.00%", "dd\\-mmm\\-yy"
LEFT, RIGHT = {"align": "left"}, {"align": "right"}
# By header: width, number format and alignment.
COLUMNS = {
    "Trade ID": (11, TEXT, LEFT),
    "Underlying": (21, TEXT, LEFT),
    "Product": (11, TEXT, LEFT),
    "Type": (8, TEXT, LEFT),
    "Side": (8, TEXT, LEFT),
    "Quantity": (11, "#,##0", RIGHT),
    "Strike": (10, PRICE, RIGHT),
    "Expiry": (12, DAY, RIGHT),
    "Spot": (15, PRICE, RIGHT),
    "Vol": (14, PERCENT, RIGHT),
    "Rate": (8, PERCENT, RIGHT),
    "Dividend yield": (17, PERCENT, RIGHT),
    "Fixings": (10, TEXT, RIGHT),
    "Average": (12, TEXT, RIGHT),
    "Barrier type": (15, TEXT, RIGHT),
    "Barrier": (10, PRICE, RIGHT),
    "Cash": (8, PRICE, RIGHT),
    "Exercises": (12, TEXT, RIGHT),
    "Correlation": (13, "0.00", RIGHT),
    "Model": (10, TEXT, RIGHT),
    "v0": (7, "0.000", RIGHT),
    "Kappa": (9, "0.00", RIGHT),
    "Theta": (9, "0.000", RIGHT),
    "Vol of vol": (12, "0.00", RIGHT),
    "Rho": (7, "0.00", RIGHT),
}
LETTERS = {header: xl_col_to_name(index) for index, header in enumerate(COLUMNS)}
HEADER_ROW = 4
LAST_ROW = HEADER_ROW + len(TRADES)
QUOTES = f"Market!$A$4:$E${3 + len(MARKET)}"
RATE_CELL = f"$C${5 + len(MARKET)}"

NAVY = "#1F3864"
TITLE = {"bold": True, "font_size": 15, "font_color": NAVY}
HEADER = {"bold": True, "font_color": "white", "bg_color": NAVY, "valign": "vcenter"}
RULED = {"bottom": 1, "bottom_color": "#D9DEE8"}
MUTED = {"font_color": "#595959"}
INPUT = {"font_color": "#0000FF"}


class Formula(NamedTuple):
    text: str
    value: object


def write(sheet, address, content, cell_format):
    if isinstance(content, Formula):
        sheet.write_formula(address, content.text, cell_format, content.value)
    else:
        sheet.write(address, content, cell_format)


def looked_up(underlying, field, row):
    """One quote, or a list of them for a trade on several assets."""
    column = Quote._fields.index(field) + 2
    tickers = underlying.split("/")
    values = [getattr(MARKET[ticker], field) for ticker in tickers]
    if len(tickers) == 1:
        return Formula(f"=VLOOKUP(${LETTERS['Underlying']}{row},{QUOTES},{column},FALSE)", values[0])
    lookups = (f'VLOOKUP("{ticker}",{QUOTES},{column},FALSE)' for ticker in tickers)
    return Formula("=" + '&";"&'.join(lookups), ";".join(f"{value:g}" for value in values))


def trade_cells(row, underlying, product, option_type, quantity, strike, expiry, terms):
    cells = {
        "Trade ID": f"EQ-{1000 + row - HEADER_ROW}",
        "Underlying": underlying,
        "Product": product,
        "Type": option_type,
        "Side": "buy" if quantity > 0 else "sell",
        "Quantity": abs(quantity),
        "Strike": strike,
        "Expiry": expiry,
        "Spot": looked_up(underlying, "spot", row),
    }
    if product != "stock":
        cells["Rate"] = Formula(f"=Market!{RATE_CELL}", RATE)
        cells["Dividend yield"] = looked_up(underlying, "dividend_yield", row)
    if product not in ("stock", "forward") and "Model" not in terms:
        cells["Vol"] = looked_up(underlying, "vol", row)
    return cells | terms


def write_trades(workbook, sheet):
    sheet.write("A1", "Equity derivatives book", workbook.add_format(TITLE))
    subtitle = f"{len(TRADES)} open trades. Spots, vols and yields are looked up on the Market sheet."
    counted = f'=COUNTA(A{HEADER_ROW + 1}:A{LAST_ROW})&"{subtitle.removeprefix(str(len(TRADES)))}"'
    write(sheet, "A2", Formula(counted, subtitle), workbook.add_format(MUTED))
    formats = {}
    for header, (width, number_format, alignment) in COLUMNS.items():
        letter = LETTERS[header]
        sheet.set_column(f"{letter}:{letter}", width)
        sheet.write(
            f"{letter}{HEADER_ROW}", header, workbook.add_format(HEADER | alignment | {"valign": "top"})
        )
        formats[header] = workbook.add_format(RULED | alignment | {"num_format": number_format})
    for row, trade in enumerate(TRADES, HEADER_ROW + 1):
        cells = trade_cells(row, *trade)
        for header, letter in LETTERS.items():
            write(sheet, f"{letter}{row}", cells.get(header), formats[header])
    sides = f"{LETTERS['Side']}{HEADER_ROW + 1}:{LETTERS['Side']}{LAST_ROW}"
    red = workbook.add_format({"font_color": "#C00000"})
    sheet.conditional_format(sides, {"type": "cell", "criteria": "==", "value": '"sell"', "format": red})
    sheet.data_validation(sides, {"validate": "list", "source": ["buy", "sell"]})
    sheet.autofilter(HEADER_ROW - 1, 0, LAST_ROW - 1, len(COLUMNS) - 1)
    # Tall enough for the filter buttons to sit beneath the headers.
    sheet.set_row(HEADER_ROW - 1, 31)
    sheet.freeze_panes(HEADER_ROW, 1)


def gross_notional(ticker, row):
    names, sizes = (f"Trades!${LETTERS[header]}:${LETTERS[header]}" for header in ("Underlying", "Quantity"))
    shares = sum(abs(trade[3]) for trade in TRADES if trade[0] == ticker)
    return Formula(f"=SUMIF({names},A{row},{sizes})*C{row}", shares * MARKET[ticker].spot)


def write_market(workbook, sheet):
    sheet.write("A1", "Market data", workbook.add_format(TITLE))
    sheet.set_column("A:F", 15)
    headers = ("Ticker", "Sector", "Close", "Implied vol", "Yield", "Gross notional")
    looks = [
        {},
        {},
        *(INPUT | {"num_format": code} for code in (PRICE, PERCENT, PERCENT)),
        {"num_format": "#,##0"},
    ]
    for letter, header, look in zip("ABCDEF", headers, looks, strict=True):
        sheet.write(f"{letter}3", header, workbook.add_format(HEADER | (RIGHT if look else {})))
    for row, (ticker, quote) in enumerate(MARKET.items(), 4):
        contents = (ticker, *quote, gross_notional(ticker, row))
        for letter, content, look in zip("ABCDEF", contents, looks, strict=True):
            write(sheet, f"{letter}{row}", content, workbook.add_format(RULED | look))
    sheet.write(RATE_CELL.replace("C", "A"), "Funding rate, continuous")
    sheet.write(RATE_CELL, RATE, workbook.add_format(INPUT | {"num_format": PERCENT}))
    sheet.insert_chart(f"A{7 + len(MARKET)}", notional_chart(workbook), {"x_scale": 1.35})


def notional_chart(workbook):
    last = 2 + len(MARKET)
    chart = workbook.add_chart({"type": "column"})
    chart.add_series(
        {
            "categories": ["Market", 3, 0, last, 0],
            "values": ["Market", 3, 5, last, 5],
            "fill": {"color": NAVY},
            "gap": 60,
        }
    )
    chart.set_title({"name": "Gross notional of single-asset trades", "name_font": {"size": 12}})
    chart.set_y_axis(
        {"num_format": "#,##0", "major_gridlines": {"visible": True, "line": {"color": "#D9DEE8"}}}
    )
    chart.set_legend({"none": True})
    return chart


def write_settings(workbook, sheet):
    sheet.set_column("A:B", 18)
    sheet.write_row("A1", ("Setting", "Value"), workbook.add_format(HEADER))
    value = workbook.add_format(INPUT | {"align": "left", "num_format": DAY})
    for row, setting in enumerate({"valuation_date": VALUATION_DATE, "day_count": "ACT/365"}.items(), 1):
        sheet.write(row, 0, setting[0])
        sheet.write(row, 1, setting[1], value)


def make(path):
    with xlsxwriter.Workbook(path, {"in_memory": True}) as workbook:
        # A fixed time of creation makes the file the same on every run.
        created = datetime.combine(VALUATION_DATE, datetime.min.time())
        workbook.set_properties({"title": "Equity derivatives book", "created": created})
        for name, fill in (("Trades", write_trades), ("Market", write_market), ("Settings", write_settings)):
            sheet = workbook.add_worksheet(name)
            sheet.hide_gridlines(2)
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
            fill(workbook, sheet)


if __name__ == "__main__":
    make(sys.argv[1] if sys.argv[1:] else Path(__file__).with_name("trades.xlsx"))
