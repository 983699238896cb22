"""Two caches that the standard library lacks. Neither takes a lock."""

from collections import deque
from collections.abc import Callable
from operator import attrgetter
from typing import TYPE_CHECKING, Any, TypeVar, cast

__all__ = ["cached_by_attributes", "cached_property"]

_Frozen = TypeVar("_Frozen")
_Value = TypeVar("_Value")

if TYPE_CHECKING:
    from functools import cached_property  # noqa: TID251
else:

    class cached_property:
        """Computes an attribute on first use and keeps it, as `functools.cached_property` does.

        On Python 3.11 that one takes a single lock for all instances, so one visitor's slow result would
        hold up every other's. Here two threads that ask at once may both compute; they get the same object.
        """

        def __init__(self, compute: Callable[[Any], Any]) -> None:
            self._compute = compute
            self.__doc__ = compute.__doc__

        def __set_name__(self, owner: type, name: str) -> None:
            self._name = name

        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            return instance.__dict__.setdefault(self._name, self._compute(instance))


class _Reader:
    """Stands in for an object, and notes each attribute that is read."""

    def __init__(self, original: object) -> None:
        self._original = original
        self.read: dict[str, Any] = {}

    def __getattr__(self, name: str) -> Any:
        self.read[name] = getattr(self._original, name)
        return self.read[name]


def cached_by_attributes(
    function: Callable[[_Frozen], _Value], size: int = 16
) -> Callable[[_Frozen], _Value]:
    """Cache a function of one frozen object by only those of the object's attributes that it reads.

    The function must read at least one attribute, and must not keep the object.
    """
    recent: deque[tuple[Callable[[Any], Any], Any, _Value]] = deque(maxlen=size)

    def cached(argument: _Frozen) -> _Value:
        for read, values, result in recent.copy():  # another thread may add to it
            if read(argument) == values:
                return result
        reader = _Reader(argument)
        result = function(cast(_Frozen, reader))
        read = attrgetter(*reader.read)
        recent.appendleft((read, read(argument), result))
        return result

    return cached
