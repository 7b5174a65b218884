"""One graph for variables, parameters and traced functions."""
