"""The prover for linear models. It rechecks every plan, and asks again when in doubt."""

import math
from collections.abc import Sequence
from typing import Self

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.linear import LinearModel
from deap_fuzzy.verification.provers.base import Cut, Found, Point, Prover, Question
from deap_fuzzy.verification.provers.linear import diagnosis
from deap_fuzzy.verification.provers.linear.formulation import Formulation, Request
from deap_fuzzy.verification.provers.linear.keys import linear_keys
from deap_fuzzy.verification.provers.linear.program import Answer
from deap_fuzzy.verification.provers.linear.solver import Solver

_FINE = 1e7  # steps in a coefficient, beyond which a solver can miss one
_STRICTEST_INTEGRALITY = 1e-10  # the least that HiGHS accepts
_NEGLIGIBLE = 1e-9  # terms this much smaller than every coefficient are the solver's noise


class LinearProver(Prover):
    def __init__(self, question: Question, model: LinearModel) -> None:
        self.linear_model = model
        self.linear_keys = keys = linear_keys(model, question.order)
        super().__init__(question, keys.space(question.tolerances))
        self.is_convex = not keys.integer.any()
        self.solver = Solver(question.solver, question.budget)
        self.formulation = Formulation(model, keys, self.space)
        self._always_asks_twice = self.formulation.has_near_ties

    @classmethod
    def for_question(cls, question: Question) -> Self | None:
        model = question.model.linear
        return None if model is None else cls(question, model)

    def keys(self, x: Array) -> Array:
        keys = self.linear_keys
        return np.asarray(np.einsum("kn,pn->pk", keys.matrix, keys.extended(x)))

    def record_optimum(self, key: int, optimum: Point) -> None:
        """Small terms at the optimum show that small changes in this key matter."""
        super().record_optimum(key, optimum)
        keys, least_size = self.linear_keys, self.space.least_size
        terms = np.abs(keys.matrix[key]) @ np.abs(keys.extended(optimum.x[None])[0])
        if _NEGLIGIBLE * least_size[key] < terms < least_size[key]:
            least_size[key] = terms

    def is_infeasible(self) -> bool:
        return diagnosis.is_infeasible(self.solver, self.linear_model.region, presolve=False)

    def conflict(self) -> tuple[str, ...]:
        return diagnosis.conflict(self.solver, self.linear_model.region)

    def unbounded_variable(self, key: int) -> str | None:
        return diagnosis.unbounded_variable(self.solver, self.formulation, key)

    def minimise(
        self,
        weights: Array,
        limits: Array | None = None,
        *,
        near: Point | None = None,
        cuts: Sequence[Cut] = (),
    ) -> Found:
        request = Request(weights, self.space.anywhere if limits is None else limits, near, cuts)
        found = self._solve(request)
        is_fine = self.linear_keys.most_steps > _FINE
        for key in np.flatnonzero(is_fine & (weights > 0)).tolist():
            found = self._to_the_last_step(request, found, key)
        return found

    def _to_the_last_step(self, request: Request, found: Found, key: int) -> Found:
        """A solver may stop a few steps short on a fine key, so it must show that none is left."""
        space, weights = self.space, request.weights
        while point := found.proven:
            no_worse = np.minimum(space.at_most(point.keys), request.limits)
            held = np.where(weights != 0, no_worse, request.limits)
            one_step_better = space.limits(space.below(point.keys), [key], held)
            better = self._solve(Request(weights, one_step_better, None, request.cuts), denied=True)
            if better.status == "infeasible":
                break
            if not better.proven:
                doubt = float(np.abs(weights) @ space.size(point.keys)) / _FINE
                floor = -math.inf if better.point else found.bound - doubt
                return Found("unknown", better.point or point, floor)
            found = better
        return found

    def _solve(self, request: Request, denied: bool = False) -> Found:
        """One solve, and a second of another kind unless the first is a proof beyond doubt.

        `denied` says that an earlier solve has already found no plan within the limits.
        """
        if (request.limits[self.space.is_constant] < 0).any():
            return Found("infeasible")
        program, scale = self.formulation.program(request)

        answer = self.solver.solve(program, self.linear_keys.integrality)
        first = self._rechecked(request, answer, program.cost / scale, scale)
        if first.proven and not self._always_asks_twice:
            return first
        if first.status == "infeasible" and denied:
            return first

        forgiving = self.formulation.forgiving(program, request.near)
        answer = self.solver.solve(forgiving, _STRICTEST_INTEGRALITY, presolve=False)
        second = self._rechecked(request, answer, program.cost / scale, scale)
        return self._reconciled(request, first, second, denied)

    def _reconciled(self, request: Request, first: Found, second: Found, denied: bool) -> Found:
        """What two solves of one request prove together."""
        if first.proven:
            if second.point is None or not self._beats(request, second.point, first.bound):
                return first
            return second if second.proven else Found("unknown", second.point)
        if second.proven:
            return second
        # One denial is not enough: presolve alone has been known to be wrong.
        denied_before = first.status == "infeasible" or (denied and first.point is None)
        if second.status == "infeasible" and denied_before:
            return second
        return Found("unknown", second.point or first.point, max(first.bound, second.bound))

    def _beats(self, request: Request, point: Point, value: float) -> bool:
        return bool(request.weights @ point.keys < value - self._slack(request, point))

    def _slack(self, request: Request, point: Point) -> float:
        """A difference in the weighted sum that counts as none."""
        return float(np.abs(request.weights) @ self.space.margin(point.keys)) / 2

    def _rechecked(self, request: Request, answer: Answer, cost: Array, scale: float) -> Found:
        """As much of a solver's answer as the model itself bears out."""
        if answer.status == "infeasible":
            return Found("infeasible" if request.near is None else "unknown")
        point = None if answer.x is None else self._feasible_point(answer.x, request.limits)
        if point is None or answer.x is None or answer.status != "optimal":
            return Found("unknown", point, answer.bound / scale)
        value = float(request.weights @ point.keys)
        promised = float(cost @ answer.x)
        known = math.inf if request.near is None else float(request.weights @ request.near.keys)
        if value > min(promised, known) + self._slack(request, point):
            return Found("unknown", point)
        return Found("optimal", point, value)

    def _feasible_point(self, raw: Array, limits: Array) -> Point | None:
        """The solver's plan made whole, if that is feasible and within the limits."""
        model = self.linear_model
        region = model.region
        x = region.tidy(raw[None, : region.size] * region.units)
        keys = self.keys(x)[0]
        within = (keys <= limits + self.space.overshoot(keys)).all()
        feasible = not model.excess(x, self.question.tolerances)[1].any()
        return Point(x[0], keys) if feasible and within else None
