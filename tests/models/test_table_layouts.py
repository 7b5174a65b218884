"""Models in tables, laid out as people lay them out."""

import math
import shutil
import subprocess

import pytest

from deap_fuzzy import InputError, models
from deap_fuzzy.models.parsing import limits
from deap_fuzzy.verification import exact
from tests.models.tables import SHOP, contents, read, shop, text_file, workbook

LEFT_OUT = "worked out from the others, and left out.*type"
KEPT = "read as a variable.*LHS"
JOINED = "read as the points of uncertain numbers.*rename"
UNCERTAIN = shop(((28, 30, 38), (55, 60, 65)), (2, (4, 5, 7)))


def table(folder, text):
    return text_file(folder, text.replace(" / ", "\n"))


@pytest.mark.parametrize(
    ("text", "optimum"),
    [
        ("name,oats,milk,LHS,sense,RHS / cost,3,6,,min, / p,2,5,50,>=,50 / f,4,0,20,>=,20", 63),
        (
            "name,sense,oats,milk,rhs low,rhs,rhs high / cost,min,3,6,,, / p,>=,2,5,45,50,55"
            " / f,>=,4,0,18,20,22",
            63,
        ),
        (
            "name,profit,wood,upper / sense,max,<=,upper / chairs,30,2,40 / tables,60,5,"
            " / rhs,,200,",
            2640,
        ),
        (
            'name,sense,sell,rent,rhs / profit,max,"$2,060.00","($1,500.00)", / space,<=,1,-10,0'
            " / upper,upper,20,5,",
            38200,
        ),
    ],
)
def test_the_optimum_is_that_of_the_model_that_was_meant(tmp_path, text, optimum):
    model = read(table(tmp_path, text))
    assert len(model.variables) == 2
    assert list(exact(model).exact.ideal.values()) == [pytest.approx(optimum)]


@pytest.mark.parametrize(
    "header",
    [
        "Constraint,chairs,tables,Sign,Limit",
        "Resource,chairs,tables,Type,Available",
        "Item,chairs,tables,Operator,Capacity (kg)",
        ",chairs,tables,,Required",
        ",chairs,tables,,",
        "What,chairs,tables,Constraint,Hours",
        "Name:,chairs,tables,Inequality,Amount available",
    ],
)
def test_common_headings(tmp_path, header):
    text = f"Workshop / {header} / profit,30,60,max, / wood,2,5,<=,200 / market,1,0,<=,40"
    assert contents(read(table(tmp_path, text))) == contents(shop())


@pytest.mark.parametrize(
    "text",
    [
        "Resource,Type,chairs,tables,Capacity / profit,max,30,60, / wood,<=,2,5,200"
        " / market,<=,1,,40",
        "name,type,chairs,tables,sign,rhs / profit,objective,30,60,max,"
        " / wood,constraint,2,5,<=,200 / market,constraint,1,,<=,40",
        "No.,Resource,Unit,Sign,Available,chairs,tables / 1,profit,$,max,,30,60"
        " / 2,wood,kg,<=,200,2,5 / 3,market,,<=,40,1,",
        ",name,sense,chairs,tables,rhs / 0,profit,max,30.0,60.0, / 1,wood,<=,2.0,5.0,200.0"
        " / 2,market,<=,1.0,0.0,40.0",
        "Plan / Product,profit,wood,market / chairs,30,2,1 / tables,60,5, / LHS,,200,40"
        " / Sign,max,<=,<= / Available,,200,40 / From the ledger",
        ";profit;wood;market / chairs;30;2;1 / tables;60;5; / ;max;<=;<= / Limit;;200;40",
    ],
)
def test_other_layouts_of_the_same_model(tmp_path, text):
    assert contents(read(table(tmp_path, text))) == contents(shop())


def test_rows_need_no_names(tmp_path):
    model = read(table(tmp_path, "chairs,tables,sense,rhs / 30,60,max, / 2,5,<=,200"))
    assert model.variables.names == ("chairs", "tables")


def test_many_products_in_rows_with_two_objectives_and_bounds(tmp_path):
    products = " / ".join(f"p{n},{n},2,1,1,{n + 1},integer" for n in range(150))
    text = f"product,gain,risk,room,lower,upper,type / {products} / sense,max,min,<=,,, / rhs,,,900"
    model = read(table(tmp_path, text))
    assert (model.objective_names, model.weights) == (("gain", "risk"), (1, -1))
    assert model.variables.upper.tolist() == list(range(1, 151)) and model.variables.integer.all()
    assert set(model.variables.lower) == {1} and model.rows.upper.tolist() == [900]


