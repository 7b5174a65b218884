"""A crisp model in HiGHS's own form. highspy is loaded on first use."""

import os
import sys
from collections.abc import Mapping
from typing import Any

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.base import Variables
from deap_fuzzy.modelling.rows import Rows


def _stop_threads() -> None:
    """A forked child would wait for ever on HiGHS's threads, which it does not inherit."""
    if (highspy := sys.modules.get("highspy")) is not None:
        highspy.Highs.resetGlobalScheduler(True)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_stop_threads)


def new_highs(options: Mapping[str, Any]) -> Any:
    import highspy

    highs = highspy.Highs()
    for name, value in {"small_matrix_value": 1e-12, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def highs_lp(variables: Variables, rows: Rows, cost: Array) -> Any:
    """The problem of minimising `cost @ x`."""
    import highspy

    lp, matrix, kind = highspy.HighsLp(), rows.matrix.tocsc(), highspy.HighsVarType
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_ = cost
    lp.col_lower_, lp.col_upper_ = variables.whole_bounds()
    lp.row_lower_, lp.row_upper_ = rows.lower, rows.upper
    entries = lp.a_matrix_
    entries.start_, entries.index_, entries.value_ = matrix.indptr, matrix.indices, matrix.data
    if variables.integer.any():
        lp.integrality_ = [kind.kInteger if i else kind.kContinuous for i in variables.integer]
    return lp
