"""Which parameters a function names."""

import inspect
from collections.abc import Callable, Collection, Iterable

from deap_fuzzy.errors import InputError, listing

_Argument = inspect.Parameter
_POSITIONAL = (_Argument.POSITIONAL_ONLY, _Argument.POSITIONAL_OR_KEYWORD)
_BY_KEYWORD = (_Argument.POSITIONAL_OR_KEYWORD, _Argument.KEYWORD_ONLY)


def _arguments(function: Callable[..., object], takes_plan: bool, unwrap: bool) -> list[_Argument]:
    try:
        arguments = list(inspect.signature(function, follow_wrapped=unwrap).parameters.values())
    except (TypeError, ValueError):  # some compiled functions have no signature
        return []
    if takes_plan and arguments and arguments[0].kind in _POSITIONAL:
        return arguments[1:]
    return arguments


def named_by(
    function: Callable[..., object], given: Collection[str], takes_plan: bool = True
) -> tuple[str, ...]:
    """The given names that the function takes as keywords. With `**keywords` it takes them all."""
    if not given:
        return ()
    arguments = _arguments(function, takes_plan, unwrap=True)
    if any(argument.kind is _Argument.VAR_KEYWORD for argument in arguments):
        return tuple(given)
    keywords = {argument.name for argument in arguments if argument.kind in _BY_KEYWORD}
    return tuple(name for name in given if name in keywords)


def require_given(
    function: Callable[..., object], label: str, given: Collection[str], takes_plan: bool = True
) -> None:
    """Refuse a function that needs an argument for which there is no parameter."""
    # Without parameters, a decorator may well be what supplies the other arguments.
    for argument in _arguments(function, takes_plan, unwrap=bool(given)):
        if argument.default is not _Argument.empty:
            continue
        if argument.kind is _Argument.POSITIONAL_ONLY:
            raise InputError(
                f"{label} takes {argument.name!r} only by position, but parameters are passed by "
                "name; wrap it in a lambda"
            )
        if argument.kind in _BY_KEYWORD and argument.name not in given:
            others = f"the parameters are {listing(given)}" if given else "there are no parameters"
            raise InputError(f"{label} names {argument.name!r}, which is not given; {others}")


def require_named(given: Iterable[tuple[str, object]], named: Collection[str]) -> None:
    """Refuse a parameter that no function takes, which is usually a misspelling."""
    for name, value in given:
        if name not in named:
            raise InputError(
                f"no function names the parameter {name!r} = {value!r}; "
                f"add an argument called {name}, or leave the parameter out"
            )
