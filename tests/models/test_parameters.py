import re

import numpy as np
import pytest

from deap_fuzzy import InputError, Interval, models
from deap_fuzzy.verification import exact
from deap_fuzzy.verification.reporting.model_text import model_text, understood

pytestmark = pytest.mark.filterwarnings("error")

TOML = """
model = "linear"
method = "worst"
uncertainty_budget = 2
[parameters]
"market price" = [40, 60]
stock = [20, 25, 30]
[variables]
sell = { max = 100 }
buy = { max = 100 }
[objectives.profit]
sense = "max"
terms = { sell = "market price + 5", buy = "-market price" }
[constraints.cover]
terms = { sell = 1, buy = -1 }
sense = "<="
rhs = "stock"
"""
TABLE = """name,sense,sell,buy,rhs
market price,parameter,,,"[40, 60]"
stock,parameter,,,(20; 25; 30)
profit,max,market price + 5,-market price,
cover,<=,1,-1,stock
most,upper,100,100,
at once,uncertainty budget,,,2
"""
SOLVER_SHEET = """Parameter;sell;buy;Sign;Limit
profit;5,0 + Market Price;-0,5 * market price - market price/2;max;
cover;1;-1;<=;stock
most;100;100;upper;
market price;;;Parameter;50 ± 10
stock;;;Parameter;"(20; 25; 30)"
"""
TURNED = """name,profit,cover,most,market price,stock
sense,max,<=,upper,parameter,parameter
sell,market price + 5,1,100,,
buy,-1 × market price,-1,100,,
rhs,,stock,,40..60,(20; 25; 30)
"""


def loaded(folder, name, text):
    (folder / name).write_text(text, "utf-8")
    return models.load(folder / name)


@pytest.mark.parametrize(
    "name, text", [("a.toml", TOML), ("a.csv", TABLE), ("a.csv", SOLVER_SHEET), ("a.csv", TURNED)]
)
def test_a_file_names_its_parameters(tmp_path, name, text):
    model = loaded(tmp_path, name, text).changed(method="worst")
    assert model.uncertainty_budget == (2 if "budget" in text else None)
    assert model.objective_values(np.array([[100, 80]]))[0][0] == Interval(1300, 1700)
    assert exact(model, order="pessimistic").x[0] == pytest.approx([100, 80])
    assert "1 constraint, 2 uncertain parameters; constraints in their worst case" in understood(
        model
    )
    shown = model_text(model)
    assert shown.objectives == [("profit", "maximise market price × (sell − buy) + 5 sell")]
    assert shown.constraints == [("cover", "sell − buy ≤ stock")]
    assert shown.parameters == [("market price", "[40, 60]"), ("stock", "(20, 25, 30)")]


@pytest.mark.parametrize(
    "name, text, old, new, cause",
    [
        ("a.toml", TOML, '"stock"', '"stok"', "cover.rhs: unknown parameter 'stok'; did you mean"),
        ("a.toml", TOML, '"stock"', "20", "uses the parameter 'stock'"),
        ("a.toml", TOML, '"stock"', '"stock * stock"', "is not a sum of multiples"),
        ("a.toml", TOML, '"stock"', '"stock / 0"', "divides by zero"),
        ("a.toml", TOML, '"stock"', '"20"', "expected a number"),
        ("a.csv", TABLE, "-1,stock", "-1,stock + 1x", "is not a sum of multiples"),
        ("a.csv", TABLE, "stock,parameter,,", "stock,parameter,1,", "nothing under the variables"),
        ("a.csv", TABLE, "stock,parameter", "market price,parameter", "used twice"),
    ],
)
def test_a_mistake_is_named(tmp_path, name, text, old, new, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        loaded(tmp_path, name, text.replace(old, new))
