"""One uncertain objective as a cost, scenario by scenario, and a plan's greatest regret."""

import math
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import sparse

from deap_fuzzy.aliases import Array
from deap_fuzzy.errors import InputError
from deap_fuzzy.modelling.base import Model
from deap_fuzzy.modelling.lifted_keys import LiftedObjective
from deap_fuzzy.modelling.lifting import Forms, Lifting, NoBound
from deap_fuzzy.modelling.linear import LinearModel
from deap_fuzzy.modelling.objective import JointRange, Objective
from deap_fuzzy.modelling.region import Region
from deap_fuzzy.modelling.rows import Constraints, Rows
from deap_fuzzy.orders import MostLikely
from deap_fuzzy.verification.provers.base import Question
from deap_fuzzy.verification.provers.linear.prover import LinearProver

_MOST_ENUMERATED = 10  # uncertain numbers, whose ends make a thousand scenarios
_ROUNDING = 1e-12  # of the terms of a cost


class Minimum(NamedTuple):
    """The best plan found, if any, and a floor under the cost of every plan."""

    x: Array | None
    floor: float
    proven: bool


@dataclass(frozen=True)
class Regret:
    """In `scenario`, the plan `rival` does better by `value`. None does better by over `most`.

    The scenario has a value for each uncertain number by name.
    """

    value: float
    most: float
    scenario: dict[str, float]
    rival: Array

    @property
    def proven(self) -> bool:
        return self.most <= self.value


def why_no_regret(model: Model) -> str | None:
    """What the model lacks for its plans to have a regret, if anything."""
    linear = model.linear
    if linear is None:
        return f"a linear model, and {model.name!r} is not one"
    if len(linear.objectives) > 1:
        return f"one objective, and {model.name!r} has {len(linear.objectives)}"
    if not linear.objectives[0].uncertain:
        return (
            f"an uncertain objective, and {linear.objective_names[0]!r} has no uncertain number; "
            "give it some, or use --spread"
        )
    return None


def require_regret(model: Model) -> None:
    if reason := why_no_regret(model):
        raise InputError(f"regret needs {reason}")