@pytest.mark.parametrize(
    ("heading", "cells", "warning"),
    [
        ("LHS", ("2640", "200", "40"), None),
        ("Total", ("2640", "200", "40"), LEFT_OUT),
        ("Total", ("900", "70", "10"), LEFT_OUT),
        ("Total", ("90", "7", "1"), LEFT_OUT),
        ("Used", ("", "0", "0"), LEFT_OUT),
        ("Amount used", ("", "120", "35"), LEFT_OUT),
        ("Hours used (h)", ("", "120", "35"), LEFT_OUT),
        ("Slack", ("", "80", "0"), LEFT_OUT),
        ("Status", ("", "Binding", "Not Binding"), None),
        ("Used,Slack", ("2640,", "200,0", "40,0"), LEFT_OUT),
        ("Mine", ("=B2*B9+C2*C9", "=B3*B9+C3*C9", "=B4*B9+C4*C9"), LEFT_OUT),
    ],
)
def test_a_column_that_is_worked_out_is_no_variable(tmp_path, heading, cells, warning):
    text = "name,chairs,tables,{},sense,rhs / profit,30,60,{},max, / wood,2,5,{},<=,200"
    text = f"{text} / market,1,0,{{}},<=,40".format(heading, *cells)
    assert contents(read(table(tmp_path, text), warning)) == contents(shop())


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("x,y,slack,rhs / gain,max,3,2,0, / a,=,1,1,1,10 / b,<=,1,0,0,4", KEPT),
        ("x,y,total,rhs / gain,max,3,2,, / a,=,2,3,-1,0 / b,<=,0,0,2,40", KEPT),
        ("new,old,used,rhs / gain,max,300,250,200, / a,<=,4,3,2,100", KEPT),
        ("x,y,total,rhs / gain,max,3,2,9, / a,<=,1,1,9,10 / type,type,,,integer,", None),
        ("x,stock,capacity,rhs / gain,max,3,,, / a,<=,1,2,3,10", None),
        ("low,medium,high,rhs / gain,max,1,2,3, / a,<=,1,2,3,10", None),
        ("x,low-fat milk,high-fat milk,rhs / gain,max,1,2,3, / a,<=,1,2,3,10", None),
        ("x,arm_l,arm_r,rhs / gain,max,1,2,3, / a,<=,1,2,3,10", None),
        ("x,type,sign,rhs / gain,max,1,2,3, / a,<=,1,2,3,10", None),
        ("x,coal low,coal high,rhs / cost,min,1,20,30, / a,>=,1,5,2,10", "separate variables"),
    ],
)
def test_a_variable_may_have_any_name(tmp_path, text, warning):
    model = read(table(tmp_path, f"name,sense,{text}"), warning)
    assert model.variables.names == tuple(text.split(",")[:3])


@pytest.mark.parametrize("row", ["Total,,33,65,", "Total,,3,5,240", "Units to make,,40,24,"])
def test_a_row_of_totals_or_decisions_is_left_out_aloud(tmp_path, row):
    model = read(text_file(tmp_path, SHOP + row), "row 5 .*left out. Give it a sense")
    assert contents(model) == contents(shop())


@pytest.mark.parametrize("slacks", [("0", "1"), ("", "12")])
def test_slacks_after_the_right_side_are_no_variable(tmp_path, slacks):
    text = (
        "name,sense,chairs,tables,Total available,Slack / profit,max,30,60,,"
        " / wood,<=,2,5,200,{} / market,<=,1,0,40,{}"
    )
    assert contents(read(table(tmp_path, text.format(*slacks)), LEFT_OUT)) == contents(shop())


def test_a_row_of_units_is_left_out_aloud(tmp_path):
    text = SHOP.replace("profit", ",,pieces,pieces,kg\nprofit")
    assert contents(read(text_file(tmp_path, text), "row 2 .*left out")) == contents(shop())
    path = text_file(tmp_path, "chairs,tables\nkg,-\n40,24")
    assert read(path, "skipped row 2", models.read_plans, model=shop()).x.tolist() == [[40, 24]]


SOLVER_SHEET = [
    ["Workshop"],
    [None, "chairs", "tables", "So far", None, "Available", "Slack"],
    ["Mine", 40, 24],
    ["profit", 30, "=2*30", "=SUMPRODUCT(B4:C4,$B$3:$C$3)", "max"],
    ["wood", 2, 5, "=SUMPRODUCT(B5:C5,$B$3:$C$3)", "<=", 200, "=F5-D5"],
    ["market", 1, 0, "=B6*B3+C6*C3", "<=", 40, "=F6-D6"],
    ["Total", "=SUM(B5:B6)", "=SUM(C5:C6)", "=SUM(D5:D6)", None, "=SUM(F5:F6)"],
]


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_a_solver_sheet_as_a_spreadsheet_program_saves_it(tmp_path):
    path = workbook(tmp_path, SOLVER_SHEET, ["A1:G1"])
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    for suffix in ("xlsx", "csv"):
        command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", "saved"]
        subprocess.run([*command, path], cwd=tmp_path, check=True, capture_output=True)
        model = read(tmp_path / "saved" / f"table.{suffix}", r"column D \(So far\).*left out")
        assert contents(model) == contents(shop())


