"""What the `linear` search needs where the worst case differs from plan to plan."""

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array
from deap_fuzzy.feasibility.descent import descend
from deap_fuzzy.modelling.lifted_keys import LiftedObjective, corner_weights
from deap_fuzzy.modelling.lifting import Forms, Lifting
from deap_fuzzy.modelling.linear import LinearModel
from deap_fuzzy.modelling.objective import JointRange
from deap_fuzzy.orders import Order


class Piecewise:
    """Prices that hold near one plan, and descent among the extra variables of a lifting."""

    def __init__(self, model: LinearModel, order: Order) -> None:
        self.region, self.lifting = model.region, Lifting(model.region)
        self._columns: list[tuple[JointRange, Array]] = []  # each with its first key's weights
        self._forms: dict[int, Forms] = {}  # of the columns that are convex
        for index, weight in enumerate(model.weights):
            joint = model.joint_range(index)
            lifted = LiftedObjective(joint)
            for keys in corner_weights(order, weight):
                if lifted.is_convex(keys[0]):
                    self._forms[len(self._columns)] = lifted.forms(self.lifting, keys[:1])[0]
                self._columns.append((joint, keys[0]))
        self.lifted = self.lifting.lifted()

    def prices(self, plan: Array) -> Array:
        """The price of each variable on each column of the order, near this plan."""
        return np.array([weights @ joint.slopes(plan) for joint, weights in self._columns])

    def descend(self, rng: Generator, plan: Array, trade_off: Array, moves: int) -> Array:
        """The plans met on a walk that lowers a weighted sum of the columns."""
        size = self.region.size
        prices = np.pad(self.prices(plan), ((0, 0), (0, self.lifted.size - size)))
        for column, form in self._forms.items():
            prices[column] = self.lifting.total(form).toarray()[0, 1:]
        start = self.lifting.extended(plan[None])[0]
        met = descend(rng, start, trade_off @ prices, self.lifted, max(moves, self.lifted.size))
        return self.region.tidy(met[:, :size])
