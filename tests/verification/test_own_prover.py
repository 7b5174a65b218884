"""A prover from outside the package gets verdicts and fronts with no other change."""

from itertools import product

import numpy as np
import pytest

from deap_fuzzy import FunctionModel
from deap_fuzzy.verification import Prover, exact, register_prover, verify
from deap_fuzzy.verification.provers import base
from deap_fuzzy.verification.provers.key_space import KeySpace


class Enumeration(Prover):
    """Tries every plan of a model with two whole objectives to minimise."""

    name = "enumeration"

    @classmethod
    def for_question(cls, question):
        no, yes = np.zeros(2, dtype=bool), np.ones(2, dtype=bool)
        space = KeySpace(((0,), (1,)), np.zeros(2), np.ones(2), yes, no, no, np.ones(2), 0.0)
        return cls(question, space) if question.model.name == "table" else None

    def keys(self, x):
        return np.column_stack(self.model.objective_values(x))

    def minimise(self, weights, limits=None, *, near=None, cuts=()):
        x = np.array(list(product(range(3), repeat=2)), dtype=float)
        keys = self.keys(x)
        allowed = (keys <= (np.inf if limits is None else limits)).all(axis=1)
        if not allowed.any():
            return base.Found("infeasible")
        best = np.where(allowed, keys @ weights, np.inf).argmin()
        return base.Found("optimal", base.Point(x[best], keys[best]), keys[best] @ weights)


@pytest.fixture
def model(monkeypatch):
    monkeypatch.setattr(base, "_PROVERS", list(base._PROVERS))
    register_prover(Enumeration)
    table = {0: (1, 9), 1: (4, 4), 2: (9, 1)}
    return FunctionModel(
        lambda x: np.add(table[x[0]], x[1]), (-1, -1), [(0, 2)] * 2, integer=True, name="table"
    )


def test_its_front(model):
    result = exact(model)
    assert result.exact.complete and result.x.tolist() == [[0, 0], [1, 0], [2, 0]]
    assert result.solver == "enumeration"


def test_its_verdicts(model):
    best, worse = verify(model, [[1, 0], [1, 1]]).verdicts
    assert (best.status, worse.status) == ("optimal", "dominated")
    assert worse.gap == pytest.approx(1 / 5 + 1 / 5)
