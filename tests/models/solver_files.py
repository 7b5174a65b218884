"""What the tests of MPS and LP files share."""

import warnings

from deap_fuzzy import InputWarning, models
from deap_fuzzy.verification import exact


def loaded(folder, name, contents=None, warning=None, **keywords):
    """The model, which must come with exactly one warning that holds `warning`, or with none."""
    path = folder / name
    if contents is not None:
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        model = models.load(path, **keywords)
    said = [str(each.message) for each in caught if each.category is InputWarning]
    assert [warning is not None and warning in message for message in said] == (
        [True] if warning else []
    ), said
    return model


def optima(model):
    return {name: round(value, 6) for name, value in exact(model).exact.ideal.items()}


def optimum(model):
    (value,) = optima(model).values()
    return value


def bounds(model):
    variables = model.variables
    triples = zip(variables.lower, variables.upper, variables.integer, strict=True)
    return dict(zip(variables.names, triples, strict=True))


def rows(model):
    crisp = model.rows
    return list(zip(crisp.lower, crisp.matrix.toarray().tolist(), crisp.upper, strict=True))
