"""Choosing integers by outer approximation, with slacks (Viswanathan and Grossmann, 1990).

The cuts come from finite differences alone, so they guide the search and prove nothing.
"""

import numpy as np
from scipy import sparse

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.highs import new_highs
from deap_fuzzy.search.methods.sqp import Landscape, Point
from deap_fuzzy.search.slopes import free_columns

# A cut of a function that is not convex may be wrong, so it can be broken, at this price.
_SLACK_PRICE = 1e3
_NEGLIGIBLE = 1e-7  # a share of a cut's largest coefficient that is the error of a difference
# Limits on nodes, and never on time, keep a run repeatable. Heuristics only slow such small work.
_OPTIONS = {
    "output_flag": False,
    "mip_max_nodes": 200,
    "mip_rel_gap": 1e-4,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
}


class Cuts:
    """The linearisations of the cost and the constraints at the points that were added."""

    def __init__(self, landscape: Landscape) -> None:
        self._landscape, encoding = landscape, landscape.encoding
        self._columns = np.append(free_columns(encoding, integer=True), landscape.reals)
        self._is_integer = encoding.integer[self._columns]
        self._low = encoding.low[self._columns]
        span = encoding.up[self._columns] - self._low
        self._units = np.where(self._is_integer, 1.0, span)
        self._ends = span / self._units
        self._slopes: list[Array] = []
        self._constants: list[Array] = []
        self._visited: list[Array] = []

    def add(self, point: Point) -> None:
        slopes = self._landscape.slopes(point, self._columns) * self._units
        self._visited.append(self._place(point))
        self._slopes.append(slopes)
        self._constants.append(point.values - slopes @ self._visited[-1])

    def best_near(self, centre: Point, reach: float) -> Array | None:
        """The plan that the cuts favour, with new integers, within a share of each range."""
        here = self._place(centre)
        radius = np.where(self._is_integer, np.ceil(reach * self._ends), reach)
        if self._is_binary:
            radius[:] = 1.0
        low, up = np.maximum(here - radius, 0.0), np.minimum(here + radius, self._ends)
        place = self._solved(low, up)
        if place is None:
            return None
        place = np.where(self._is_integer, np.rint(place), place)
        if any((place == earlier)[self._is_integer].all() for earlier in self._visited):
            return None
        x = centre.x.copy()
        x[self._columns] = self._low + place * self._units
        return np.asarray(self._landscape.encoding.repair(x[None])[0])

    @property
    def _is_binary(self) -> bool:
        return bool((self._ends[self._is_integer] == 1).all())

    def _place(self, point: Point) -> Array:
        return np.asarray((point.x[self._columns] - self._low) / self._units)

    def _rows(self) -> tuple[Array, Array, int]:
        """Rows `a @ place + b <= 0`, and how many of them, at the start, bound the cost."""
        slopes, constants = np.array(self._slopes), np.array(self._constants)
        affine = np.concatenate([slopes, constants[:, :, None]], axis=2)
        costs, is_equality = affine[:, 0].copy(), self._landscape.is_equality
        costs[:, -1] -= costs[0, -1]
        costs /= np.abs(costs[:, :-1]).max(axis=1).min() or 1.0
        # Two tangents of one curved equality would leave no room, so only the latest counts.
        equalities = affine[-1, 1:][is_equality]
        limits = [*affine[:, 1:][:, ~is_equality], equalities, -equalities]
        if self._is_binary:  # at least one binary must differ from each plan that was visited
            ones = np.array(self._visited) * self._is_integer
            signs = (2 * ones - 1) * self._is_integer
            limits.append(np.column_stack([signs, 1 - ones.sum(axis=1)]))
        rows = np.vstack(limits)
        largest = np.abs(rows[:, :-1]).max(axis=1, initial=0.0)
        rows = rows[largest > 0] / largest[largest > 0, None]
        rows[np.abs(rows) < _NEGLIGIBLE] = 0.0
        _, distinct = np.unique(rows.round(6), axis=0, return_index=True)
        rows = np.vstack([costs, rows[np.sort(distinct)]])
        return rows[:, :-1], rows[:, -1], len(costs)

    def _solved(self, low: Array, up: Array) -> Array | None:
        """The columns of the program are the place, the cost, and a slack for each limit."""
        import highspy

        slopes, constants, costs = self._rows()
        if not (np.isfinite(slopes).all() and np.isfinite(constants).all()):
            return None
        count, slacks = len(slopes), len(slopes) - costs
        relieved_by = np.maximum(np.arange(count) - costs + 1, 0)
        relief = sparse.coo_array((-np.ones(count), (np.arange(count), relieved_by)))
        matrix = sparse.hstack([sparse.coo_array(slopes), relief], format="csc")
        lp, kind = highspy.HighsLp(), highspy.HighsVarType
        lp.num_row_, lp.num_col_ = matrix.shape
        lp.col_cost_ = np.concatenate([np.zeros(len(low)), [1.0], np.full(slacks, _SLACK_PRICE)])
        lp.col_lower_ = np.concatenate([low, [-np.inf], np.zeros(slacks)])
        lp.col_upper_ = np.append(up, np.full(1 + slacks, np.inf))
        lp.row_lower_, lp.row_upper_ = np.full(count, -np.inf), -constants
        entries = lp.a_matrix_
        entries.start_, entries.index_, entries.value_ = matrix.indptr, matrix.indices, matrix.data
        whole = np.append(self._is_integer, np.zeros(1 + slacks, dtype=bool))
        lp.integrality_ = [kind.kInteger if each else kind.kContinuous for each in whole]
        highs = new_highs(_OPTIONS)
        if highs.passModel(lp) == highspy.HighsStatus.kError:
            return None
        highs.run()
        solution = highs.getSolution()
        return np.array(solution.col_value[: len(low)]) if solution.value_valid else None
