"""Model and plan files, as people save them and get them wrong."""

import csv
import datetime
import io
import unicodedata
import zipfile

import numpy as np
import openpyxl
import pytest

from deap_fuzzy import InputError, InputWarning, models
from deap_fuzzy.models.loading import CASE_FOLDER
from deap_fuzzy.models.parsing import limits
from deap_fuzzy.numbers.base import points_of
from deap_fuzzy.search.identity import fingerprint
from deap_fuzzy.verification import exact, verify
from tests.support import DATA

TABLE = (DATA / "tea.csv").read_text()
ROWS = list(csv.reader(io.StringIO(TABLE)))
TOML = (CASE_FOLDER / "tea.toml").read_text()
MPS = """NAME sample
OBJSENSE
    MAX
ROWS
 N  gain
 L  room
COLUMNS
    x  gain  2  room  1
    y  gain  -1  room  1
RHS
    RHS  room  10  gain  -7
RANGES
    RNG  room  4
BOUNDS
 UP BND  x  3
ENDATA
"""


def joined(delimiter, change=str):
    return "\n".join(delimiter.join(map(change, row)) for row in ROWS)


def workbook(rows, title="Sheet"):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes only"])
    sheet = book.create_sheet(title)
    for row in rows:
        sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


@pytest.fixture
def saved(tmp_path):
    def save(name, contents):
        path = tmp_path / name
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return path

    return save


def numbers_of(model):
    arrays = [points_of(o.coefficients) for o in model.objectives] + [
        model.rows.matrix.toarray(),
        model.rows.upper,
    ]
    return np.concatenate(
        [
            np.ravel(a)
            for a in (
                *arrays,
                *model.variables.whole_bounds(),
                model.weights,
                model.variables.integer,
            )
        ]
    )


@pytest.mark.parametrize(
    ("name", "contents"),
    [
        ("a.csv", TABLE),
        ("a.csv", TABLE.replace("\n", "\r\n").encode("utf-8-sig")),
        ("a.csv", TABLE.replace("\n", "\r").encode("utf-16")),
        ("a.tsv", joined("\t").encode("utf-16-be")),
        ("a.csv", joined(",")),  # brackets unquoted
        (
            "a.csv",
            joined(";", lambda cell: cell.replace(",", ";").replace(".", ",")).replace(
                "230000", "230.000"
            ),
        ),
        (
            "a.csv",
            "sep=;\n"
            + joined(";", lambda cell: cell.replace(".", ",")).replace("1500", "1\u202f500"),
        ),
        (
            "a.csv",
            TABLE.replace("230000", '"2,30,000"')
            .replace("1500", '"1,500"')
            .replace("1100", '"1,100"'),
        ),
        (
            "a.csv",
            "Tea plan, March\n\n"
            + "\n,,\n".join(f",{line}," for line in TABLE.splitlines())
            + "\n,Source: ledger",
        ),
        (
            "a.CSV",
            TABLE.upper().replace("MAX", "Maximize").replace("<=", "≤").replace(",1", ",  1"),
        ),
        (
            "a.csv",
            TABLE.replace('"[28, 38]"', "33 ± 5")
            .replace('"[94, 114]"', "94..114")
            .replace("[12, 22]", "[12,22]")
            .replace("[24, 36]", "30 +/- 20%"),
        ),
        (
            "a.xlsx",
            workbook(
                [
                    ["Title"],
                    [],
                    *([float(c) if c[:1].isdigit() else c for c in row] for row in ROWS),
                ]
            ),
        ),
        ("a.toml", TOML.replace("\n", "\r\n").encode("utf-16")),
        ("a.toml", TOML.replace('"max"', '"Maximise"').replace('"<="', '"≤"').encode("utf-8-sig")),
    ],
    ids=lambda value: value if len(value) < 9 else "",
)
def test_a_file_as_people_save_it_gives_the_clean_model(saved, tea, name, contents):
    assert np.array_equal(numbers_of(models.load(saved(name, contents))), numbers_of(tea))


@pytest.mark.parametrize(("name", "encoding"), [("thé_vert", "cp1252"), ("зелёный_чай", "cp1251")])
def test_a_code_page_is_guessed_aloud(saved, name, encoding):
    path = saved("a.csv", TABLE.replace("pekoe_dust", name).encode(encoding))
    with pytest.warns(InputWarning, match=encoding):
        assert models.load(path).variables.names[0] == name


