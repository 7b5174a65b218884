"""Moving inside linear constraints, equalities included, with no knowledge of the model."""
