"""The stand-ins for numbers and arrays that a traced function computes with."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NoReturn

import numpy as np

from deap_fuzzy.expressions import arithmetic
from deap_fuzzy.expressions.arithmetic import Nodes, Rule
from deap_fuzzy.expressions.branches import MOST_PATHS, Paths
from deap_fuzzy.expressions.stops import Untraceable
from deap_fuzzy.numbers.base import Uncertain, as_uncertain, from_points, points_of

_FEW = 3  # whole numbers that are worth a path for each combination, so that they can index


def _operator(ufunc: np.ufunc, reflected: bool = False) -> Callable[..., Any]:
    return lambda *operands: apply_ufunc(ufunc, *(operands[::-1] if reflected else operands))


class _Readings:
    """What can be read from an uncertain number, or from an array of them."""

    def _read(self, reading: Callable[[Uncertain], Any]) -> Any:
        return each(partial(_reading, reading), self)

    lo = property(lambda self: self._read(lambda number: number.lo))
    hi = property(lambda self: self._read(lambda number: number.hi))
    likely = mode = property(lambda self: self._read(lambda number: number.likely))
    centre = property(lambda self: self._read(lambda number: number.centre))
    radius = property(lambda self: self._read(lambda number: number.radius))

    def expected(self, rho: float = 0.5) -> Any:
        return self._read(lambda number: number.expected(rho))

    def cut(self, alpha: float) -> Any:
        return self._read(lambda number: number.cut(alpha))


class Symbol(_Readings):
    """One number, plain or uncertain, whose points are nodes of a graph."""

    shape, ndim, size = (), 0, 1

    def __init__(self, paths: Paths, nodes: Nodes) -> None:
        self.paths, self.nodes = paths, nodes

    __add__ = __radd__ = _operator(np.add)
    __mul__ = __rmul__ = _operator(np.multiply)
    __and__ = __rand__ = _operator(np.logical_and)
    __or__ = __ror__ = _operator(np.logical_or)
    __sub__, __rsub__ = _operator(np.subtract), _operator(np.subtract, True)
    __truediv__, __rtruediv__ = _operator(np.divide), _operator(np.divide, True)
    __floordiv__, __rfloordiv__ = _operator(np.floor_divide), _operator(np.floor_divide, True)
    __mod__, __rmod__ = _operator(np.remainder), _operator(np.remainder, True)
    __pow__, __rpow__ = _operator(np.power), _operator(np.power, True)
    __neg__, __pos__ = _operator(np.negative), _operator(np.positive)
    __abs__, __invert__ = _operator(np.absolute), _operator(np.logical_not)
    __floor__, __ceil__, __trunc__ = _operator(np.floor), _operator(np.ceil), _operator(np.trunc)
    __lt__, __le__ = _operator(np.less), _operator(np.less_equal)
    __gt__, __ge__ = _operator(np.greater), _operator(np.greater_equal)
    __eq__, __ne__ = _operator(np.equal), _operator(np.not_equal)
    item = copy = sum = _operator(np.positive)

    def __getattr__(self, name: str) -> Any:
        """NumPy calls `exp`, `sqrt` and the like by name on the items of a list."""
        if isinstance(getattr(np, name, None), np.ufunc):
            return partial(apply_ufunc, getattr(np, name), self)
        raise AttributeError(f"a number has no attribute {name!r}")

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any, **options: Any) -> Any:
        return _ufunc_call(ufunc, method, operands, options)

    def __round__(self, digits: int | None = None) -> Any:
        scale = 10.0 ** (digits or 0)
        return apply_ufunc(np.rint, self * scale) / scale

    def __bool__(self) -> bool:
        return self.paths.decide(arithmetic.truth(self.paths.graph, self.nodes)[0])

    def __int__(self) -> int:
        """Each whole value is a path of its own."""
        whole = apply_ufunc(np.trunc, self)
        low, high = self.paths.graph.ranges[whole.nodes[0]]
        if not high - low < MOST_PATHS:
            raise Untraceable("it needs a Python int of many possible values", "use np.floor")
        return next((n for n in range(int(low), int(high)) if whole <= n), int(high))

    __index__ = __int__

    def __float__(self) -> NoReturn:
        raise Untraceable("it needs a plain float", "use NumPy's arithmetic and functions there")

    def __hash__(self) -> NoReturn:
        raise Untraceable(
            "it uses a value as a key of a dict, a set or a cache",
            "write int(...) around a whole number that is a key",
        )

    def __format__(self, spec: str = "") -> str:
        return "<symbol>"

    __repr__ = __format__

    def __deepcopy__(self, memo: object) -> "Symbol":
        return self


class SymbolArray(_Readings, np.ndarray):
    """An array of symbols and numbers. NumPy moves its items about; we compute with them."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any, **options: Any) -> Any:
        return _ufunc_call(ufunc, method, operands, options)

    def astype(self, dtype: Any, *_: Any, **__: Any) -> Any:
        kind = np.dtype(dtype).kind
        if kind == "b":
            return self != 0
        if kind not in "iu":
            return self.copy()
        if self.size > _FEW:
            return np.trunc(self)
        return np.array([int(item) for item in self.flat], dtype).reshape(self.shape)

    def round(self, decimals: int = 0, out: None = None) -> Any:  # type: ignore[override]
        return np.rint(self * 10.0**decimals) / 10.0**decimals

    def __getitem__(self, index: Any) -> Any:
        return super().__getitem__(_concrete(index))

    def __setitem__(self, index: Any, value: Any) -> None:
        super().__setitem__(_concrete(index), as_items(value) if np.ndim(value) else value)


