"""How far uncertain numbers can push a sum, when only so many of them are off at once."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.quantities import Quantities, widened


@dataclass(frozen=True, eq=False)
class Margins:
    """A margin for each of `count` owners: the sum of the `budget` largest pushes of its numbers.

    A number pushes by `rise` for each unit of positive exposure, and by `fall` for each unit of
    negative. A fraction of a budget takes that share of one more number. This is the protection
    function of Bertsimas and Sim (2004).
    """

    quantities: Quantities
    rise: Array
    fall: Array
    count: int
    budget: float = math.inf

    def moved(self, places: Array, count: int) -> "Margins":
        """The same margins among `count` owners, where owner `i` has become `places[i]`."""
        quantities = replace(self.quantities, owner=places[self.quantities.owner])
        return replace(self, quantities=quantities, count=count)

    def for_variables(self, size: int) -> "Margins":
        """The same margins for a model with more variables."""
        quantities = replace(self.quantities, matrix=widened(self.quantities.matrix, size))
        return replace(self, quantities=quantities)

    def at(self, x: Array) -> Array:
        """The margins, with a row for each plan."""
        exposures = self.quantities.exposures(x)
        pushes = self._deviations(exposures) * exposures
        return np.asarray((self._members @ pushes.T).T)

    def tangents(self, plan: Array) -> tuple[Any, Array]:
        """The coefficients and constants of linear floors that touch the margins at one plan."""
        deviations = self._deviations(self.quantities.exposures(plan[None]))[0]
        return self.quantities.totals(deviations, self.count)

    @cached_property
    def magnitudes(self) -> Any:
        """The most that a unit of each variable adds to each margin."""
        sizes = replace(self.quantities, matrix=abs(self.quantities.matrix))
        return sizes.totals(np.maximum(self.rise, self.fall), self.count)[0]

    def _deviations(self, exposures: Array) -> Array:
        """How far each number is off in each plan's worst case."""
        deviations = np.where(exposures >= 0, self.rise, -self.fall)
        if self.budget == math.inf:
            return deviations
        owners = np.broadcast_to(self.quantities.owner, exposures.shape)
        largest_first = np.lexsort((-deviations * exposures, owners))
        shares = np.empty(exposures.shape)
        np.put_along_axis(shares, largest_first, self._shares_by_rank[None], axis=1)
        return np.asarray(deviations * shares)

    @cached_property
    def _shares_by_rank(self) -> Array:
        owners = np.sort(self.quantities.owner)
        ranks = np.arange(len(owners)) - np.searchsorted(owners, owners)
        return np.asarray(np.clip(self.budget - ranks, 0.0, 1.0))

    @cached_property
    def _members(self) -> Any:
        size = len(self.quantities)
        places = self.quantities.owner, np.arange(size)
        return sparse.csr_array((np.ones(size), places), (self.count, size))
