import io

import pytest
from support.xlsx import loaded, parts, values
from support.xlsx_rules import check_excel_rules

import mcx
from mcx._sheets.template import write_template
from mcx._trades.columns import COLUMNS, RESULTS


@pytest.fixture(scope="module")
def template():
    output = io.BytesIO()
    write_template(output)
    return output.getvalue()


def test_the_template_breaks_none_of_excels_rules(template):
    check_excel_rules(parts(template))


def test_there_is_an_example_of_every_product(template):
    headers, *rows = values(template, "Trades")
    assert {row[headers.index("product")] for row in rows} == set(COLUMNS["product"].choices)


def test_every_header_has_its_help_as_a_note(template):
    for header in loaded(template)["Trades"][1]:
        assert header.comment.text.startswith(COLUMNS[header.value].help)


def test_every_column_with_choices_offers_them_in_a_list_that_excel_can_hold(template):
    sheet = loaded(template)["Trades"]
    for header in sheet[1]:
        cell = f"{header.column_letter}5000"
        lists = [rule.formula1 for rule in sheet.data_validations.dataValidation if cell in rule.sqref]
        choices = ",".join(COLUMNS[header.value].choices)
        assert lists == ([f'"{choices}"'] if choices else [])
        assert len(choices) <= 255


def test_the_settings_are_listed_but_left_to_their_defaults(template):
    settings = {name: value for name, value, *_ in values(template, "Settings")[1:]}
    assert {"valuation_date", "rel_tolerance", "method", "seed"} <= settings.keys() <= COLUMNS.keys()
    assert set(settings.values()) == {None}


def test_the_guide_has_every_column_that_a_sheet_can_hold(template):
    listed = {row[0] for row in values(template, "Guide")[1:]}
    assert listed == (COLUMNS.keys() - {"executor"}) | {result.header for result in RESULTS}


def test_every_example_prices_without_remark(template, tmp_path):
    (tmp_path / "book.xlsx").write_bytes(template)
    priced = mcx.price_workbook(tmp_path / "book.xlsx", output=tmp_path / "out.xlsx", rel_tolerance=0.02)
    assert len(priced) == len(values(template, "Trades")) - 1
    assert list(priced.loc[priced["mc_status"] != "ok", "mc_message"]) == []
