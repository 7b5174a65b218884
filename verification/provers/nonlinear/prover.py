"""The prover for function models. No bound stands that a known plan contradicts."""

import math
from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.arrays.keys import Keys
from deap_fuzzy.errors import FROM_USER_CODE, InputError
from deap_fuzzy.modelling.function import FunctionModel
from deap_fuzzy.randomness import globals_restored
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.verification.provers.base import CannotProve, Cut, Found, Point, Prover, Question
from deap_fuzzy.verification.provers.key_space import KeySpace
from deap_fuzzy.verification.provers.nonlinear import poles, scip
from deap_fuzzy.verification.provers.nonlinear.formulas import (
    AGREEMENT,
    DISAGREEMENT,
    Formulas,
    agree,
    formulas_of,
)
from deap_fuzzy.verification.provers.nonlinear.linear_function import linear_function_prover
from deap_fuzzy.verification.provers.nonlinear.problem import problem_of
from deap_fuzzy.verification.provers.nonlinear.projection import both_sides, projected
from deap_fuzzy.verification.provers.nonlinear.scouting import scouted
from deap_fuzzy.verification.provers.nonlinear.writing import Style, Task

OPTIMALITY = 1e-5  # the least that a global solver closes a gap to in reasonable time
# Near a smooth optimum, a tie within OPTIMALITY leaves a plan free by the square root of that.
TIE_BREAK_OPTIMALITY = 1e-2
_ESTIMATED_RANGES = 2e-2  # a model's own ranges over its parameters are only this exact
_SAMPLES = 500
_MOST_KNOWN = 2000
_TRACING_SHARE = 0.5  # of the time; a trace that is slower is running a simulation
_POLE_SECONDS = 1.0
_NEAR_ZERO = 0.1  # of the lesser of 1 and a key's spread: what changes are relative to, near 0
_SOLVER_SHARE = 0.2  # of the tolerance; the rest is for moving its plan onto the constraints
_MOST_SLACK = 1e-4  # of a weighted sum of several keys, where one near 0 has a huge weight
_LIMIT_ERROR = 1e-10  # relative; a better plan must really be no worse on any objective
# Each way of writing a task, and its share of the time that the ones before it leave.
_ATTEMPTS = ((scip.USUAL, 0.5), (scip.ALTERNATIVE, 1.0), (scip.CAREFUL, 1.0))
_LARGEST_COST = 100.0  # a cost that is always larger is scaled down
_KNOWN_FEASIBILITY = 1e-9  # a plan that leans on the tolerance could pass a true bound
_CONFIRMING_SECONDS = 0.3
_CUTOFF_ROOM = 1e-2
_LEAST_ATTEMPT_SECONDS = 1.0  # less is not worth starting again for
_JUMPS = ("step", "floor")


