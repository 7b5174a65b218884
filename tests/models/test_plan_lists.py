"""Plans as lists of names and values, typed or written by other programs."""

import highspy
import pytest

from deap_fuzzy import InputError, models
from deap_fuzzy.verification import verify
from tests.models.tables import read, shop, text_file, workbook

GLPK = """Problem:
Rows:       2
Columns:    2
Status:     OPTIMAL
Objective:  profit = 2640 (MAXimum)

   No.   Row name   St   Activity     Lower bound   Upper bound    Marginal
------ ------------ -- ------------- ------------- ------------- -------------
     1 wood         NU           200                         200            12

   No. Column name  St   Activity     Lower bound   Upper bound    Marginal
------ ------------ -- ------------- ------------- ------------- -------------
     1 chairs       B             40             0
     2 tables       B             24             0

KKT.PE: max.abs.err = 0.00e+00 on row 0
"""


def plans(path, warning=None):
    return read(path, warning, models.read_plans, model=shop())


@pytest.mark.parametrize(
    "text",
    [
        "variable,value\nchairs,40\ntables,24",
        "tables,24\nchairs,40",
        "Best plan\n\nProduct;Made;Unit\nChairs;40,0;pieces\nTables;24;pieces\nTotal;64",
        ",0\nchairs,40.0\ntables,24.0",
        ",name,varValue\n0,chairs,40.0\n1,tables,24.0",
        "value,name\n40,chairs\n24,tables",
        "Cell,Name,Original Value,Final Value,Reduced Cost\n$B$2,chairs,0,40,6\n$C$2,tables,0,24,0",
        "name,lower,value,upper\nchairs,0,40,40\ntables,0,24,inf\nobjective,,2640,",
        "Status: Optimal\nchairs = 40.0\ntables = 24.0\nprofit = 2640.0",
        "chairs: 40\ntables: 24",
        "chairs    40.0\ntables    24.0\ndtype: float64",
        "# Objective value = 2640\nchairs 4.0e+01\ntables 24",
        "Optimal - objective value 2640.00000000\n      0 chairs  40  30\n      1 tables  24  60",
        "objective value: 2640\nchairs 40 \t(obj:30)\ntables 24 \t(obj:60)",
        GLPK,
    ],
)
def test_a_list_is_one_plan(tmp_path, text):
    assert plans(text_file(tmp_path, text)).x.tolist() == [[40, 24]]


def test_a_listed_plan_is_judged_with_its_stated_value(tmp_path):
    path = workbook(tmp_path, [["profit", 2700], ["chairs", 40], ["tables", 24]])
    (verdict,) = verify(shop(), plans(path)).verdicts
    assert (verdict.status, verdict.misreported) == ("optimal", {"profit": 2700})


def test_the_solution_file_of_highs(tmp_path):
    models.export(shop(), tmp_path / "shop.lp")
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(tmp_path / "shop.lp"))
    solver.run()
    solver.writeSolution(str(tmp_path / "shop.sol"), 0)
    assert plans(tmp_path / "shop.sol").x.tolist() == [[40, 24]]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("variable,plan A,plan B\nchairs,40,0\ntables,24,40", None),
        (",0,1\nchairs,40,0\ntables,24,40", None),
        ("chairs,40,0\ntables,24,40", "each was read as a plan"),
        ("name,mine,theirs\nchairs,40,0\ntables,24,40", "each was read as a plan"),
        ("run,variable,value\n1,chairs,40\n1,tables,24\n2,tables,40\n2,chairs,0", None),
    ],
)
def test_a_list_of_several_plans(tmp_path, text, warning):
    assert plans(text_file(tmp_path, text), warning).x.tolist() == [[40, 24], [0, 40]]


@pytest.mark.parametrize(
    "text", ["variable,value\ntables,40", "tables 40", "chairs = None\ntables = 40"]
)
def test_a_variable_that_is_not_listed_is_zero_aloud(tmp_path, text):
    assert plans(text_file(tmp_path, text), "chairs, so 0 was taken").x.tolist() == [[0, 40]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("variable,value\nchairs,40\ntabels,24", r"row 3 \(tabels\).*meant to be 'tables'"),
        ("chairs = 40\ntabels = 24", "meant to be 'tables'"),
        ("chairs,40\ntables,24\nchairs,3", "duplicate.*row 1.*row 3"),
        ("chairs,40\ntables,", r"row 2 \(tables\), column B: the cell is empty"),
        ("chairs,40\ntables,many", "row 2.*not a number"),
        ("variable,value\nchairs,40,5\ntables,24", "comma unquoted"),
        ("name,cost\nchairs,30\ntables,60", "call it `value`"),
    ],
)
def test_errors_in_a_list(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        models.read_plans(text_file(tmp_path, text), shop())
