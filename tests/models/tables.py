"""What the tests of tables share: files, the workshop's model, and a model's numbers."""

import re
import warnings

import openpyxl

from deap_fuzzy import InputWarning, Interval, LinearProblem, Triangular, models
from deap_fuzzy.numbers.base import points_of

SHOP = "name,sense,chairs,tables,rhs\nprofit,max,30,60,\nwood,<=,2,5,200\nmarket,<=,1,0,40\n"


def shop(profits=(30, 60), wood=(2, 5), stock=200):
    """The workshop, built without a reader. A tuple holds an uncertain number's points."""

    def number(value):
        kinds = {2: Interval, 3: Triangular}
        return kinds[len(value)](*value) if isinstance(value, tuple) else float(value)

    problem, names = LinearProblem(), ("chairs", "tables")
    for name in names:
        problem.add_variable(name)
    problem.add_objective("profit", 1.0, dict(zip(names, map(number, profits), strict=True)))
    problem.add_row("wood", dict(zip(names, map(number, wood), strict=True)), "<=", number(stock))
    problem.add_row("market", {"chairs": 1.0}, "<=", 40.0)
    return problem.build()


def contents(model):
    """Every name and number of a model, in a form to compare."""
    variables, rows = model.variables, model.constraints
    entries = zip(
        rows.row.tolist(), rows.column.tolist(), rows.coefficients.T.tolist(), strict=True
    )
    return {
        "variables": (variables.names, variables.lower.tolist(), variables.upper.tolist()),
        "objectives": [
            (o.name, o.weight, points_of(o.coefficients).tolist()) for o in model.objectives
        ],
        "constraints": (rows.names, rows.lower.tolist(), rows.upper.tolist()),
        "entries": [entry for entry in entries if any(entry[2])],
    }


def text_file(folder, text, name="table.csv", encoding="utf-8"):
    path = folder / name
    path.write_bytes(text.encode(encoding))
    return path


def workbook(folder, rows, merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for area in merged:
        book.active.merge_cells(area)
    book.save(folder / "table.xlsx")
    return folder / "table.xlsx"


def read(path, warning=None, reader=models.load, **options):
    """What a reader gives, which must come with this warning, or else with none."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        result = reader(path, **options)
    said = "\n".join(str(each.message) for each in caught if each.category is InputWarning)
    assert re.search(warning, said) if warning else not said, said
    return result