def test_names_in_any_script_match_however_they_are_composed(saved):
    model = models.load(saved("a.csv", "name,sense,thé,紅茶,rhs\ngain,max,1,2,\nroom,<=,,1,4"))
    plans = saved(
        "plans.csv", unicodedata.normalize("NFD", "Best plans\nnote;紅茶; THÉ \nfirst;1,5;2\n")
    )
    assert models.read_plans(plans, model).x.tolist() == [[2, 1.5]]
    assert model.rows.matrix.toarray().tolist() == [[0, 1]]


def test_an_ambiguous_cell_is_named_until_the_user_settles_it(saved):
    path = saved("a.csv", "name;sense;x;rhs\ngain;max;(20; 22; 25);\nroom;<=;1;1.500")
    with pytest.raises(
        InputError, match=r"a.csv: row 3, column D \(rhs\): '1.500' is ambiguous.*1.5 or 1500"
    ):
        models.load(path)
    assert [models.load(path, decimal=mark).rows.upper[0] for mark in ".,"] == [1.5, 1500]


def test_an_unusual_decimal_mark_is_followed_aloud(saved):
    path = saved("a.csv", "name;sense;x;rhs\ngain;max;0.5;\nroom;<=;1;1.500")
    with pytest.warns(InputWarning, match="row 3, column D.*read as 1.5"):
        assert models.load(path).rows.upper[0] == 1.5


def test_a_total_is_not_a_plan_and_a_variable_may_be_called_units(saved):
    model = models.load(saved("a.csv", "name,sense,x,units,rhs,notes\ngain,max,1,,,kg\nr,<=,1,2,4"))
    assert model.variables.names == ("x", "units")
    with pytest.warns(InputWarning, match="skipped row 3"):
        plans = models.read_plans(saved("plans.csv", ",x,units\nA,1,2\nTotal,1,2"), model)
    assert plans.x.tolist() == [[1, 2]]


def test_a_plans_bounds_settle_a_thousands_separator_aloud(saved, tea):
    path = saved(
        "plans.csv", 'bop,bop_small,broken_pekoe,orange_fanning,pekoe_dust\n"1,000",35,15,8,800.125'
    )
    with pytest.warns(InputWarning, match="'1,000' is ambiguous"):
        assert models.read_plans(path, tea).x.tolist() == [[800.125, 8, 15, 35, 1000]]


def test_stated_objective_values_are_checked_to_their_digits(saved):
    model = models.load(saved("a.csv", "name,sense,x,rhs\ngain,max,1.2345,\nroom,<=,1,1"))
    plans = models.read_plans(saved("plans.csv", "x,gain\n1,1.23\n1,1.25\n1,n/a"), model)
    assert [verdict.misreported for verdict in verify(model, plans).verdicts] == [
        {},
        {"gain": 1.25},
        {},
    ]


def changed_cell(value):
    return workbook([*ROWS[:3], [*ROWS[3][:2], value, *ROWS[3][3:]]])