class Scenarios:
    """A scenario is how far each number is off its likely value, from `-down` to `up`.

    The feasible plans are the same in all of them: those of the constraints as made crisp.
    """

    def __init__(self, question: Question) -> None:
        model = question.model.linear
        assert model is not None
        self.question, self.budget, self.region = question, question.budget, model.region
        self.objective = model.objectives[0]
        self.quantities = self.objective.quantities(model.variables)
        self.down, self.up = self.quantities.reach()
        self.sign = -float(np.sign(self.objective.weight))  # turns the objective into a cost
        self.likely_costs = self.sign * self.objective.likely[0]

    def costs(self, scenario: Array) -> Array:
        return np.asarray(self.likely_costs + self.sign * (self.quantities.matrix.T @ scenario))

    def minimum(self, region: Region, costs: Array) -> Minimum:
        """The least of crisp costs over any region, with the prover's checks."""
        constraints = Constraints.of(region.rows, region.margins)
        model = LinearModel(region.variables, (Objective("cost", -1.0, costs),), constraints)
        prover = LinearProver(replace(self.question, model=model, order=MostLikely()), model)
        found = prover.minimise(prover.space.unit(0))
        x = None if found.point is None else found.point.x[: self.region.size]
        floor = math.inf if found.status == "infeasible" else found.bound
        return Minimum(x, floor, found.status == "optimal")

    def best_in(self, scenario: Array) -> Minimum:
        return self.minimum(self.region, self.costs(scenario))

    def slopes(self, plan: Array, rival: Array) -> Array:
        """How much more the plan costs than its rival, for each unit that each number rises."""
        return np.asarray(self.sign * (self.quantities.matrix @ (plan - rival)))

    def worst_for(self, plan: Array, rival: Array) -> Array:
        """The scenario in which a plan loses most to a rival."""
        slopes = self.slopes(plan, rival)
        return np.where(slopes > 0, self.up, np.where(slopes < 0, -self.down, 0.0))

    def tolerance(self, *plans: Array) -> float:
        """A difference between the costs of these plans that counts as none."""
        size = max(map(self._size, plans)) or 1.0
        return max(self.question.tolerances.optimality, _ROUNDING) * size

    def _size(self, plan: Array) -> float:
        spread = np.maximum(self.up, self.down) @ np.abs(self.quantities.matrix @ plan)
        return float(abs(self.likely_costs @ plan) + spread)

    def excess_over(self, lifting: Lifting, rival: Array, worst: bool) -> Forms:
        """How much more a plan costs than this rival, in the worst or the best scenario for it."""
        shifted = replace(self.quantities, offset=-(self.quantities.matrix @ rival))
        coefficients = self.objective.likely[0]
        difference = Objective("", 1.0, coefficients, -float(coefficients @ rival))
        weights = np.zeros((1, 4))
        weights[0, 3 if worst == (self.sign > 0) else 0] = self.sign
        return LiftedObjective(JointRange(difference, shifted, math.inf)).forms(lifting, weights)[0]

    def regret(self, plan: Array) -> Regret:
        """The most by which any plan beats this one in any scenario."""
        lifting = Lifting(self._region_of_rivals(plan))
        try:
            form = lifting.total(self.excess_over(lifting, plan, worst=False)).toarray()[0]
        except NoBound:
            return self._regret_by_enumeration(plan)
        found = self.minimum(lifting.lifted(), form[1:])
        rival = plan if found.x is None else found.x
        if found.proven:
            return self._against(plan, rival)
        most = -(found.floor + form[0]) if math.isfinite(found.floor) else math.inf
        return self._against(plan, rival, most)

    def _region_of_rivals(self, plan: Array) -> Region:
        """The region, bounded if need be: a rival's best case is not above the plan's worst."""
        region = self.region
        if np.isfinite(region.implied_bounds).all() or region.margins is not None:
            return region
        without_offsets = replace(self.quantities, offset=np.zeros(len(self.quantities)))
        signs = without_offsets.signs(region.variables)
        if not signs.all():  # the best case is then not linear
            return region
        at_best = self.costs(np.where(self.sign * signs > 0, -self.down, self.up))
        limit = self.costs(self.worst_for(plan, 0 * plan)) @ plan + self.tolerance(plan)
        row = Rows(("",), sparse.csr_array(at_best[None]), np.array([-np.inf]), np.array([limit]))
        return Region(region.variables, Rows.stacked([region.rows, row]))

    def _regret_by_enumeration(self, plan: Array) -> Regret:
        """Regret is convex in the scenario, so it is greatest with each number at an end."""
        if len(self.quantities) > _MOST_ENUMERATED:
            return self._against(plan, plan, math.inf)
        regrets, proven = [self._against(plan, plan)], True
        for scenario in product(*zip(-self.down, self.up, strict=True)):
            found = self.best_in(np.array(scenario))
            if found.x is not None:
                regrets.append(self._against(plan, found.x))
            if not (proven := found.proven):
                break
        greatest = max(regrets, key=lambda regret: regret.value)
        return greatest if proven else replace(greatest, most=math.inf)

    def _against(self, plan: Array, rival: Array, most: float = 0.0) -> Regret:
        scenario = self.worst_for(plan, rival)
        value = float(self.costs(scenario) @ (plan - rival))
        if value <= _ROUNDING * self._size(plan):
            value, rival, scenario = 0.0, plan, 0 * scenario
        corners = self.quantities.corners
        values = np.select([scenario < 0, scenario > 0], corners[[0, 3]], self.quantities.likely)
        named = dict(zip(self.quantities.names, values.tolist(), strict=True))
        return Regret(value, max(value, most), named, rival)
