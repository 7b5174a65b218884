"""Exact fronts. Each module says which models it can complete."""
