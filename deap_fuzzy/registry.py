"""Classes that can be chosen by name, the package's own and a user's alike."""

from typing import Generic, TypeVar

from deap_fuzzy.errors import InputError, unknown

Base = TypeVar("Base")


def is_built_in(cls: type) -> bool:
    return cls.__module__.startswith("deap_fuzzy.")


def name_of(cls: type) -> str:
    """The `name` that the class itself sets, or else its own. An inherited one would mislead."""
    return str(vars(cls).get("name") or cls.__name__)


class Registry(Generic[Base]):
    """Subclasses of `base`, by names in which case does not matter. `kind` is for messages."""

    def __init__(self, kind: str, base: type) -> None:
        self._kind, self._base = kind, base
        self._classes: dict[str, type[Base]] = {}

    @property
    def names(self) -> list[str]:
        return sorted(name_of(cls) for cls in self._classes.values())

    def __contains__(self, name: str) -> bool:
        return name.casefold() in self._classes

    def add(self, cls: type[Base]) -> None:
        self.require_valid(cls)
        self._classes[name_of(cls).casefold()] = cls

    def find(self, name: str) -> type[Base]:
        if name not in self:
            raise InputError(unknown(self._kind, name, self.names))
        return self._classes[name.casefold()]

    def require_valid(self, cls: type[Base]) -> None:
        """Refuse anything but a subclass of the base whose name is not another's."""
        if not (isinstance(cls, type) and issubclass(cls, self._base)):
            raise InputError(
                f"the {self._kind} must be a subclass of {self._base.__name__}, not {cls!r}"
            )
        holder = self._classes.get(name_of(cls).casefold(), cls)
        # A notebook cell or a model file that runs twice defines its class twice.
        redefined = holder.__qualname__ == cls.__qualname__ and not is_built_in(holder)
        if holder is not cls and not redefined:
            raise InputError(
                f"the {self._kind} name {name_of(cls)!r} is taken by "
                f"{holder.__module__}.{holder.__qualname__}; give the class another name"
            )
