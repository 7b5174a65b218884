"""Plans of small regret, where each uncertain number multiplies one binary variable.

A plan's worst scenario is then linear in the plan. With the best rival taken from the linear
relaxation, its dual turns the min-max into one integer program (Furini, Iori, Martello and Yagiura,
2015). Solved again without the plans found so far, it gives the next (Wu and others, 2022).
"""

import numpy as np
from scipy import sparse

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.base import Variables
from deap_fuzzy.modelling.lifting import Lifting
from deap_fuzzy.modelling.quantities import widened
from deap_fuzzy.modelling.region import Region
from deap_fuzzy.modelling.rows import Rows
from deap_fuzzy.verification.advice.regret.scenarios import Scenarios


class DualSubstitution:
    def __init__(self, scenarios: Scenarios) -> None:
        self.scenarios, self.lifting = scenarios, Lifting(scenarios.region)
        ones = np.ones(scenarios.region.size)
        self.highest = scenarios.costs(scenarios.worst_for(ones, 0 * ones))
        self.lowest = scenarios.costs(scenarios.worst_for(0 * ones, ones))

    @staticmethod
    def applies(scenarios: Scenarios) -> bool:
        matrix = scenarios.quantities.matrix
        has_one_variable = np.diff(matrix.indptr) <= 1
        return bool(has_one_variable.all() and scenarios.region.binary[matrix.indices].all())

    def exclude(self, plan: Array) -> None:
        """Leave out this plan, and those that beat it in no scenario."""
        lifting = self.lifting
        lifting.require(self.scenarios.excess_over(lifting, plan, worst=False))
        flips = np.where(self.highest > self.lowest, 2 * plan - 1, 0.0)
        kept_ones = np.array([1.0 - (flips > 0).sum()])
        lifting.require(lifting.forms(sparse.csr_array(flips[None]), kept_ones))

    def next_plan(self) -> Array | None:
        region, own = self.scenarios.region, self.lifting.lifted()
        # The rival's rows and bounds, all as `sides @ y >= limits`, each with a dual variable.
        points = sparse.vstack([sparse.eye_array(region.size), region.rows.matrix], format="csr")
        limits = np.concatenate([region.lower, -region.upper])
        finite = np.flatnonzero(np.isfinite(limits))
        sides, count = sparse.vstack([points, -points], format="csr")[finite], len(finite)

        ranges = widened(sparse.diags_array(self.highest - self.lowest), own.size)
        matrix = sparse.hstack([-ranges, sides.T], format="csr")
        matrix.eliminate_zeros()
        dual = Rows(("",) * region.size, matrix, self.lowest, self.lowest)
        rows = own.rows
        primal = Rows(rows.names, widened(rows.matrix, own.size + count), rows.lower, rows.upper)
        variables = Variables(
            tuple(map(str, range(own.size + count))),
            np.append(own.least, np.zeros(count)),
            np.append(own.most, np.full(count, np.inf)),
            np.append(own.integer, np.zeros(count, dtype=bool)),
        )
        costs = np.append(np.pad(self.highest, (0, own.size - region.size)), -limits[finite])
        return self.scenarios.minimum(Region(variables, Rows.stacked([primal, dual])), costs).x
