"""What the uncertainty costs: each objective's optimum in the best and the worst case."""

from contextlib import suppress
from dataclasses import dataclass, replace

from deap_fuzzy.errors import InputError
from deap_fuzzy.modelling.linear import LinearModel, Objective
from deap_fuzzy.modelling.rows import Constraints
from deap_fuzzy.numbers.base import as_uncertain
from deap_fuzzy.orders import MostLikely, Optimistic, Order, Pessimistic
from deap_fuzzy.search.identity import fingerprint
from deap_fuzzy.verification.provers.base import CannotProve, Question, prover_for
from deap_fuzzy.verification.provers.optima import find_optima

_SECONDS = 15.0  # these figures are an aside, and must not hold up the verdicts
LEVELS = (0.0, 0.25, 0.5, 0.75, 1.0)
Optimum = float | str  # a proven value, or `infeasible`, `unbounded` or `unknown`


@dataclass(frozen=True)
class LevelOptima:
    """One objective's optima when every number may lie anywhere in its cut at `level`.

    `best`, `likely` and `worst` vary the objective's coefficients, under the constraints as the
    model makes them crisp at that level. The `overall` two also put the constraints at their
    extremes.
    """

    level: float
    best: Optimum
    likely: Optimum
    worst: Optimum
    best_overall: Optimum
    worst_overall: Optimum


class _Optimiser:
    def __init__(self, question: Question) -> None:
        self.question = question
        self._known: dict[tuple[str, str], Optimum] = {}  # intervals are the same at every level

    def optimum(self, model: LinearModel, order: Order) -> Optimum:
        if self.question.budget.spent:
            return "unknown"
        key = fingerprint(model), str(order) if model.objectives[0].uncertain else ""
        if key not in self._known:
            self._known[key] = "unknown"
            with suppress(CannotProve):
                prover = prover_for(replace(self.question, model=model, order=order))
                space = prover.space
                status = find_optima(prover, explain=False).status
                value = model.natural((space.ideal + space.constants)[:1]).item()
                self._known[key] = (
                    value if status == "optimal" else status.replace("limit", "unknown")
                )
        return self._known[key]

    def at_level(self, model: LinearModel, objective: Objective, level: float) -> LevelOptima:
        cuts = [
            as_uncertain(number).cut(level)
            for number in (objective.coefficients, objective.constant)
        ]
        likely = replace(
            model, objectives=(objective,), goals=(), level=level, level_is_stated=True
        )
        narrowed = Objective(objective.name, objective.weight, *cuts)
        if likely.joint_ranges[0] is not None:
            narrowed = objective.within(level)
        ranged = replace(likely, objectives=(narrowed,))
        best, worst = self.optimum(ranged, Optimistic()), self.optimum(ranged, Pessimistic())
        overall = [best, worst]
        if _has_tied_constraints(likely):
            overall = ["unknown", "unknown"]
        elif model.constraints.uncertain.any():
            overall = [
                self._extreme(ranged, True, Optimistic()),
                self._extreme(ranged, False, Pessimistic()),
            ]
        return LevelOptima(level, best, self.optimum(likely, MostLikely()), worst, *overall)

    def _extreme(self, model: LinearModel, favourable: bool, order: Order) -> Optimum:
        try:
            rows = model.constraints.extreme(model.variables, model.level, favourable)
        except InputError:
            return "unknown"
        return self.optimum(replace(model, constraints=Constraints.of(rows)), order)


def _has_tied_constraints(model: LinearModel) -> bool:
    """Whether the constraints' numbers cannot each be put at an extreme of their own."""
    if (shared := model.constraints.shared) is None:
        return False
    everywhere = model.all_quantities()
    parameters = everywhere.where(everywhere.is_parameter).names
    return len(set(parameters)) < len(parameters) or bool(shared.can_cancel(model.variables).any())


def cost_of_uncertainty(question: Question) -> dict[str, list[LevelOptima]]:
    """By objective, a row for each of `LEVELS`. It is empty unless a linear model is uncertain."""
    model, optimiser = question.model.linear, _Optimiser(question)
    if model is None:
        return {}
    with question.budget.limited(_SECONDS):
        return {
            objective.name: [optimiser.at_level(model, objective, level) for level in LEVELS]
            for objective in model.objectives
            if objective.uncertain or model.constraints.uncertain.any()
        }
