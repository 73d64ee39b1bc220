"""Make textbook.xlsx: the worked examples of the Monte Carlo texts, one way of pricing to a row.

Run `python workbooks/make_textbook.py [OUTPUT]`.
"""

import sys
from datetime import datetime
from pathlib import Path

import xlsxwriter

KNOWN = "Known answer"
CALL = {"product": "european", "type": "call", "rate": 0.05}
ASIAN = {"product": "asian", "type": "put", "spot": 50, "strike": 50, "expiry": "4M", "rate": 0.05}
ASIAN |= {"vol": 0.2, "fixings": 50, "include_spot": True, KNOWN: 1.11244}
BARRIER = {"product": "barrier", "type": "call", "spot": 120, "strike": 100, "expiry": 1.5, "rate": 0.02}
BARRIER |= {"vol": 0.3, "fixings": 1, "barrier_type": "up-and-out", "barrier": 120, KNOWN: 1.846967}
BERMUDAN = {"product": "bermudan", "type": "put", "spot": 36, "strike": 40, "expiry": 1, "rate": 0.06}
BERMUDAN |= {"vol": 0.2, "exercises": 50, KNOWN: 4.4778}
PLAIN = {"method": "plain", "paths": 100_000}
GEOMETRIC = {"method": "control", "control": "geometric", "paths": 10_000}

# For each trade: the start of its ids, its terms, and by the end of each id what that row shows and changes.
EXAMPLES = [
    (
        "call",
        CALL | PLAIN | {"spot": 55, "strike": 50, "expiry": 0.75, "vol": 0.4, KNOWN: 11.021792},
        {
            "one-step": ("One step to expiry", {"steps": 1}),
            "daily": ("Daily steps change nothing", {"steps": 189}),
            "box-muller": ("Normals by Box and Muller", {"normal": "box_muller"}),
            "inverse": ("Normals by NORMSINV(RAND())", {"normal": "inverse"}),
            "excel12": ("Twelve uniforms less six", {"normal": "excel12"}),
        },
    ),
    *(
        (
            name,
            CALL | PLAIN | terms,
            {f"{paths}": (f"{paths:,} paths", {"paths": paths}) for paths in (1000, 100_000)},
        )
        for name, terms in {
            "year": {"spot": 100, "strike": 100, "expiry": 1, "vol": 0.3, KNOWN: 14.231255},
            "month": {"spot": 42, "strike": 40, "expiry": "1M", "vol": 0.35, KNOWN: 2.952868},
        }.items()
    ),
    (
        "asian",
        ASIAN,
        {
            "antithetic": ("10,000 pairs: an error of 0.0090", {"method": "antithetic", "paths": 20_000}),
            "control-1": ("Coefficient 1: an error of 0.00038", GEOMETRIC | {"control_coefficient": 1}),
            "control-best": ("The best coefficient: 0.00025", GEOMETRIC),
            "geometric": ("The control's own price", {"average": "geometric", KNOWN: 1.135871}),
            "auto": ("The method that mcx chooses", {}),
        },
    ),
    (
        "barrier",
        BARRIER | PLAIN,
        {
            "plain": ("Watched at expiry only", {}),
            "antithetic": ("Mirror images do harm here", {"method": "antithetic"}),
            "control": ("The final price as control", {"method": "control", "control": "final_price"}),
            "truncated": ("Only between strike and barrier", {"method": "truncated"}),
            **{
                f"strata-{strata}": (
                    f"{strata:,} bins",
                    {"method": "stratified", "strata": strata, "paths": 1_000_000},
                )
                for strata in (100, 10_000, 500_000)
            },
        },
    ),
    (
        "cev",
        BARRIER | PLAIN | {"model": "cev", "beta": 0.75, "steps": 100, KNOWN: 4.4461},
        {
            "euler": ("Euler's scheme", {"scheme": "euler"}),
            "milstein": ("Milstein's scheme", {"scheme": "milstein"}),
        },
    ),
    (
        "bermudan",
        BERMUDAN,
        {
            basis: (f"Least squares: {basis} basis", {"basis": basis})
            for basis in ("auto", "monomial", "laguerre")
        },
    ),
]
TERMS = (
    "product type spot strike expiry rate vol fixings include_spot average barrier_type barrier exercises basis "
    "model beta scheme steps normal method strata control control_coefficient paths"
)
HEADERS = ("id", "Shows", *TERMS.split(), KNOWN)
NUMBER_FORMATS = {"rate": "0%", "vol": "0%", "paths": "#,##0", "strata": "#,##0"}
HEADER = {"bold": True, "font_color": "white", "bg_color": "#1F3864"}


def make(path):
    rows = [
        terms | changes | {"id": f"{start}-{end}", "Shows": shows}
        for start, terms, variants in EXAMPLES
        for end, (shows, changes) in variants.items()
    ]
    with xlsxwriter.Workbook(path) as workbook:
        workbook.set_properties({"title": "Textbook examples", "created": datetime(2026, 1, 15)})
        sheet = workbook.add_worksheet("Textbook")
        for column, header in enumerate(HEADERS):
            cells = [row.get(header) for row in rows]
            look = {
                "align": "left" if column < 4 else "right",
                "num_format": NUMBER_FORMATS.get(header, "General"),
            }
            sheet.write(0, column, header, workbook.add_format(HEADER | look))
            sheet.write_column(1, column, cells, workbook.add_format(look))
            sheet.set_column(column, column, 3 + max(len(str(cell)) for cell in (header, *cells)))
        sheet.freeze_panes(1, 1)


if __name__ == "__main__":
    make(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).with_name("textbook.xlsx"))
