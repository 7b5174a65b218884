"""Sending functions, models and individuals to another process."""

import hashlib
import io
import marshal
import pickle
from types import CodeType
from typing import Any

import cloudpickle
from deap import creator

from deap_fuzzy.errors import InputError

_OPENED_LIMIT = 4
_opened: dict[bytes, "Parcel"] = {}


def _creator_class(name: str, base: type, attributes: dict[str, Any]) -> Any:
    """The class of this name that the process has already, if it is the same one.

    DEAP's own unpickling makes a new class every time, and overwrites `creator.<name>` with it.
    """
    known = getattr(creator, name, None)
    if known is not None and repr(known.reduce_args) == repr((name, base, attributes)):
        return known
    return creator.meta_create(name, base, attributes)


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, creator.MetaCreator):
            return _creator_class, obj.reduce_args
        if isinstance(obj, CodeType):  # cloudpickle drops the file name, which a traceback needs
            return marshal.loads, (marshal.dumps(obj),)
        return super().reducer_override(obj)


def dumps(value: Any) -> bytes:
    """Pickle a value, lambdas and functions of the main script included."""
    buffer = io.BytesIO()
    try:
        _Pickler(buffer).dump(value)
    except (pickle.PicklingError, TypeError, AttributeError) as error:
        raise InputError(
            f"the work cannot be sent to a worker: {error}. Create that object inside the "
            "function, or in a module that the function imports"
        ) from None
    return buffer.getvalue()


class Parcel:
    """A value that many tasks share. It is pickled once, and unpickled once in each process."""

    def __init__(self, value: Any = None, data: bytes | None = None) -> None:
        self._value, self._data = value, data

    @property
    def value(self) -> Any:
        """Opened on first use, so that a failure belongs to the task and not to the transport."""
        if self._value is None and self._data is not None:
            self._value = pickle.loads(self._data)
        return self._value

    def __reduce__(self) -> tuple[Any, ...]:
        if self._data is None:
            self._data = dumps(self._value)
        return _received, (self._data,)


def _received(data: bytes) -> Parcel:
    key = hashlib.blake2b(data).digest()
    if key not in _opened:
        if len(_opened) >= _OPENED_LIMIT:
            del _opened[next(iter(_opened))]
        _opened[key] = Parcel(data=data)
    return _opened[key]
