"""The feasible plans of a model, seen through an order's keys. Every answer here is rechecked."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.base import Tolerances
from deap_fuzzy.modelling.linear import LinearModel
from deap_fuzzy.modelling.rows import Rows
from deap_fuzzy.orders import Order
from deap_fuzzy.verification.solving.digits import LONG, separate_long
from deap_fuzzy.verification.solving.linear_keys import linear_keys
from deap_fuzzy.verification.solving.scaling import (
    are_delicate,
    common_step,
    loosened,
    scale_for,
    scaled_rows,
)
from deap_fuzzy.verification.solving.solver import Program, Solver, Status

_FINE = 1e7  # steps in a coefficient, beyond which a solver can miss one

Cut = tuple[Array, float]  # weights on the keys, and a limit on their sum


class Point(NamedTuple):
    """A feasible plan and its keys, which leave out the objectives' constants."""

    x: Array
    keys: Array


class Found(NamedTuple):
    """`point` may come with `unknown` too: it is then feasible, but not proven best."""

    status: Status
    point: Point | None = None
    bound: float = -math.inf

    @property
    def proven(self) -> Point | None:
        return self.point if self.status == "optimal" else None


class KeySpace:
    def __init__(
        self, model: LinearModel, order: Order, solver: Solver, tolerances: Tolerances
    ) -> None:
        self.model, self.order, self.solver, self.tolerances = model, order, solver, tolerances
        self.linear = linear = linear_keys(model, order)
        self.columns, self.constants, self.count = (
            linear.columns,
            linear.constants,
            len(linear.matrix),
        )
        self.firsts = [column[0] for column in self.columns]
        self.anywhere = np.full(self.count, np.inf)
        self.ideal = np.full(self.count, -np.inf)  # filled in for first keys as they are proven

        self.in_units = linear.matrix * linear.units  # the keys as the solver sees them
        sizes = np.abs(self.in_units)
        self.is_discrete = sizes[:, ~linear.integer].sum(axis=1) == 0
        self.is_constant = sizes.sum(axis=1) == 0
        steps = [
            common_step(row) if whole else 0.0
            for row, whole in zip(sizes, self.is_discrete, strict=True)
        ]
        self.steps = np.where(self.is_constant, 1.0, steps)
        self._least_size = np.where(
            self.is_constant, 1.0, sizes.min(axis=1, where=sizes > 0, initial=np.inf)
        )
        # A nearly whole value must not move any key by a step.
        levers = [
            row.sum() / step if step else 1e9 for row, step in zip(sizes, self.steps, strict=True)
        ]
        self._integrality = float(np.clip(0.1 / max(*levers, 1.0), 1e-9, 1e-7))
        most_steps = sizes.max(axis=1) / np.where(self.steps > 0, self.steps, np.inf)
        self._is_long, self._is_fine = most_steps > LONG, most_steps > _FINE
        short, self._long_rows = separate_long(model.rows, model.region)
        self._rows = scaled_rows(short, linear.units)
        has_integers = self._rows.involve(model.variables.integer)
        self._is_delicate = bool((has_integers & are_delicate(self._rows)).any())
        self.links = scaled_rows(linear.links, linear.units)

    def keys(self, x: Array) -> Array:
        """The keys of plans, one plan in each row."""
        return np.asarray(np.einsum("kn,pn->pk", self.linear.matrix, self.linear.extended(x)))

    def unit(self, *keys: int) -> Array:
        """Weights that pick out these keys."""
        weights = np.zeros(self.count)
        weights[list(keys)] = 1.0
        return weights

    def record_optimum(self, key: int, optimum: Point) -> None:
        """Small terms at the optimum show that small changes in this key matter."""
        self.ideal[key] = optimum.keys[key]
        terms = np.abs(self.linear.matrix[key]) @ np.abs(self.linear.extended(optimum.x[None])[0])
        if 1e-9 * self._least_size[key] < terms < self._least_size[key]:
            self._least_size[key] = terms

    def size(self, keys: Array, offsets: Array | float = 0.0) -> Array:
        """What a change in each key is relative to."""
        sizes = np.abs(np.array([keys, self.ideal]) + offsets)
        largest = sizes.max(axis=0, where=np.isfinite(sizes), initial=0.0)
        return np.asarray(np.maximum(largest, self._least_size))

    def margin(self, keys: Array) -> Array:
        """A difference in each key beyond which it is real."""
        size = self.size(keys)
        shown = np.minimum(size, self.size(keys, self.constants))  # a constant may cancel most
        margin = np.maximum(self.tolerances.optimality * shown, 1e-11 * size)
        return np.where(self.steps > 0, self.steps / 2, margin)

    def at_most(self, keys: Array) -> Array:
        """Limits that admit these keys and nothing worse."""
        steps = np.where(self.steps > 0, self.steps, 1.0)
        on_grid = steps * (np.floor(keys / steps + 1e-3) + 0.5)
        return np.where(self.steps > 0, on_grid, keys + 1e-13 * self.size(keys))

    def below(self, keys: Array) -> Array:
        """Limits that admit only what is really better than these keys."""
        steps = np.where(self.steps > 0, self.steps, 1.0)
        on_grid = steps * (np.ceil(keys / steps - 1e-3) - 0.5)
        return np.where(self.steps > 0, on_grid, keys - self.margin(keys))

    def limits(self, values: Array, keys: Sequence[int], others: Array | None = None) -> Array:
        """`values` for the given keys, and `others` (or no limit) for the rest."""
        limits = (self.anywhere if others is None else others).copy()
        limits[list(keys)] = np.minimum(values, limits)[list(keys)]
        return limits

    def minimise(
        self,
        weights: Array,
        limits: Array | None = None,
        *,
        near: Point | None = None,
        cuts: Sequence[Cut] = (),
    ) -> Found:
        """Minimise a weighted sum of keys, with each key at most its limit.

        `near` is a plan known to meet the limits. A solver that does not match it is not believed.
        """
        limits = self.anywhere if limits is None else limits
        found = self._solved(weights, limits, near, cuts)
        # A solver may stop a few steps short on a fine key, so it must then show that none is left.
        for key in np.flatnonzero(self._is_fine & (weights > 0)).tolist():
            while point := found.proven:
                held = np.where(weights != 0, np.minimum(self.at_most(point.keys), limits), limits)
                tighter = self.limits(self.below(point.keys), [key], held)
                better = self._solved(weights, tighter, None, cuts, denials=1)
                if better.status == "infeasible":
                    break
                if not better.proven:
                    doubt = float(np.abs(weights) @ self.size(point.keys)) / _FINE
                    floor = -math.inf if better.point else found.bound - doubt
                    return Found("unknown", better.point or point, floor)
                found = better
        return found

    def _solved(
        self,
        weights: Array,
        limits: Array,
        near: Point | None,
        cuts: Sequence[Cut],
        denials: int = 0,
    ) -> Found:
        """`denials` is how often the solver has already said that no plan meets the limits."""
        if (limits[self.is_constant] < 0).any():
            return Found("infeasible")
        margins = self.margin(
            np.where(np.isfinite(limits), limits, 0.0) if near is None else near.keys
        )
        resolution = float((np.abs(weights) * margins)[weights != 0].min(initial=np.inf))
        linear = self.linear
        cost = weights @ self.in_units
        cost[np.abs(cost) <= 1e-14 * (np.abs(weights) @ np.abs(self.in_units))] = 0.0
        # Only branch and bound ignores small gains; the simplex method fails on large costs.
        scale = scale_for(cost, resolution if linear.integer.any() else 0.0)
        rows = (self._rows, self.links, self._key_rows(limits, margins, cuts))
        long_keys = self._long_key_rows(limits)
        bounds = linear.lower / linear.units, linear.upper / linear.units
        program = Program(cost * scale, *bounds, linear.integer, rows, self._long_rows + long_keys)

        best = Found("unknown")
        for careful in (False, True):
            if careful:
                program = replace(
                    program,
                    rows=(self._around(loosened(self._rows), near), *rows[1:]),
                    long_rows=(*(self._around(r, near) for r in self._long_rows), *long_keys),
                )
            answer = self.solver.solve(
                program, 1e-10 if careful else self._integrality, not careful
            )
            denials += answer.status == "infeasible"
            # One denial is not enough: presolve alone has been known to be wrong.
            if denials == 2 and near is None and best.point is None:
                return Found("infeasible")
            point = self._rechecked(answer.x, limits)
            value, slack, proven = math.inf, 0.0, False
            if point is not None and answer.x is not None:
                value = float(weights @ point.keys)
                slack = float(np.abs(weights) @ self.margin(point.keys)) / 2
                rival = math.inf if near is None else weights @ near.keys
                proven = answer.status == "optimal" and value <= min(cost @ answer.x, rival) + slack
            if best.proven and not (point and value < best.bound - slack):
                break  # the second opinion found nothing better
            floor = -math.inf if best.proven else max(best.bound, answer.bound / scale)
            best = (
                Found("optimal", point, value)
                if proven
                else Found("unknown", point or best.point, floor)
            )
            if proven and not self._is_delicate:
                break
        return best

    def _key_rows(self, limits: Array, margins: Array, cuts: Sequence[Cut]) -> Rows:
        limited = np.flatnonzero(np.isfinite(limits) & ~self.is_constant & ~self._is_long).tolist()
        cuts = [*((self.unit(key), limits[key]) for key in limited), *cuts]
        matrix = np.array([weights @ self.in_units for weights, _ in cuts]).reshape(
            len(cuts), len(self.linear.lower)
        )
        scales = np.array(
            [
                scale_for(row, 1e2 * float(w @ margins))
                for row, (w, _) in zip(matrix, cuts, strict=True)
            ]
        )
        upper = scales * [limit for _, limit in cuts]
        return Rows(
            ("",) * len(cuts),
            sparse.csr_array(matrix * scales[:, None]),
            np.full(len(cuts), -np.inf),
            upper,
        )

    def _long_key_rows(self, limits: Array) -> tuple[Rows, ...]:
        keys = np.flatnonzero(np.isfinite(limits) & self._is_long)
        if len(keys) == 0:
            return ()
        matrix = sparse.csr_array(np.rint(self.in_units[keys] / self.steps[keys, None]))
        most = np.floor(limits[keys] / self.steps[keys])
        return (Rows(("",) * len(keys), matrix, np.full(len(keys), -np.inf), most),)

    def _around(self, rows: Rows, near: Point | None) -> Rows:
        """The rows, widened to admit a plan that meets them only within tolerance."""
        if near is None:
            return rows
        activity = rows.activity(near.x[None] / self.model.region.units)[0]
        return replace(
            rows, lower=np.minimum(rows.lower, activity), upper=np.maximum(rows.upper, activity)
        )

    def _rechecked(self, raw: Array | None, limits: Array) -> Point | None:
        """The solver's plan made whole, if that is feasible and within the limits."""
        if raw is None:
            return None
        region = self.model.region
        x = region.tidy(raw[None, : region.size] * region.units)
        keys = self.keys(x)[0]
        within = keys <= limits + np.where(self.steps > 0, 0.0, self.margin(keys) / 2)
        feasible = not self.model.excess(x, self.tolerances)[1].any()
        return Point(x[0], keys) if feasible and within.all() else None

    def improved(self, point: Point, keys: Sequence[int], held: Sequence[int]) -> Point | None:
        """The proven least sum of `keys` that leaves the `held` keys no worse."""
        keys = [key for key in keys if not self.is_constant[key]]
        if not keys:
            return point
        weights = self.unit(*keys) / self.size(point.keys)
        better = self.minimise(
            weights, self.limits(self.at_most(point.keys), held), near=point
        ).proven
        unchanged = better is not None and not (better.keys <= self.below(point.keys))[keys].any()
        return point if unchanged else better

    def levels(self) -> list[list[int]]:
        """The first keys, then the first tie-breaks, and so on."""
        depth = max(map(len, self.columns))
        return [
            [column[level] for column in self.columns if level < len(column)]
            for level in range(depth)
        ]

    def tie_broken(self, point: Point | None) -> Point | None:
        """A proven non-dominated plan, from one whose first keys are non-dominated."""
        held, *later = self.levels()
        for level in later:
            point = point and self.improved(point, level, held)
            held = [*held, *level]
        return point

    def efficient(self, point: Point | None, key: int) -> Point | None:
        """A proven non-dominated plan, from the least of one first key under limits on others."""
        others = [first for first in self.firsts if first != key]
        return self.tie_broken(point and self.improved(point, others, self.firsts))
