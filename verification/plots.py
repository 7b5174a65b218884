"""The report's plots, for your own Matplotlib axes. Each takes a `Verification`."""

from deap_fuzzy.verification.reporting.plots import (
    plot_case,
    plot_constraints,
    plot_convergence,
    plot_front,
    plot_gap,
    plot_membership,
    plot_uncertainty,
)
from deap_fuzzy.verification.reporting.tornado import plot_tornado

__all__ = [
    "plot_case",
    "plot_constraints",
    "plot_convergence",
    "plot_front",
    "plot_gap",
    "plot_membership",
    "plot_tornado",
    "plot_uncertainty",
]
