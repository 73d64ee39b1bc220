"""Keeps the files of this release, for later ones to open. Run it once for each release; never rewrite an old one."""

import tempfile
from pathlib import Path

import pandas as pd
from click.testing import CliRunner

import mcx
from mcx._cli import main

HESTON = {
    "model": "heston",
    "vol": None,
    "v0": 0.04,
    "kappa": 2,
    "theta": 0.04,
    "vol_of_vol": 0.4,
    "rho": -0.6,
}
TRADES = {
    "call": {"quantity": 10, "underlying": "ACME"},
    "dated put": {"type": "put", "expiry": "2027-06-18", "side": "sell", "dividends": "0.25:1.5"},
    "asian": {"product": "asian", "fixings": "monthly", "vol": "0.5:0.2;1:0.25"},
    "knock-out": {"product": "barrier", "barrier_type": "down-and-out", "barrier": 85, "expiry": "6M"},
    "bermudan": {"product": "bermudan", "type": "put", "exercises": 4, "upper_bound": True},
    "basket": {"product": "basket", "spot": "100;95", "correlation": 0.4},
    "formula": {"type": None, "payoff": "coupon * SUM(S > strike)", "coupon": 2, "fixings": 4},
    "heston": HESTON,
    "bad": {"vol": -0.2},
}
USUAL = {"type": "call", "spot": 100, "strike": 100, "expiry": 1, "vol": 0.2}
SETTINGS = {"valuation_date": "2026-12-18", "rate": 0.04, "rel_tolerance": 0.003, "greeks": True}


def write(folder: Path) -> None:
    trades = pd.DataFrame([{"id": name} | USUAL | terms for name, terms in TRADES.items()])
    folder.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        workbook, text = Path(scratch, "book.xlsx"), Path(scratch, "book.csv")
        with pd.ExcelWriter(workbook, engine="openpyxl") as writer:
            trades.to_excel(writer, sheet_name="Trades", index=False)
            pd.DataFrame(SETTINGS.items(), columns=["name", "value"]).to_excel(
                writer, sheet_name="Settings", index=False
            )
        trades.assign(**SETTINGS).to_csv(text, index=False)
        for path in (workbook, text):
            mcx.price_workbook(path, output=folder / path.name)
    CliRunner().invoke(main, ["template", str(folder / "template.xlsx")], catch_exceptions=False)


if __name__ == "__main__":
    write(Path(__file__).parent / f"released-{mcx.__version__}")
