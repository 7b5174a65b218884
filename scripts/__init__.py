"""The `deap-fuzzy` command."""