def test_formulas_that_are_left_out_need_no_stored_value(tmp_path):
    rows = [[60 if cell == "=2*30" else cell for cell in row] for row in SOLVER_SHEET]
    assert contents(read(workbook(tmp_path, rows), LEFT_OUT)) == contents(shop())


POINTS = " / profit,max,28,30,38,55,60,65, / wood,<=,2,2,2,4,5,7,200 / market,<=,,1,,0,0,0,40"


@pytest.mark.parametrize(
    ("form", "labels", "warning"),
    [
        ("{name} {label}", "low likely high", None),
        ("{name}_{label}", "min mode max", None),
        ("{name} ({label})", "Low Most-likely High", None),
        ("{label} {name}", "low likely high", None),
        ("({label}) {name}", "pessimistic likely optimistic", None),
        ("{name}{label}", "Min Mode Max", None),
        ("{name}.{label}", "l m u", JOINED),
        ("{name} {label}", "low medium high", JOINED),
    ],
)
def test_points_in_three_columns(tmp_path, form, labels, warning):
    names = [form.format(name=n, label=w) for n in ("chairs", "tables") for w in labels.split()]
    model = read(table(tmp_path, f"name,sense,{','.join(names)},rhs{POINTS}"), warning)
    assert contents(model) == contents(UNCERTAIN)


@pytest.mark.parametrize(
    "header",
    [
        "name,sense,chairs,,,tables,,,rhs / ,,low,likely,high,low,likely,high,",
        "name,sense,,chairs,,,tables,,rhs / ,,min,mode,max,min,mode,max,",
        ",,chairs,,,tables,,, / name,sense,low,likely,high,low,likely,high,rhs",
    ],
)
def test_a_header_of_two_rows(tmp_path, header):
    assert contents(read(table(tmp_path, header + POINTS))) == contents(UNCERTAIN)


def test_a_merged_header_of_two_rows(tmp_path):
    header = "name,sense,chairs,,,tables,,,rhs / ,,low,likely,high,low,likely,high,"
    rows = [[cell or None for cell in row.split(",")] for row in (header + POINTS).split(" / ")]
    path = workbook(tmp_path, rows, ["A1:A2", "B1:B2", "C1:E1", "F1:H1", "I1:I2", "C4:E4"])
    assert contents(read(path)) == contents(UNCERTAIN)


def test_two_ends_make_an_interval_and_optimism_may_be_either_end(tmp_path):
    text = (
        "name,sense,chairs {0},chairs {1},tables,rhs {0},rhs {1} / profit,max,{2},60,,"
        " / wood,<=,2,2,5,{3} / market,<=,1,1,,40,40"
    )
    expected = contents(shop(((28, 38), 60), stock=(190, 210)))
    rising = text.format("low", "high", "28,38", "190,210")
    assert contents(read(table(tmp_path, rising), JOINED)) == expected
    falling = text.format("optimistic", "pessimistic", "38,28", "210,190")
    assert contents(read(table(tmp_path, falling))) == expected


@pytest.mark.parametrize(
    "text",
    [
        "name,sense,chairs,tables,rhs / profit,max,30,60, / wood low,<=,2,4,190"
        " / wood likely,<=,2,5,200 / wood high,<=,2,7,220 / market,<=,1,,40",
        "name,case,sense,chairs,tables,rhs / profit,,max,30,60, / wood,low,<=,2,4,190"
        " / ,likely,,2,5,200 / ,high,,2,7,220 / market,,<=,1,,40",
        "name,sense,chairs,tables,rhs / profit,max,30,60, / wood (optimistic),<=,,4,220"
        " / wood (likely),<=,2,5,200 / wood (pessimistic),<=,,7,190 / market,<=,1,,40",
        "name,profit,wood low,wood likely,wood high,market / sense,max,<=,<=,<=,<="
        " / chairs,30,2,2,2,1 / tables,60,4,5,7, / rhs,,190,200,220,40",
        "name,profit,wood,,,market / ,,low,likely,high, / sense,max,<=,,,<="
        " / chairs,30,2,2,2,1 / tables,60,4,5,7, / rhs,,190,200,220,40",
    ],
)
def test_points_in_three_rows(tmp_path, text):
    expected = shop(wood=(2, (4, 5, 7)), stock=(190, 200, 220))
    assert contents(read(table(tmp_path, text))) == contents(expected)


def test_a_least_and_a_greatest_amount_stay_two_constraints(tmp_path):
    model = read(text_file(tmp_path, SHOP + "mix min,>=,1,1,5\nmix max,<=,1,1,90"))
    assert model.constraints.names[2:] == ("mix min", "mix max")


