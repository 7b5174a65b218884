"""Reading and building at 10,000 and 100,000 variables, with three non-zeros for each."""

import csv
import tempfile
import tomllib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import pulp

from benchmarks.measuring import heading, row, timed
from deap_fuzzy import LinearModel, LinearProblem, models
from deap_fuzzy.modelling.highs import new_highs

SIZES = (10_000, 100_000)


def _chain(problem: Any, total: Callable[[Any], Any], size: int) -> Any:
    """The same model in either library; it returns the objective."""
    x = [problem.add_variable(f"x{n}", 0, 9) for n in range(size)]
    for n in range(size - 1):
        problem += x[n] + 2 * x[n + 1] <= 10, f"r{n}"
    return total((n % 7 + 1) * variable for n, variable in enumerate(x))


def with_expressions(size: int) -> LinearModel:
    problem = LinearProblem()
    problem.maximize(_chain(problem, sum, size))
    return problem.build()


def with_pulp(size: int) -> None:
    problem = pulp.LpProblem()
    problem += _chain(problem, pulp.lpSum, size)


def write_files(folder: Path, size: int) -> None:
    names = [f"x{n}" for n in range(size)]
    prices = ", ".join(f"{name} = [{n % 7}, 8]" for n, name in enumerate(names))
    lines = ['model = "linear"', "[variables]", *(f"{name} = {{ max = 9 }}" for name in names)]
    lines += ["[objectives.gain]", 'sense = "max"', f"terms = {{ {prices} }}", "[constraints]"]
    lines += [
        f'r{n} = {{ terms = {{ x{n} = 1, x{n + 1} = 2 }}, sense = "<=", rhs = 10 }}'
        for n in range(size - 1)
    ]
    (folder / "model.toml").write_text("\n".join(lines))
    # A table has a cell for every zero too, so it gets two full rows in place of the chain.
    with (folder / "model.csv").open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["name", "sense", *names, "rhs"])
        table.writerow(["gain", "max", *(f"[{n % 7}, {n + 8}]" for n in range(size)), ""])
        table.writerows([f"r{k}", "<=", *(f"{k}.{n}5" for n in range(size)), 10] for k in (1, 2))
    for suffix in ("mps", "lp"):
        models.export(with_expressions(size), folder / f"model.{suffix}", overwrite=True)


def _parsed(path: Path) -> object:
    """The parser alone, which builds no model. For MPS and LP, that of HiGHS."""
    if path.suffix == ".toml":
        return tomllib.loads(path.read_text())
    if path.suffix == ".csv":
        return list(csv.reader(path.read_text().splitlines()))
    return new_highs({"output_flag": False}).readModel(str(path))


def main() -> None:
    seconds: dict[str, list[tuple[float, float]]] = {}
    with tempfile.TemporaryDirectory() as name:
        for size in SIZES:
            write_files(Path(name), size)
            works = {
                p.suffix: (partial(models.load, p), partial(_parsed, p))
                for p in sorted(Path(name).iterdir())
            }
            for label, (ours, theirs) in (
                works | {"expressions": (partial(with_expressions, size), partial(with_pulp, size))}
            ).items():
                seconds.setdefault(label, []).append((timed(ours, 3)[0], timed(theirs, 3)[0]))
    heading("Form", "Seconds at 10,000", "At 100,000", "Growth", "Times the parser alone, or PuLP")
    for label, ((small, _), (big, beside)) in seconds.items():
        row(label, small, big, big / small, big / beside)


if __name__ == "__main__":
    main()
