"""A bound on any model, from a linear relaxation that the user vouches for."""

from dataclasses import replace

import numpy as np

from deap_fuzzy.errors import InputError
from deap_fuzzy.verification.provers.base import Prover, Question
from deap_fuzzy.verification.provers.linear.prover import LinearProver


class RelaxationProver(LinearProver):
    """The linear prover, asked about the relaxation in the model's place."""

    bounds_only = True

    @classmethod
    def for_question(cls, question: Question) -> Prover | None:
        model = question.model
        relaxation = None if model.linear else question.relaxation or model.relaxation
        if relaxation is None:
            return None
        if not np.array_equal(np.sign(relaxation.weights), np.sign(model.weights)):
            raise InputError(
                "a relaxation needs the model's objectives, in the same order and directions"
            )
        return super().for_question(replace(question, model=relaxation))