class NonlinearProver(Prover):
    name = "SCIP"
    is_curved = True

    @classmethod
    def for_question(cls, question: Question) -> Prover | None:
        model = question.model
        if not isinstance(model, FunctionModel) or question.relaxation or model.relaxation:
            return None
        if not (question.trace and model.trace):
            raise CannotProve("Tracing is turned off, so the function gets no proof.")
        if question.budget.spent:
            raise CannotProve("There was no time for a proof.")
        formulas = formulas_of(model, _TRACING_SHARE * min(question.budget.seconds_left, 1e6))
        return linear_function_prover(question, formulas) or cls(question, formulas)

    def __init__(self, question: Question, formulas: Formulas) -> None:
        self.formulas = formulas
        self.problem = problem = problem_of(formulas, question.order)
        self.graph, self.extremes = problem.graph, problem.extremes
        self._samples = samples = formulas.model.variables.encoding.sample(
            np.random.default_rng(0), _SAMPLES
        )
        super().__init__(question, self._key_space(self.keys(samples), question))
        if self.extremes.by_node:
            self.note = "The gaps take each plan's own range, which a search found, as exact."
        self.known = np.zeros((0, formulas.width))
        self.known_keys = np.zeros((0, self.space.count))
        self._checked: dict[bytes, bool] = {}
        self._remember(samples)
        if question.known is not None:
            self._remember(question.known[:: len(question.known) // _MOST_KNOWN + 1])
        used = [self._relaxed(problem.keys[key]) for key in self.space.firsts]
        poles.require_harmless(self.graph, used, [*self._rows, *problem.zero], self._floor)

    def keys(self, x: Array) -> Array:
        return self.extremes.values(self.problem.keys, x)

    def objection(self, plans: Plans) -> str | None:
        checked = plans.take(np.arange(len(plans))[:: len(plans) // _MOST_KNOWN + 1])
        share = _ESTIMATED_RANGES if self.formulas.parameters else AGREEMENT
        traced = self.keys(checked.x)[:, self.space.firsts]
        tolerance = 2 * self.question.tolerances.feasibility  # the formulas round differently
        if self.formulas.parameters:
            tolerance += _ESTIMATED_RANGES * np.nanmedian(
                np.abs(self._excess(self._samples)), axis=0
            )
        is_feasible = (self._excess(checked.x) <= tolerance).all()
        return None if is_feasible and agree(traced, checked.keys.leading, share) else DISAGREEMENT

    def is_infeasible(self) -> bool:
        return self.minimise(np.zeros(self.space.count)).status == "infeasible"

    def minimise(
        self,
        weights: Array,
        limits: Array | None = None,
        *,
        near: Point | None = None,
        cuts: Sequence[Cut] = (),
    ) -> Found:
        limits = self.space.anywhere if limits is None else limits
        limited = np.flatnonzero(np.isfinite(limits)).tolist()
        cuts = [*cuts, *((self.space.unit(key), float(limits[key])) for key in limited)]
        is_an_optimum = bool(weights.any()) and not cuts
        if is_an_optimum and not self.budget.spent:
            self._scout(weights)
        best = self._best_of(weights, near, self._best_known(weights, cuts))
        bound, denials = self.graph.ranges[self._weighted(weights, 1.0)].low, 0
        for style, share in _ATTEMPTS:
            left = self.budget.seconds_left
            with self.budget.limited(max(share * left, _LEAST_ATTEMPT_SECONDS)):
                answer, point = self._solve(weights, cuts, best, style)
            best = self._best_of(weights, best, point)
            denials += answer.status == "infeasible"
            if denials == 2 and best is None:  # one formulation has been known to be wrong
                return Found("infeasible")
            bounds = (self._concluded(weights, best, each).bound for each in (bound, answer.bound))
            bound = max(bounds)
            if self._concluded(weights, best, bound).proven:
                break
        if is_an_optimum and self._concluded(weights, best, bound).proven:
            # Every gap rests on this, so the task written another way gets a chance to refute it.
            other = scip.ALTERNATIVE if style == scip.USUAL else scip.USUAL
            with self.budget.limited(_CONFIRMING_SECONDS):
                best = self._best_of(weights, best, self._solve(weights, cuts, best, other)[1])
        return self._concluded(weights, best, bound)

    def _scout(self, weights: Array) -> None:
        if self.extremes.by_node:  # each evaluation would be a search of its own
            return
        cost, problem = self._weighted(weights, 1.0), self.problem

        def cost_and_violation(x: Array) -> Array:
            violation = np.maximum(self._excess(x), 0.0).sum(axis=1)
            return np.column_stack([self.extremes.values([cost], x), violation])

        leader = scouted(cost_and_violation, self.model.variables)[0]
        self._remember(leader[None])
        self._mended(leader, cost, problem.at_most_zero, ())

    def _key_space(self, sampled: Array, question: Question) -> KeySpace:
        problem, graph = self.problem, self.graph
        is_constant = np.array([graph.value_of(key) is not None for key in problem.keys])
        is_whole = np.array([graph.is_whole[key] for key in problem.keys])
        spreads = np.ones(len(problem.keys))
        for key, values in enumerate(sampled.T):
            if len(finite := values[np.isfinite(values)]):
                spreads[key] = np.ptp(np.percentile(finite, [10, 90])) or 1.0
        optimality = np.full(len(problem.keys), TIE_BREAK_OPTIMALITY)
        firsts = [column[0] for column in problem.columns]
        optimality[firsts] = max(OPTIMALITY, question.tolerances.optimality)
        return KeySpace(
            problem.columns,
            constants=np.zeros(len(problem.keys)),
            steps=is_whole.astype(float),
            is_discrete=is_whole,
            is_constant=is_constant,
            is_linear=np.zeros(len(problem.keys), dtype=bool),
            least_size=_NEAR_ZERO * np.minimum(spreads, 1.0),
            optimality=optimality,
        )

    def _relaxed(self, formula: int) -> int:
        return self.extremes.relaxed(formula)

    @property
    def _rows(self) -> list[int]:
        return list(map(self._relaxed, self.problem.at_most_zero))

    @cached_property
    def _row_scales(self) -> list[float]:
        """A solver's tolerance is absolute, so a constraint of tiny values is magnified."""
        ranges = (self.graph.ranges[row] for row in self.problem.at_most_zero)
        sizes = (max(abs(low), abs(high)) for low, high in ranges)
        return [1 / size if 0 < size < 1 else 1.0 for size in sizes]

    def _floor(self, formula: int) -> float:
        graph, problem = self.graph, self.problem
        rows, zero = (
            [row for row in part if not poles.poles_in(graph, [row])]
            for part in (self._rows, problem.zero)
        )
        task = Task(graph, formula, rows, zero, poles.NEAR, 0.5)
        answer = scip.solve(task, min(_POLE_SECONDS, self.budget.seconds_left))
        return math.inf if answer.status == "infeasible" else answer.bound

    def _excess(self, x: Array) -> Array:
        problem = self.problem
        values = self.extremes.values([*problem.at_most_zero, *problem.zero], x)
        values[:, len(problem.at_most_zero) :] = np.abs(values[:, len(problem.at_most_zero) :])
        return values

    def _remember(self, x: Array) -> None:
        """Keep the feasible ones of these plans, to test every later bound against."""
        keys = self.keys(x)
        is_feasible = (self._excess(x) <= _KNOWN_FEASIBILITY).all(axis=1)
        kept = is_feasible & np.isfinite(keys).all(axis=1)
        self.known = np.vstack([self.known, x[kept]])
        self.known_keys = np.vstack([self.known_keys, keys[kept]])

    def _best_known(self, weights: Array, cuts: Sequence[Cut]) -> Point | None:
        is_within = np.ones(len(self.known), dtype=bool)
        for own, limit in cuts:
            is_within &= self.known_keys @ own <= limit
        if not is_within.any():
            return None
        best = np.where(is_within, self.known_keys @ weights, np.inf).argmin()
        return self._rechecked(self.known[best])

    @staticmethod
    def _best_of(weights: Array, *points: Point | None) -> Point | None:
        return min(filter(None, points), key=lambda p: float(weights @ p.keys), default=None)

    def _slack(self, weights: Array, keys: Array) -> float:
        """A difference in the weighted sum that counts as none."""
        slack = float(np.abs(weights) @ self.space.margin(keys))
        if np.count_nonzero(weights) > 1:
            return min(slack, _MOST_SLACK * max(float(np.abs(weights) @ np.abs(keys)), 1.0))
        return slack

    def _concluded(self, weights: Array, best: Point | None, bound: float) -> Found:
        if best is None:
            return Found("unknown", None, bound)
        value, slack = float(weights @ best.keys), self._slack(weights, best.keys)
        if value < bound - slack:  # the plan disproves the bound
            return Found("unknown", best)
        return Found("optimal" if value <= bound + slack else "unknown", best, min(bound, value))

    def _cutoff(self, weights: Array, known: Point) -> float:
        """A little worse than a known plan, so that a sound solver is sure to find some plan."""
        room = _CUTOFF_ROOM * float(np.abs(weights) @ self.space.size(known.keys))
        return float(weights @ known.keys) + (room or 1.0)

    def _weighted(self, weights: Array, scale: float, constant: float = 0.0) -> int:
        terms = zip(self.problem.keys, (scale * weights).tolist(), strict=True)
        return self.graph.sum([term for term in terms if term[1]], scale * constant)

    def _solve(
        self, weights: Array, cuts: Sequence[Cut], best: Point | None, style: Style
    ) -> tuple[scip.Answer, Point | None]:
        """SCIP's answer and its plan, rechecked. Each new extreme scenario means another solve."""
        graph, problem, space = self.graph, self.problem, self.space
        # Counted in units of their least sizes, all keys need the same absolute precision.
        scale = _NEAR_ZERO / (float(np.abs(weights) @ space.least_size) or 1.0)
        scale = max(scale, 1 / np.abs(weights).max()) if weights.any() else 1.0
        low, high = graph.ranges[self._weighted(weights, scale)]
        scale *= min(1.0, _LARGEST_COST / max(low, -high, 1.0))
        cost = self._weighted(weights, scale)
        limits = [
            self._weighted(own, _NEAR_ZERO / float(np.abs(own) @ space.least_size), -limit)
            for own, limit in cuts
        ]
        rows = [
            graph.sum([term]) for term in zip(problem.at_most_zero, self._row_scales, strict=True)
        ]
        rows += limits
        slack = self._slack(weights, np.zeros(space.count)) if weights.any() else 1.0
        answer, found = scip.Answer("unknown", None, -math.inf), None
        while not self.budget.spent:
            self.budget.solves += 1
            task = Task(
                graph,
                self._relaxed(cost),
                list(map(self._relaxed, rows)),
                problem.zero,
                _SOLVER_SHARE * slack * scale,
                _SOLVER_SHARE * OPTIMALITY,
            )
            known = self._best_of(weights, best, found)
            cutoff = math.inf if known is None else self._cutoff(weights, known) * scale
            answer = scip.solve(task, self.budget.seconds_left, cutoff, style)
            answer = answer._replace(bound=answer.bound / scale)
            if answer.inputs is None:
                break
            if poles.is_near_a_pole(graph, task.cost, answer.inputs):
                return scip.Answer("unknown", None, -math.inf), found
            plan = self.model.variables.encoding.repair(answer.inputs[None, : self.formulas.width])[
                0
            ]
            found = self._best_of(weights, found, self._mended(plan, cost, rows, cuts))
            is_closed = self._concluded(weights, self._best_of(weights, best, found), answer.bound)
            if is_closed.proven or not self.extremes.learn_from([cost, *rows], plan):
                break
        return answer, found

    def _mended(self, plan: Array, cost: int, rows: list[int], cuts: Sequence[Cut]) -> Point | None:
        """A plan near the solver's that truly meets the constraints and the limits."""
        roots, variables = [*rows, *self.problem.zero], self.model.variables
        is_equality = np.arange(len(roots)) >= len(rows)
        values = partial(self.extremes.values, roots)
        starts = [plan]
        if any(self.graph.nodes[n].operation in _JUMPS for n in self.graph.below([cost, *roots])):
            starts = both_sides(plan, variables, partial(self.extremes.values, [cost]))
        mended = np.array([projected(values, is_equality, start, variables) for start in starts])
        for candidates in (mended, plan[None]):  # the solver's own plan is the last resort
            keys = self.keys(candidates)
            usable = (self._excess(candidates) <= self.question.tolerances.feasibility).all(axis=1)
            usable &= np.isfinite(keys).all(axis=1)
            for own, limit in cuts:
                usable &= keys @ own <= limit + _LIMIT_ERROR * (np.abs(keys) @ np.abs(own))
            if usable.any():
                costs = self.extremes.values([cost], candidates)[:, 0]
                return self._rechecked(candidates[np.where(usable, costs, np.inf).argmin()])
        return None

    def _rechecked(self, plan: Array) -> Point | None:
        """The plan, if the real functions find it feasible and worth what the formulas say."""
        name = plan.tobytes()
        if name not in self._checked:
            self._checked[name] = self._is_borne_out(plan)
            if self._checked[name]:
                self._remember(plan[None])
        return Point(plan, self.keys(plan[None])[0]) if self._checked[name] else None

    def _is_borne_out(self, plan: Array) -> bool:
        model, question = self.model, self.question
        try:
            with globals_restored(), np.errstate(all="ignore"):
                broken = model.violations(plan, question.tolerances)[0]
                real = Keys.of(model.objective_values(plan[None]), model.weights, question.order)
        except Exception as error:
            if isinstance(error, InputError) or FROM_USER_CODE in getattr(error, "__notes__", ()):
                return False
            raise
        traced = self.keys(plan[None])[0]
        share = _ESTIMATED_RANGES if self.formulas.parameters else _SOLVER_SHARE * OPTIMALITY
        allowed = share * self.space.size(traced)
        firsts = self.space.firsts
        return not broken and bool(
            (np.abs(traced[firsts] - real.leading[0]) <= allowed[firsts]).all()
        )
