"""Remake priced.png, the picture of the priced demo book. It needs LibreOffice, pdftoppm and Pillow.

Run `python docs/images/make_priced.py`.
"""

import subprocess
import tempfile
from pathlib import Path

import openpyxl
from PIL import Image, ImageOps

import mcx

HERE = Path(__file__).resolve().parent
DEMO = HERE.parents[1] / "workbooks" / "trades.xlsx"
HEADER_ROW, LAST_ROW = 4, 20
SHOWN = (
    *("Trade ID", "Underlying", "Product", "Type", "Side", "Quantity", "Strike", "Expiry"),
    *("mc_price", "mc_std_error", "mc_value", "mc_closed_form", "mc_status"),
)
DOTS_AN_INCH, MARGIN = 180, 16


def keep_what_fits(path):
    """Hide the other columns. Saving through openpyxl loses things, but this copy is only for the picture."""
    workbook = openpyxl.load_workbook(path, data_only=True)
    for name in set(workbook.sheetnames) - {"Trades"}:
        del workbook[name]
    sheet = workbook["Trades"]
    widths = {at: run.width for run in sheet.column_dimensions.values() for at in range(run.min, run.max + 1)}
    sheet.column_dimensions.clear()
    for header in sheet[HEADER_ROW]:
        column = sheet.column_dimensions[header.column_letter]
        column.width, column.hidden = widths.get(header.column, 9), header.value not in SHOWN
    sheet.row_dimensions[HEADER_ROW].height = None
    sheet.print_area = f"A1:{sheet[HEADER_ROW][-1].column_letter}{LAST_ROW}"
    workbook.save(path)


def render(path):
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    for command in (
        ["soffice", profile, "--headless", "--convert-to", "pdf", path.name],
        ["pdftoppm", "-png", "-singlefile", "-r", str(DOTS_AN_INCH), f"{path.stem}.pdf", path.stem],
    ):
        subprocess.run(command, cwd=path.parent, check=True, capture_output=True)
    with Image.open(path.with_suffix(".png")) as page:
        return page.convert("RGB")


def main():
    with tempfile.TemporaryDirectory() as folder:
        priced = Path(folder) / "priced.xlsx"
        mcx.price_workbook(DEMO, output=priced)
        keep_what_fits(priced)
        page = render(priced)
    picture = ImageOps.expand(page.crop(ImageOps.invert(page).getbbox()), MARGIN, "white")
    picture.quantize(method=Image.Quantize.MAXCOVERAGE).save(HERE / "priced.png", optimize=True)


if __name__ == "__main__":
    main()
