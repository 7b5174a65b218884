"""Linear expressions whose coefficients may be uncertain."""

from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Real
from typing import Any, NoReturn

from deap_fuzzy.aliases import Number
from deap_fuzzy.errors import InputError
from deap_fuzzy.numbers import Uncertain


def _is_number(value: object) -> bool:
    return isinstance(value, Real) or (isinstance(value, Uncertain) and not value.shape)


class Expression:
    """A sum of `factor * part`, flattened only when used, so a long `sum` takes linear time."""

    __slots__ = ("_parts",)

    def __init__(self, *parts: tuple[Number, Any]) -> None:
        self._parts = parts

    def flattened(self) -> Iterator[tuple["Variable | None", Number]]:
        """Each variable with a coefficient, and None with each constant."""
        pending: list[tuple[Number, Any]] = [(1.0, self)]
        while pending:
            factor, part = pending.pop()
            if isinstance(part, Variable):
                yield part, factor
            elif isinstance(part, Expression):
                pending += [(_product(factor, own), inner) for own, inner in reversed(part._parts)]
            else:
                yield None, _product(factor, part)

    def _plus(self, sign: float, other: Any) -> Any:
        if not (isinstance(other, Expression) or _is_number(other)):
            return NotImplemented
        return Expression((1.0, self), (sign, other))

    def __add__(self, other: Any) -> Any:
        return self._plus(1.0, other)

    def __sub__(self, other: Any) -> Any:
        return self._plus(-1.0, other)

    def __rsub__(self, other: Any) -> Any:
        return (-self)._plus(1.0, other)

    def __mul__(self, factor: Number) -> Any:
        if isinstance(factor, Expression):
            raise InputError("a product of variables is not linear; use a FunctionModel")
        return Expression((factor, self)) if _is_number(factor) else NotImplemented

    def __truediv__(self, divisor: Number) -> Any:
        return self * (divisor if isinstance(divisor, Expression) else 1 / divisor)

    def __neg__(self) -> "Expression":
        return Expression((-1.0, self))

    __radd__ = __add__
    __rmul__ = __mul__

    def __le__(self, other: Any) -> "Comparison":
        return Comparison(self - other, "<=")

    def __ge__(self, other: Any) -> "Comparison":
        return Comparison(self - other, ">=")

    def __eq__(self, other: Any) -> "Comparison":  # type: ignore[override]
        return Comparison(self - other, "=")

    def __hash__(self) -> int:
        return id(self)

    def __repr__(self) -> str:
        terms = (f"{n!r}*{v.name}" if v is not None else repr(n) for v, n in self.flattened())
        return " + ".join(terms)


def _product(left: Number, right: Number) -> Number:
    if isinstance(left, Uncertain) and isinstance(right, Uncertain):
        raise InputError(f"{left!r} times {right!r} has no straight sides, so it is not linear")
    if type(left) is float and left == 1:
        return right
    return left * right


class Variable(Expression):
    """One variable of a `LinearProblem`."""

    __slots__ = ("name", "problem")

    def __init__(self, name: str, problem: object) -> None:
        self.name = name
        self.problem = problem

    def __repr__(self) -> str:
        return self.name


@dataclass(frozen=True, eq=False)
class Comparison:
    """`difference <sense> 0`."""

    difference: Expression
    sense: str

    def __bool__(self) -> NoReturn:
        raise InputError("a constraint is not true or false; write a <= x <= b as two constraints")
