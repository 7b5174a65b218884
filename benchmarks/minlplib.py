"""MINLPLib's small instances as plain NumPy functions, and how many of them get a proof.

Run: python -m benchmarks.minlplib [NAME ...]
"""

import json
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from benchmarks.public import FOLDER
from deap_fuzzy import FunctionModel
from deap_fuzzy.aliases import Array

SECONDS = 10.0
TOLERANCE = 1e-4  # of max(1, |optimum|), as the library's own listing has it


class Instance(NamedTuple):
    name: str
    model: FunctionModel
    optimum: float

    def is_solved_by(self, value: float) -> bool:
        return abs(value - self.optimum) <= TOLERANCE * max(1.0, abs(self.optimum))


def _function(names: list[str], formulas: list[str]) -> Callable[[Array], Any]:
    """The formulas as one function of a plan, or of a plan in each row."""
    source = f"def function(x):\n    {', '.join(names)}, = x.T\n    return {', '.join(formulas)},"
    scope: dict[str, Any] = {"exp": np.exp, "log": np.log, "sqrt": np.sqrt}
    exec(source, scope)
    function: Callable[[Array], Any] = scope["function"]
    return function


def instances(vectorized: bool = True) -> Iterator[Instance]:
    for line in (FOLDER / "minlplib" / "instances.jsonl").read_text().splitlines():
        given = json.loads(line)
        names, columns = list(given["variables"]), list(given["variables"].values())
        at_most, equal = list[str](), list[str]()
        for formula, sense, side in given["constraints"]:
            excess = f"{side} - ({formula})" if sense == ">=" else f"({formula}) - {side}"
            (equal if sense == "==" else at_most).append(excess)
        model = FunctionModel(
            _function(names, [given["objective"]]),
            (1.0 if given["sense"] == "max" else -1.0,),
            [(low, high) for low, high, _ in columns],
            vectorized,
            constraints=_function(names, at_most) if at_most else (),
            equalities=_function(names, equal) if equal else (),
            integer=[bool(whole) for _, _, whole in columns],
            names=names,
            name=given["name"],
        )
        yield Instance(given["name"], model, given["optimum"])


def outcome(instance: Instance) -> str:
    """`proven`, `bounded`, `nothing`, or `WRONG` for a claim that the known optimum refutes."""
    from deap_fuzzy.verification import exact

    result = exact(instance.model, time_limit=SECONDS).exact
    if result.status in ("infeasible", "unbounded"):
        return "WRONG"
    if result.floors is None or not np.isfinite(result.floors).all():
        return "nothing"
    (bound,) = instance.model.natural(result.floors).tolist()
    if result.status == "optimal":
        return "proven" if instance.is_solved_by(bound) else "WRONG"
    is_a_bound = (bound - instance.optimum) * instance.model.weights[0] >= 0
    return "bounded" if is_a_bound or instance.is_solved_by(bound) else "WRONG"


if __name__ == "__main__":
    outcomes, times = [], []
    for each in instances():
        if len(sys.argv) == 1 or each.name in sys.argv:
            started = time.perf_counter()
            outcomes.append(outcome(each))
            times.append(time.perf_counter() - started)
            if outcomes[-1] != "proven":
                print(f"{each.name}: {outcomes[-1]} after {times[-1]:.1f} s", flush=True)
    print(f"{outcomes.count('proven')} of {len(outcomes)} proven, {outcomes.count('WRONG')} wrong")
    print(f"median {np.median(times):.2f} s, longest {max(times):.1f} s")