@pytest.mark.parametrize(
    ("name", "contents", "message"),
    [
        ("a.csv", "", "is empty"),
        ("a.toml", " \n", "is empty"),
        ("a.csv", bytes(range(256)) * 4, "binary"),
        ("a.xlsx", b"PK\x03\x04 broken", "not a readable"),
        ("a.docx", "text", "unknown file type"),
        ("a.csv", TABLE.replace("bop_small", "bop"), r"row 1, column G \(bop\): duplicate"),
        ("a.csv", TABLE.replace("machine_2", "budget"), "row 6: .*'budget' is used twice"),
        ("a.csv", TABLE.replace("max", "maximze"), r"row 2, column B.*did you mean 'maximize'"),
        ("a.csv", TABLE.replace("sense", "sence"), "'sence' meant to be 'sense'"),
        (
            "a.csv",
            TABLE.replace("[28, 38]", "[38, 28]"),
            r"row 2, column C \(pekoe_dust\).*reversed",
        ),
        ("a.csv", TABLE.replace("118", "nan"), "row 4, column C.*'nan' is not a number"),
        ("a.csv", TABLE.replace("0.45,", "0,45,"), "row 7, column I.*no column heading"),
        ("a.csv", TABLE.replace(",230000", ","), "row 4, column H.*missing"),
        ("a.csv", TABLE.replace("900", "700"), "row 9, column C.*below the lower bound"),
        ("a.xlsx", changed_cell("=100+18"), "row 4, column C.*=100.18 has no stored value"),
        ("a.xlsx", changed_cell(datetime.date(2020, 1, 5)), "row 4, column C.*date"),
        ("a.xlsx", changed_cell("#DIV/0!"), "row 4, column C.*error"),
        (
            "a.toml",
            TOML.replace("{ pekoe_dust = 118", "{ pekoe_dost = 118"),
            "budget.*did you mean 'pekoe_dust'",
        ),
        (
            "a.toml",
            TOML.replace("rhs = 130", "rsh = 130"),
            "constraints.machine_1: unknown key 'rsh'",
        ),
        ("a.toml", TOML.replace("machine_2]", "machine_1]"), "used twice.*machine_1"),
        ("a.toml", TOML.replace("rhs = 130", "rhs = nan"), "machine_1.rhs: nan holds NaN"),
        ("a.toml", TOML.replace("rhs = 130", "rhs = true"), "machine_1.rhs: expected a number"),
        ("a.toml", TOML.replace('"linear"', '"linaer"'), "did you mean 'linear'"),
        ("a.toml", "a = " + "[" * 5000, "nested too deeply"),
        ("a.toml", "a." * 5000 + "b = 1", "nested too deeply"),
        ("a.mps", MPS[:-20], "cut short"),
        ("a.mps", MPS.replace("-1  room", "-1  rom"), "rom"),
        ("a.mps", MPS.replace("room  10", "room  ten"), "ten.*room"),
        ("a.lp", "Minimize\n obj: x +\nSubject To\n <= <=\nEnd", "not a valid .lp file"),
        ("a.py", "x = 1", "say which model"),
    ],
    ids=lambda value: value if len(value) < 40 and isinstance(value, str) else "",
)
def test_an_error_names_the_file_the_place_and_the_cause(saved, name, contents, message):
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        models.load(saved(name, contents))


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ("x,why\n1,2", "no column for y"),
        ("x,y,X\n1,2,3\n", None),
        ("x,y,x\n1,2,3", "duplicate"),
        ("x,y\n1,", "row 2, column B .*empty"),
        ("x,y\n", "no plans"),
        ("x,y\n1,2..3", "cannot be uncertain"),
        ("x,y\n1,2,5", "more cells"),
        ("x,y\n1,oops", "not a number"),
    ],
)
def test_errors_in_a_plans_table(saved, contents, message):
    model = models.load(saved("a.csv", "name,sense,x,y\ngain,max,1,2"))
    if message is None:
        assert models.read_plans(saved("plans.csv", contents), model).x.tolist() == [[1, 2]]
        return
    with pytest.raises(InputError, match=f"plans.csv: .*{message}"):
        models.read_plans(saved("plans.csv", contents), model)


def test_oversized_input_is_refused(saved, monkeypatch):
    huge = saved("huge.csv", "x")
    with huge.open("r+b") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="too large"):
        models.load(huge)
    buffer = io.BytesIO(workbook(ROWS))
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(2**20))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2**20)
    with pytest.raises(InputError, match="when unpacked"):
        models.load(saved("a.xlsx", buffer.getvalue()))
    monkeypatch.setattr(limits, "VARIABLES", 1)
    for source in (*models.CASES[:3], DATA / "tea.csv", saved("a.mps", MPS)):
        with pytest.raises(InputError, match="variables, and the limit is 1"):
            models.load(source)


def test_mps_ranges_constant_sense_and_spread(saved):
    model = models.load(saved("a.mps", MPS.replace("\n", "\r\n").encode("utf-8-sig")))
    assert exact(model).exact.ideal == {"gain": 2 * 3 - 3 + 7}
    assert exact(model.with_spread(0.1)).objectives[0][0].points == pytest.approx((9.1, 10.9))


@pytest.mark.parametrize("suffix", ["toml", "csv", "tsv", "xlsx"])
@pytest.mark.parametrize("case", models.CASES[:3])
def test_each_written_form_is_the_same_model(case, suffix, tmp_path):
    path, original = tmp_path / f"{case}.{suffix}", models.load(case)
    models.write_case(case, path)
    copy = models.load(path)
    assert (
        numbers_of(copy) == pytest.approx(numbers_of(original), rel=1e-14)
        and copy.goals == original.goals
    )
    assert suffix != "toml" or fingerprint(copy) == fingerprint(original)
    with pytest.raises(InputError, match="exists already"):
        models.write_case(case, path)


@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_the_exported_equivalent_has_the_same_optimum(garments, saved, suffix, tmp_path):
    awkward = models.load(
        saved("a.csv", "name,sense,e1,a b,a-b,rhs\ngain,max,1,2,3,\nend,<=,1,1,2,4")
    )
    for model, optimum in ((garments, 152109.21), (awkward, 8)):
        models.export(model, tmp_path / f"crisp.{suffix}", overwrite=True)
        assert exact(models.load(tmp_path / f"crisp.{suffix}")).objectives[0][0] == pytest.approx(
            optimum
        )
