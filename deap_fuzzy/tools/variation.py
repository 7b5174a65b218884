"""Crossovers and mutations for lists, `array.array` and NumPy individuals. They work in place."""

from collections.abc import Callable, Sequence
from functools import partial, wraps
from inspect import signature
from typing import Any, TypeVar, cast

import numpy as np
from deap import tools as deap_tools

from deap_fuzzy.aliases import Individual, Real
from deap_fuzzy.arrays import crossover, mutation
from deap_fuzzy.errors import InputError
from deap_fuzzy.randomness import generator
from deap_fuzzy.tools.individuals import genes_of, set_genes

Pair = tuple[Individual, Individual]
Operator = TypeVar("Operator", bound=Callable[..., Any])

# By identity, not by attribute: a decorator copies attributes, and must not be bypassed.
_KERNELS: dict[Callable[..., Any], Callable[..., Any]] = {}


def _exchange(kernel: Callable[..., Any], *groups: Sequence[Individual]) -> None:
    """Run a crossover that only moves genes, so that they may be of any type."""
    lengths = {len(individual) for group in groups for individual in group}
    if len(lengths) > 1:
        raise InputError(f"this operator needs individuals of equal length, not {sorted(lengths)}")
    stays = np.zeros((len(groups[0]), lengths.pop()), dtype=bool)
    moves, _ = kernel(generator(), stays, ~stays)
    for one, other, moved in zip(*groups, moves, strict=True):
        if isinstance(one, np.ndarray):
            one[moved], other[moved] = np.asarray(other)[moved], np.asarray(one)[moved]
            continue
        for place in np.flatnonzero(moved).tolist():
            one[place], other[place] = other[place], one[place]


def _apply(kernel: Callable[..., Any], *groups: Sequence[Individual], **options: Any) -> None:
    """Run an array operator on groups of individuals, and write the results back."""
    if kernel in (crossover.one_point, crossover.scattered):
        _exchange(kernel, *groups)
        return
    arrays = {
        name: np.array(value) if isinstance(value, list | tuple) else value
        for name, value in options.items()
    }
    parents = list(map(genes_of, groups))
    width = parents[0].shape[1]
    for name, value in [*arrays.items(), *(("the other parent", p[0]) for p in parents[1:])]:
        if np.shape(value) not in ((), (width,)):
            raise InputError(f"{name} has {np.size(value)} values for individuals of {width} genes")
    made = kernel(generator(), *parents, **arrays)
    for group, genes in zip(groups, made if len(groups) > 1 else [made], strict=True):
        set_genes(group, genes)


def from_arrays(kernel: Callable[..., Any], arity: int) -> Callable[[Operator], Operator]:
    """Make the decorated signature into the toolbox form of an array operator."""

    def define(declared: Operator) -> Operator:
        parameters = signature(declared)

        @wraps(declared)
        def operator(*arguments: Any, **keywords: Any) -> tuple[Individual, ...]:
            options = dict(parameters.bind(*arguments, **keywords).arguments)
            individuals = tuple(options.pop(name) for name in list(options)[:arity])
            _apply(kernel, *([individual] for individual in individuals), **options)
            return individuals

        _KERNELS[operator] = kernel
        return cast(Operator, operator)

    return define


def apply_to_all(
    operator: Callable[..., Any], *groups: Sequence[Individual], **options: Any
) -> list[Sequence[Individual]]:
    """Apply any registered operator along the groups; one of ours runs once, on arrays."""
    if not groups[0]:
        return list(groups)
    if isinstance(operator, partial) and operator.func in _KERNELS and not operator.args:
        _apply(_KERNELS[operator.func], *groups, **(operator.keywords | options))
        return list(groups)
    made = [operator(*individuals, **options) for individuals in zip(*groups, strict=True)]
    return list(zip(*made, strict=True))


@from_arrays(crossover.intermediate_integer, 2)
def cxIntermediateInteger(ind1: Individual, ind2: Individual, integer: Real = True) -> Any:
    """The tea paper's crossover: the genes move toward each other by a random whole step."""


@from_arrays(crossover.intermediate, 2)
def cxIntermediate(ind1: Individual, ind2: Individual, ratio: float = 1.0) -> Any:
    """Each gene moves toward the other parent's by its own random share, up to `ratio`."""


@from_arrays(crossover.arithmetic, 2)
def cxArithmetic(ind1: Individual, ind2: Individual) -> Any:
    """Weighted means of the parents, which meet any linear constraint that both parents meet."""


@from_arrays(crossover.scattered, 2)
def cxScattered(ind1: Individual, ind2: Individual) -> Any:
    """Each gene comes from either parent with equal chance."""


@from_arrays(crossover.one_point, 2)
def cxSimple(ind1: Individual, ind2: Individual) -> Any:
    """The biodiesel paper's one-point crossover."""


@from_arrays(crossover.simulated_binary, 2)
def cxSimulatedBinaryClipped(
    ind1: Individual, ind2: Individual, eta: float, low: Real, up: Real
) -> Any:
    """Simulated binary crossover that puts a child past a bound on the bound."""


@from_arrays(mutation.one_neighbourhood, 1)
def mutOneNeighbourhood(
    individual: Individual, low: Real, up: Real, indpb: float | None = None, integer: Real = True
) -> Any:
    """The tea paper's: ±1 on one gene (or on each with chance `indpb`), inward at a bound."""


@from_arrays(mutation.uniform_reset, 1)
def mutUniformReset(
    individual: Individual, low: Real, up: Real, indpb: float | None = None, integer: Real = False
) -> Any:
    """One gene (or each with chance `indpb`) takes any value between its bounds."""


@from_arrays(mutation.polynomial, 1)
def mutPolynomialClipped(
    individual: Individual, eta: float, low: Real, up: Real, indpb: float
) -> Any:
    """Polynomial mutation that puts a mutant past a bound on the bound."""


@from_arrays(mutation.directional, 1)
def mutDirectional(individual: Individual, low: Real, up: Real, step: float = 1.0) -> Any:
    """A move in a random direction, by up to `step` times the range, inside the bounds."""


def _on_copies(operator: Callable[..., Pair], ind1: Individual, ind2: Individual) -> Pair:
    # Slices of NumPy individuals are views, so DEAP's swap would give both the same genes.
    if not isinstance(ind1, np.ndarray):
        return operator(ind1, ind2)
    ind1[:], ind2[:] = operator(ind1.tolist(), ind2.tolist())
    return ind1, ind2


def cxOnePoint(ind1: Individual, ind2: Individual) -> Pair:
    """DEAP's, made safe for NumPy individuals."""
    return _on_copies(deap_tools.cxOnePoint, ind1, ind2)


def cxTwoPoint(ind1: Individual, ind2: Individual) -> Pair:
    """DEAP's, made safe for NumPy individuals."""
    return _on_copies(deap_tools.cxTwoPoint, ind1, ind2)