def symbols_in(value: Any) -> Iterator[Symbol]:
    if isinstance(value, Symbol):
        yield value
    elif isinstance(value, list | tuple):
        for item in value:
            yield from symbols_in(item)
    elif isinstance(value, np.ndarray) and value.dtype == object:
        yield from symbols_in(list(np.asarray(value).flat))


def is_symbolic(value: Any) -> bool:
    return next(symbols_in(value), None) is not None


def as_items(value: Any) -> Any:
    """A plain array of objects, with an uncertain array taken apart into single numbers."""
    if isinstance(value, np.ndarray):
        return np.asarray(value).astype(object, copy=False)
    if isinstance(value, list | tuple) or (isinstance(value, Uncertain) and value.shape):
        return np.stack([as_items(part) for part in value]) if len(value) else np.zeros(0, object)
    single = np.empty((), object)
    single[()] = value
    return single


def wrapped(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype == object:
        return value.view(SymbolArray) if value.ndim else value[()]
    return value


def as_numbers(value: Any) -> Any:
    """An array of ours that holds no symbol, as the array that the function would have had."""
    if not isinstance(value, SymbolArray) or is_symbolic(value):
        return value
    return from_points(points_of(np.asarray(value))) if value.size else np.zeros(value.shape)


def nodes_of(paths: Paths, value: Any) -> Nodes:
    if isinstance(value, Symbol):
        return value.nodes
    points = points_of(value).ravel().tolist()
    if any(map(np.isnan, points)):
        raise Untraceable("it computes with NaN")
    return tuple(map(paths.graph.constant, points))


def each(rule: Rule, *operands: Any) -> Any:
    """Apply a rule to operands item by item, broadcast as NumPy does."""
    paths = next(symbols_in(operands)).paths

    def one(*items: Any) -> Symbol:
        return Symbol(paths, rule(paths.graph, *(nodes_of(paths, item) for item in items)))

    if all(isinstance(operand, Symbol | float | int) for operand in operands):
        return one(*operands)
    return wrapped(np.frompyfunc(one, len(operands), 1)(*map(as_items, operands)))


def apply_ufunc(ufunc: np.ufunc, *operands: Any) -> Any:
    if not is_symbolic(operands):
        return ufunc(*map(as_numbers, operands))
    if ufunc is np.matmul:
        return wrapped(np.matmul(*map(as_items, operands)))
    if ufunc not in arithmetic.RULES:
        raise Untraceable(f"{ufunc.__name__} is not covered", "write it with exp, log and powers")
    return each(arithmetic.RULES[ufunc], *operands)


def _ufunc_call(ufunc: np.ufunc, method: str, operands: Any, options: dict[str, Any]) -> Any:
    (out,) = options.pop("out", (None,))
    for harmless in ("dtype", "casting", "subok"):
        options.pop(harmless, None)
    if options.get("where", True) is not True:
        raise Untraceable("where= is not covered", "use np.where")
    if method == "__call__":
        result = apply_ufunc(ufunc, *operands)
    else:
        pairwise = np.frompyfunc(partial(apply_ufunc, ufunc), 2, 1, identity=ufunc.identity)
        result = wrapped(getattr(pairwise, method)(*map(as_items, operands), **options))
    if out is None:
        return result
    out[...] = result
    return out


def _reading(reading: Callable[[Uncertain], Any], graph: Any, nodes: Nodes) -> Nodes:
    def points_read(points: Any) -> Any:
        return points_of(reading(as_uncertain(from_points(points))))

    weights = arithmetic.linear_weights(points_read, len(nodes))
    return tuple(arithmetic.combined(graph, nodes, row) for row in weights)


def _concrete(index: Any) -> Any:
    """A mask of conditions as one of true and false, with a path for each combination."""
    if isinstance(index, SymbolArray):
        return np.array([bool(item) for item in index.flat]).reshape(index.shape)
    return tuple(map(_concrete, index)) if isinstance(index, tuple) else index
