import pytest
from support.xlsx import TRADES, built, loaded, patched, results


def priced_sheet(source=None, **columns):
    return loaded(patched(source or built(), results(**columns)))["Book"]


def test_new_headers_have_the_style_of_the_old():
    sheet = priced_sheet()
    assert sheet["D1"].style_id == sheet["E1"].style_id == sheet["C1"].style_id
    assert sheet["D1"].font.bold


def test_a_header_over_text_does_not_follow_the_others_to_the_right():
    source = built(lambda book, sheet: sheet.write("C1", "strike", book.add_format({"align": "right"})))
    sheet = priced_sheet(source, mc_price=[1.0] * 3, mc_message=["why"] * 3)
    assert [sheet[header].alignment.horizontal for header in ("D1", "E1")] == ["right", "left"]


@pytest.mark.parametrize(
    ("header", "numbers", "formats"),
    [
        ("mc_price", [10.45, 250.0, 0.0], ["#,##0.0000"] * 3),
        ("mc_price", [0.00123, 0.0045, 0.02], ["#,##0.00000"] * 3),
        ("mc_price", [3e-9, 1.0, 1e20], ["0.0E+00", "#,##0.000000", "0.0E+00"]),
        ("mc_value", [-1234567.891, 0.001, 5.0], ["#,##0.00"] * 3),
        ("mc_paths", [4096.0, 0.0, 1e9], ["#,##0"] * 3),
    ],
)
def test_number_formats_suit_the_size_of_the_numbers(header, numbers, formats):
    assert [cell.number_format for cell in priced_sheet(**{header: numbers})["D"][1:]] == formats


def test_columns_are_wide_enough_for_numbers_and_headers_but_not_for_any_message():
    sheet = priced_sheet(
        mc_value=[-1234567890.12] * 3, mc_upper_bound_error=[0.1] * 3, mc_message=["x" * 500] * 3
    )
    widths = [sheet.column_dimensions[letter].width for letter in "DEF"]
    assert widths[0] > len("-1,234,567,890.12")
    assert widths[1] > len("mc_upper_bound_error")
    assert 40 < widths[2] < 70


def test_a_status_is_green_amber_or_red():
    fills = [cell.fill.fgColor.rgb for cell in priced_sheet(mc_status=["ok", "warning", "error"])["D"][1:]]
    assert fills == ["FFC6EFCE", "FFFFEB9C", "FFFFC7CE"]


def test_results_continue_a_rows_band_font_and_rule_but_not_an_inputs_colour():
    def change(workbook, sheet):
        base = {"font_name": "Arial", "font_size": 9, "bottom": 1}
        sheet.write_row("A2", TRADES[0], workbook.add_format(base | {"bg_color": "#EEEEEE"}))
        sheet.write_row("A3", TRADES[1], workbook.add_format(base))
        sheet.write("C3", 96, workbook.add_format(base | {"bg_color": "#FFFF00", "font_color": "#0000FF"}))

    sheet = priced_sheet(built(change))
    banded, plain = sheet["D2"], sheet["D3"]
    for cell in (banded, plain):
        assert (cell.font.name, cell.font.size, cell.border.bottom.style) == ("Arial", 9, "thin")
    assert banded.fill.fgColor.rgb == "FFEEEEEE"
    assert (plain.fill.patternType, plain.font.color) == (None, None)
