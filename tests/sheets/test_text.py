import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcx import WorkbookError
from mcx._sheets.text.fields import records, unquoted
from mcx._sheets.text.numbers import number_converter
from mcx._sheets.text.read import read_text
from mcx._sheets.text.write import write_text
from mcx._sheets.xlsx.content import Results

quick = settings(derandomize=True, max_examples=150, deadline=None, database=None)


def cells_of(data):
    return [list(row.values()) for row in read_text(data, "t")[1].rows.values()]


def written(data, *, rows=(1,), existing=None, message="fine"):
    columns = {"mc_price": np.full(len(rows), 1.5), "mc_message": np.full(len(rows), message, object)}
    output = io.BytesIO()
    write_text(read_text(data, "t")[0], Results(0, 0, 1, rows, columns, existing or {}), output)
    return output.getvalue()


@quick
@given(st.lists(st.lists(st.text('a1 ,;"\n\r'), min_size=2, max_size=4), max_size=4), st.sampled_from(",;"))
def test_fields_are_those_that_the_csv_module_wrote(rows, separator):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    assert [list(map(unquoted, record.fields)) for record in records(text.getvalue(), separator)] == rows


@quick
@given(st.text('a ,"\n\r'))
def test_any_text_is_split_without_losing_a_character(text):
    assert "".join(",".join(fields) + end for fields, end in records(text, ",")) == text


def test_a_stray_quote_does_not_swallow_the_rows_beneath():
    assert cells_of(b'id,spot\n"A1,1\nA2,2\n"A3",3\n')[1:] == [['"A1', "1"], ["A2", "2"], ["A3", "3"]]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((name, "Zürich") for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        ("cp1252", "Société Générale €"),
        ("cp1251", "Опцион на акции Газпрома для клиента"),
        ("cp932", "日経平均のコールオプションです"),
    ],
)
def test_text_is_read_and_written_in_its_own_encoding(encoding, name):
    data = f"id,spot\r\n{name},1\r\n".encode(encoding)
    assert cells_of(data)[1] == [name, "1"]
    assert written(data) == f"id,spot,mc_price,mc_message\r\n{name},1,1.5,fine\r\n".encode(encoding)


def test_a_stray_byte_in_utf8_is_legible_and_comes_back_as_it_was():
    data = "id,spot\nZürich Süd ".encode() + b"\xeb,1\n"
    assert cells_of(data)[1][0] == "Zürich Süd ë"
    assert b" \xeb,1,1.5" in written(data)


@pytest.mark.parametrize("separator", ",;\t|")
def test_the_separator_is_the_one_that_gives_headers(separator):
    lines = ["Options, all desks; end of day", separator.join(["spot", "fixings"]), f'1{separator}"0.5;1,2"']
    assert cells_of("\n".join(lines).encode())[1:] == [["spot", "fixings"], ["1", "0.5;1,2"]]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("sep=:\nid:spot\nA:1\n", "sep=:\nid:spot:mc_price:mc_message\nA:1:1.5:fine\n"),
        ("id;spot\rA;1,25", "id;spot;mc_price;mc_message\rA;1,25;1,5;fine"),
        ("id;spot\nA;1.25\n", "id;spot;mc_price;mc_message\nA;1.25;1.5;fine\n"),
        ('"id","spot"\n"007", 1.50 \n', '"id","spot","mc_price","mc_message"\n"007", 1.50 ,1.5,"fine"\n'),
        ("id,spot\nA\n\n,\nA note\n", "id,spot,mc_price,mc_message\nA,,1.5,fine\n\n,,,\nA note\n"),
        ("id,spot\nA,1,250\n", "id,spot,mc_price,mc_message\nA,1,1.5,fine,250\n"),
    ],
)
def test_results_follow_the_files_dialect_and_its_cells_stay_as_typed(before, after):
    assert written(before.encode()).decode() == after


def test_old_results_are_overwritten_where_they_stand_and_stale_ones_cleared():
    before = b"mc_price,id,mc_status,mc_delta\n9,A,ok,9\n9,,ok,9\n18,Total,,\n"
    after = written(before, existing={0: "mc_price", 2: "mc_status", 3: "mc_delta"})
    assert after == b"mc_price,id,mc_status,mc_delta,mc_message\n1.5,A,,,fine\n,,,,\n18,Total,,,\n"


def test_a_message_is_quoted_and_fitted_to_the_encoding():
    after = written("id,spot\nZürich,1\n".encode("cp1252"), message='é 日, "x"')
    assert after.endswith('"é ?, ""x"""\n'.encode("cp1252"))


@pytest.mark.parametrize(
    ("text", "mark", "expected"),
    [
        ("1.250,50", ",", 1250.5),
        ("1.250", ",", 1250),
        ("4,5 %", ",", 0.045),
        ("007", ".", "007"),
        ("1Y", ".", "1Y"),
    ],
)
def test_only_amounts_become_numbers(text, mark, expected):
    assert number_converter(mark)(text) == expected


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (bytes(range(256)) * 4, "neither a workbook nor text"),
        (b"<html><table></table></html>", "web page"),
        ("id,spot".encode("utf-16")[:-1], "truncated"),
        (b"\n" * 1_048_577, "limit of 1,048,576 rows"),
    ],
    ids=["binary", "html", "cut", "long"],
)
def test_what_is_not_a_table_of_text_is_refused(data, cause):
    with pytest.raises(WorkbookError, match=cause):
        read_text(data, "t")
