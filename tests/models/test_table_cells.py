"""Numbers in tables, as accountants and other countries write them."""

import pytest

from deap_fuzzy import InputError
from deap_fuzzy.numbers.base import points_of
from deap_fuzzy.verification import exact
from tests.models.tables import read, text_file


def coefficient(folder, cell, other="1", delimiter=",", warning=None, encoding="utf-8"):
    rows = [["name", "sense", "x", "y"], ["gain", "max", f'"{cell}"', f'"{other}"']]
    path = text_file(folder, "\n".join(map(delimiter.join, rows)), encoding=encoding)
    return points_of(read(path, warning).objectives[0].coefficients)[:, 0].tolist()


@pytest.mark.parametrize(
    ("cell", "points"),
    [
        *[
            (cell, [-1500])
            for cell in (
                *("($1,500.00)", "$(1,500.00)", " $ (1,500.00) ", "(1,500.00)", "($1,500)"),
                *("(£1500)", "(1500)", "1,500.00-", "$1,500.00-", "-$1,500.00", "$-1,500.00"),
                *("(1.500,00 €)", "1.500,00- €", "1 500,00 € -", "(1 500,00)", "(USD 1,500.00)"),
                *("▲1500", "(￥1,500)"),
            )
        ],
        ("(12,50 €)", [-12.5]),
        ("12,-", [12]),
        ("$ -", [0]),
        ("(0.00)", [0]),
        ("(28,38)", [28, 38]),
        ("($28, $38)", [28, 38]),
        ("($100,$200)", [100, 200]),
        ("(1, 500.00)", [1, 500]),
    ],
)
def test_an_amount_of_money(tmp_path, cell, points):
    assert coefficient(tmp_path, cell) == points


def test_brackets_among_decimal_commas_are_a_negative_amount_aloud(tmp_path):
    text = "name;sense;chairs;tables;rhs\nprofit;max;(12,50);60,25;\nwood;<=;2,5;5;200\n"
    path = text_file(tmp_path, text + "upper;upper;40;;")
    model = read(path, r"row 2, column C .*read as -12.5.*\[12; 50\]")
    assert exact(model).exact.ideal == {"profit": pytest.approx(2410)}
    assert coefficient(tmp_path, "(50,12)", "0,5", ";") == [-50.12]


@pytest.mark.parametrize(
    ("cell", "delimiter", "cause"),
    [
        ("(12,50)", ";", "ambiguous"),
        ("(1,500)", ",", "ambiguous"),
        ("(1 500)", ";", "ambiguous"),
        ("(50,12)", ",", "reversed"),
    ],
)
def test_brackets_with_two_readings_name_the_cell(tmp_path, cell, delimiter, cause):
    with pytest.raises(InputError, match=f"row 2, column C .*{cause}"):
        coefficient(tmp_path, cell, delimiter=delimiter)


@pytest.mark.parametrize("encoding", ["cp932", "gbk", "cp949", "cp950", "euc_jp", "cp1252"])
@pytest.mark.parametrize("cell", ["33 ± 5", "33±5"])
def test_plus_minus_in_a_code_page(tmp_path, encoding, cell):
    assert coefficient(tmp_path, cell, warning=encoding, encoding=encoding) == [28, 38]


@pytest.mark.parametrize(
    ("encoding", "name", "sign"),
    [("cp932", "椅子", "≦"), ("gbk", "椅子", "≤"), ("cp949", "의자", "≤"), ("cp950", "椅子", "≦")],
)
@pytest.mark.parametrize("cell", ["3", "3±1"])
def test_a_sign_tells_the_code_page_of_short_names(tmp_path, encoding, name, sign, cell):
    text = f"name,sense,{name},rhs\ngain,max,{cell},\nroom,{sign},1,4"
    model = read(text_file(tmp_path, text, encoding=encoding), encoding)
    assert model.variables.names == (name,) and model.rows.upper.tolist() == [4]


def test_kana_and_a_stray_byte_keep_their_names(tmp_path):
    text = "name,sense,{},y\ngain,max,1,2"
    path = text_file(tmp_path, text.format("テーブル"), encoding="cp932")
    assert read(path, "cp932").variables.names[0] == "テーブル"
    path.write_bytes(text.format("crème_brûlée").encode() + b"\nnote \xff")
    assert read(path, "utf-8").variables.names[0] == "crème_brûlée"
