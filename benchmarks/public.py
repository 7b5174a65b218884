"""Other people's instances with published answers, read from a folder outside the project.

The folder is `../shared/public`, or the one that `DEAP_FUZZY_PUBLIC` names.
"""

import os
from pathlib import Path
from typing import NamedTuple

import numpy as np

from deap_fuzzy import LinearModel, LinearProblem
from deap_fuzzy.aliases import Array

FOLDER = Path(os.environ.get("DEAP_FUZZY_PUBLIC", Path(__file__).parents[2] / "shared" / "public"))

OPTIMA = {
    "netlib/afiro.mps": -464.75314286,
    "netlib/adlittle.mps": 225494.96316,
    "netlib/sc50a.mps": -64.575077059,
    "netlib/sc50b.mps": -70.0,
    "netlib/blend.mps": -30.812149846,
    "netlib/kb2.mps": -1749.9001299,
    "netlib/share2b.mps": -415.73224074,
    "netlib/recipe.mps": -266.616,
    "netlib/boeing2.mps": -315.01872802,
    "netlib/e226.mps": -11.638929066,  # with its constant, which the published value omits
    "miplib3/p0033.mps": 3089.0,
    "miplib3/lseu.mps": 1120.0,
    "miplib3/flugpl.mps": 1201500.0,
    "miplib3/egout.mps": 568.1007,
    "miplib3/gt2.mps": 21166.0,
    "miplib3/stein27.mps": 18.0,
    "formats/exmip1.mps": 3.2368421053,
    "formats/exmip1.lp": 3.2368421053,
    "formats/block_milp.lp": -88.0,
    "formats/objsense_max.mps": 8.0,
}
KNAPSACKS = (
    *("2KP50-11", "2KP50-50", "2KP50-92", "2KP100-50"),
    *("random_2D_25_1", "negative_2D_50_1_-0.8", "random_2D_200_1"),
    *("2kp50", "2kp100", "2kp250"),
)
FRONTS = (*KNAPSACKS, "random_3D_25_1", "3kp40", "biodidactic", "biosppnw41", "2spp100_300A")


class Instance(NamedTuple):
    """Binary variables, `values @ x` to optimise, `rows @ x <sense> sides`, and the whole front."""

    values: Array
    weight: float
    rows: Array
    sense: str
    sides: Array
    front: Array

    @property
    def model(self) -> LinearModel:
        problem = LinearProblem()
        names = [f"x{index}" for index in range(self.values.shape[1])]
        for name in names:
            problem.add_variable(name, type="binary")

        def terms(row: Array) -> dict[str, float]:
            return {names[index]: float(row[index]) for index in np.flatnonzero(row)}

        for number, row in enumerate(self.values, 1):
            problem.add_objective(f"f{number}", self.weight, terms(row))
        for number, (row, side) in enumerate(zip(self.rows, self.sides, strict=True), 1):
            problem.add_row(f"row{number}", terms(row), self.sense, float(side))
        return problem.build()


def _numbers(path: Path) -> Array:
    lines = path.read_text(encoding="latin-1").splitlines()
    return np.array([word for line in lines for word in line.partition("#")[0].split()], float)


def _memberships(numbers: Array, count: int, size: int, lead: int) -> tuple[Array, Array]:
    """`count` records of `lead` values, a length, and that many indices from 1."""
    heads, matrix, at = np.zeros((count, lead)), np.zeros((count, size)), 0
    for record in range(count):
        heads[record], length = numbers[at : at + lead], int(numbers[at + lead])
        at += lead + 1
        matrix[record, numbers[at : at + length].astype(int) - 1] = 1
        at += length
    return heads, matrix


def _voptlib(name: str) -> Instance:
    folder = FOLDER / "voptlib"
    if name.startswith("2KP"):
        data = _numbers(folder / f"{name}.dat")
        table, front = data[3:-1].reshape(3, -1), _numbers(folder / f"{name}.min").reshape(-1, 2)
        return Instance(table[:2], 1.0, table[2:], "<=", data[-1:], front)
    data = _numbers(folder / (f"{name}.txt" if name.startswith("bio") else f"{name}.dat"))
    rows, size = data[:2].astype(int)
    if name.startswith("bio"):
        costs, covers = _memberships(data[2:], size, rows, 2)
        front = _numbers(folder / f"Y_N_{name[3:]}.txt")[2:].reshape(-1, 2)
        return Instance(costs.T, -1.0, covers.T, "=", np.ones(rows), front)
    values, matrix = data[2 : 2 + 2 * size], _memberships(data[2 + 2 * size :], rows, size, 0)[1]
    front = _numbers(folder / f"{name}.01").reshape(-1, 2)
    return Instance(values.reshape(2, -1), 1.0, matrix, "<=", np.ones(rows), front)


def instance(name: str) -> Instance:
    """One of `FRONTS`."""
    if (folder := FOLDER / "pyaugmecon" / name).is_dir():
        rows, sides, values, front = (
            np.loadtxt(folder / f"{part}.csv", delimiter=",", skiprows=1, ndmin=2)[:, 1:]
            for part in ("a", "b", "c", "pareto_sols")
        )
        return Instance(values, 1.0, rows, "<=", sides.ravel(), front)
    if (path := FOLDER / "mobkp" / f"{name}.in").is_file():
        data = _numbers(path)
        size, count = data[:2].astype(int)
        end = 3 + size * (count + 1)
        table, front = data[3:end].reshape(size, -1).T, data[end + 1 :].reshape(-1, count)
        return Instance(table[1:], 1.0, table[:1], "<=", data[2:3], front)
    return _voptlib(name)
