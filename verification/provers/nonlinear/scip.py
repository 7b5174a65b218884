"""One global minimisation of a graph's formula by SCIP."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from deap_fuzzy.aliases import Array
from deap_fuzzy.verification.provers.base import Status
from deap_fuzzy.verification.provers.nonlinear.writing import Style, Task, Writer

USUAL = Style(expands_squares=False, logs_of_products=True, feasibility=1e-7)
ALTERNATIVE = Style(expands_squares=True, logs_of_products=False, feasibility=1e-6)
# For a second opinion. It is also not presolved.
CAREFUL = Style(
    expands_squares=False, logs_of_products=False, feasibility=1e-9, names_every_formula=True
)


class Answer(NamedTuple):
    """`inputs` has a value for each input of the graph, and has not been rechecked."""

    status: Status
    inputs: Array | None
    bound: float


def solve(task: Task, seconds: float, cutoff: float = math.inf, style: Style = USUAL) -> Answer:
    """Plans that cost more than `cutoff` are ignored.

    SCIP is never given a plan to start from. When it wrongly rules out every plan, it would then
    call that one optimal, and nothing would show the fault.
    """
    writer = Writer(task, style)
    scip = writer.scip
    scip.setParams(
        {
            "limits/time": min(max(seconds, 0.01), 1e9),
            "limits/absgap": task.absolute_gap,
            "limits/gap": task.relative_gap,
            "numerics/feastol": style.feasibility,
            "expr/pow/expandmaxexponent": 2 if style.expands_squares else 1,
            # These cost more than the whole proof of a small model.
            "separating/aggregation/freq": -1,
            "heuristics/multistart/freq": -1,
            "heuristics/mpec/freq": -1,
        }
    )
    if style == CAREFUL:
        scip.setParams({"presolving/maxrounds": 0, "randomization/randomseedshift": 1})
    if cutoff < math.inf:
        scip.setObjlimit(cutoff)
    try:
        with _silenced():
            scip.optimize()
    except Exception:  # PySCIPOpt raises a bare Exception when the LP solver gives up
        return Answer("unknown", None, -math.inf)
    status = scip.getStatus()
    if status == "userinterrupt":
        raise KeyboardInterrupt
    inputs = writer.inputs_of(scip.getBestSol()) if scip.getNSols() else None
    if status == "infeasible":
        return Answer("infeasible", None, -math.inf)
    has_bound = status in ("optimal", "gaplimit", "timelimit")
    bound = scip.getDualbound() if has_bound else -math.inf
    finished = status in ("optimal", "gaplimit")
    return Answer(
        "optimal" if finished else "unknown", inputs, bound if abs(bound) < 1e19 else -math.inf
    )


@contextmanager
def _silenced() -> Iterator[None]:
    """SCIP's LP solver prints warnings whatever it is told."""
    for stream in (sys.stdout, sys.stderr):
        stream.flush()
    saved = {descriptor: os.dup(descriptor) for descriptor in (1, 2)}
    nothing = os.open(os.devnull, os.O_WRONLY)
    try:
        for descriptor in saved:
            os.dup2(nothing, descriptor)
        yield
    finally:
        for descriptor, copy in saved.items():
            os.dup2(copy, descriptor)
            os.close(copy)
        os.close(nothing)
