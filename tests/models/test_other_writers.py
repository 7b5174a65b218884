"""Files made by other programs load as the models that they were made from."""

import shutil
import subprocess

import numpy as np
import pulp
import pytest
from scipy import sparse

from deap_fuzzy.modelling.base import Variables
from deap_fuzzy.modelling.highs import highs_lp, new_highs
from deap_fuzzy.modelling.rows import Rows
from tests.models.solver_files import bounds, loaded, optimum, rows


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


@pytest.mark.parametrize("sense", [pulp.LpMaximize, pulp.LpMinimize])
@pytest.mark.parametrize(
    "options", [None, {}, {"with_objsense": True}, {"rename": True}, {"mip": False}], ids=str
)
def test_pulp(tmp_path, sense, options):
    problem = pulp.LpProblem("shop", sense)
    chairs = problem.add_variable("chairs_(1,_'a')", 0, None, "Integer")
    tables, loan = problem.add_variable("end", None, 50), problem.add_variable("loan", -5, -1)
    problem += -sense * (30 * chairs + 60 * tables + loan), "profit"
    problem += 2 * chairs + 5 * tables <= 200, "max"
    problem += chairs <= 40.5
    if options is None:
        problem.writeLP(str(tmp_path / "a.lp"))
    else:
        problem.writeMPS(str(tmp_path / "a.mps"), mpsSense=sense, **options)
    best = 2642 if options == {"mip": False} else 2639
    assert optimum(loaded(tmp_path, "a.lp" if options is None else "a.mps")) == -sense * best


@needs("glpsol")
@pytest.mark.parametrize("option", ["--wlp", "--wmps", "--wfreemps"])
def test_glpsol(tmp_path, option):
    (tmp_path / "a.mod").write_text(
        "var make{{'big chairs'}, 1..1} >= 0 integer; var y <= 50;\n"
        "maximize gain: 30 * make['big chairs', 1] + 60 * y + 7;\n"
        "s.t. wood: 2 * make['big chairs', 1] + 5 * y <= 200;\n"
        "s.t. market: 1 <= make['big chairs', 1] <= 40.5; end;\n"
    )
    name = "a.lp" if option == "--wlp" else "a.mps"
    subprocess.check_output(["glpsol", "--check", "--math", "a.mod", option, name], cwd=tmp_path)
    if option == "--wlp":
        assert optimum(loaded(tmp_path, name)) == 2647
    else:  # which has neither the direction nor the constant
        loaded(tmp_path, name, warning="glpsol")
        assert optimum(loaded(tmp_path, name, sense="max")) == 2640


@needs("lp_solve")
@pytest.mark.parametrize("option", ["-wmps", "-wfmps"])
@pytest.mark.parametrize(
    ("objective", "best"), [("max: 30x + 60y + 7", 2647), ("min: -30x - 60y + 7", -2633)]
)
def test_lp_solve(tmp_path, option, objective, best):
    (tmp_path / "a.lp").write_text(f"{objective};\nwood: 2x + 5y <= 200;\nx <= 40;\nint x, y;\n")
    subprocess.check_output(["lp_solve", "a.lp", option, "a.mps"], cwd=tmp_path)
    warning = "constant was taken as 7" if objective.startswith("min") else None
    assert optimum(loaded(tmp_path, "a.mps", warning=warning)) == best


@pytest.mark.parametrize("name", ["a.lp", "a.mps"])
def test_scip(tmp_path, name):
    problem = pytest.importorskip("pyscipopt").Model()
    problem.hideOutput()
    x, y = problem.addVar("x[a,1]", vtype="I"), problem.addVar("y", lb=None, ub=50)
    problem.setObjective(30 * x + 60 * y + 7, "maximize")
    problem.addCons(2 * x + 5 * y <= 200)
    problem.addCons((x <= 40.5) >= 1)
    problem.writeProblem(str(tmp_path / name), verbose=False)
    assert optimum(loaded(tmp_path, name)) == 2647


@pytest.mark.parametrize("name", ["a.lp", "a.mps"])
@pytest.mark.parametrize("seed", range(20))
def test_highs_on_random_models(tmp_path, name, seed):
    random = np.random.default_rng(seed)
    ends = np.array([(0, np.inf), (-np.inf, np.inf), (-np.inf, -2), (-3, 4), (0, 1), (2, 2)])
    lower, upper = random.choice(ends, 6).T
    variables = Variables(tuple("abcdfg"), lower, upper, random.random(6) < 0.5)
    matrix = random.integers(-9, 9, (4, 6)) * random.choice([0, 0.25, 1e6], (4, 6))
    sides = random.choice(ends[[0, 2, 5]], 4).T
    cost = random.choice([-2.5, 1, 1e-5], 6)
    lp = highs_lp(variables, Rows(tuple("pqrs"), sparse.csr_array(matrix), *sides), cost)
    lp.col_names_, lp.row_names_, lp.offset_ = list("abcdfg"), list("pqrs"), -1.5
    highs = new_highs({"output_flag": False})
    highs.passModel(lp)
    highs.writeModel(str(tmp_path / name))

    model = loaded(tmp_path, name)
    assert list(bounds(model).values()) == list(zip(lower, upper, variables.integer, strict=True))
    assert rows(model) == list(zip(sides[0], matrix.tolist(), sides[1], strict=True))
    (objective,) = model.objectives
    assert (objective.coefficients.tolist(), objective.constant) == (cost.tolist(), -1.5)