def test_merged_cells_fill_all_that_they_cover(tmp_path):
    rows = [
        ["name", "sense", "chairs", "tables", "rhs"],
        ["profit", "max", 30, 60],
        ["Constraints"],
        ["wood", "<=", 5, None, 200],
        ["paint", None, 1, 2],
        ["u", "upper", 40, 100],
        ["type", None, "integer"],
    ]
    model = read(workbook(tmp_path, rows, ["A3:E3", "C4:D4", "B4:B5", "E4:E5", "C7:D7"]))
    assert model.rows.matrix.toarray().tolist() == [[5, 5], [1, 2]]
    assert model.rows.upper.tolist() == [200, 200] and model.variables.integer.all()
    assert exact(model).exact.ideal == {"profit": 2400}


@pytest.mark.parametrize(
    ("row", "warning"),
    [
        ("min,min,5,2,", "row 5 .*objective to minimise.*`lower`"),
        ("Least order,minimum,5,2,", "`lower`"),
        ("demand,max,50,20,", "row 5 .*objective to maximise.*`upper`"),
        (",max,50,20,", "`upper`"),
        ("min cost,min,5,2,", None),
        ("stock,minimize,5,2,", None),
    ],
)
def test_an_objective_that_looks_like_bounds_is_questioned(tmp_path, row, warning):
    assert len(read(text_file(tmp_path, SHOP + row), warning).objectives) == 2


def test_a_row_called_maximum_without_a_sense_holds_bounds(tmp_path):
    model = read(text_file(tmp_path, SHOP + "Max demand,,50,,"), "read as upper bounds")
    assert model.variables.upper.tolist() == [50, math.inf]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "name,sense,x low,x likely,x high,rhs / gain,max,3,2,4,",
            r"row 2, column C \(x low\) to row 2, column E.*out of order",
        ),
        ("name,sense,x low,x likely,x high / gain,max,1,2,", "row 2, column E.*missing"),
        ("name,sense,x,rhs low,rhs / gain,max,1,, / a,<=,1,2,3", r"column D \(rhs low\)"),
        (
            "name,sense,x low,x likely,x high / gain,max,1,2,3 / upper,upper,1,2,3",
            "row 3, column D.*cannot be uncertain",
        ),
        ("name,gain,room / sense,max,<= / x,1,oops / rhs,,4", r"row 3 \(x\), column C: 'oops'"),
        ("name,sense,x,rhs / gain,max,1, / total,,1,5", "row 3, column B.*sense is missing"),
        ("name,sense,x,rhs / gain,max,1," + " / a,<=,1,2" * 3, "row 4 .*`a low`, `a likely`"),
        ("name,sense,x,Available,Required / gain,max,1,, / a,<=,1,2,3", "call one rhs"),
    ],
)
def test_what_cannot_be_settled_names_the_cell(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        models.load(table(tmp_path, text))


@pytest.mark.filterwarnings("ignore::deap_fuzzy.InputWarning")
@pytest.mark.parametrize(
    "rows",
    [
        [["Product mix"], [None, "Chairs", "Tables"], ["Profit", 30, 60], ["Wood", 2, 5, 200]],
        [
            [None, "Chairs", "Tables"],
            ["Unit profit", 30, 60],
            [],
            [None, "Use per unit", None, "Used", None, "Available"],
            ["Wood", 2, 5, "=SUMPRODUCT(B5:C5,B7:C7)", "<=", 200],
            [],
            ["Units produced", 0, 0, None, "Total profit", "=SUMPRODUCT(B2:C2,B7:C7)"],
        ],
        [[None, "Chairs", "Tables", None, "Limit"], ["Profit", 30, 60], ["Wood", 2, 5, "<=", 200]],
    ],
)
def test_a_free_form_workbook_is_shown_the_layout(tmp_path, rows):
    with pytest.raises(InputError, match=r"(?s)name +sense +chairs.*deap-fuzzy init"):
        models.load(workbook(tmp_path, rows))


@pytest.mark.parametrize("form", ["csv", "xlsx", "turned"])
def test_the_limit_on_non_zeros_counts_coefficients_alone(tmp_path, monkeypatch, form):
    rows = [line.split(",") for line in SHOP.splitlines()]
    rows = list(zip(*rows, strict=True)) if form == "turned" else rows
    text = "\n".join(map(",".join, rows))
    path = workbook(tmp_path, rows) if form == "xlsx" else text_file(tmp_path, text)
    monkeypatch.setattr(limits, "NON_ZEROS", 5)
    assert contents(read(path)) == contents(shop())
    monkeypatch.setattr(limits, "NON_ZEROS", 4)
    with pytest.raises(InputError, match="5 non-zero coefficients, and the limit is 4"):
        models.load(path)
