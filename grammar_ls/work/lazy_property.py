"""A property that is worked out once, however many threads ask for it."""

import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from grammar_ls.work.pausing import pause_point

_Value = TypeVar("_Value")


class lazy_property(Generic[_Value]):
    """`functools.cached_property` has one lock for all instances in Python 3.11, so that a paused search would
    block every other file. Later versions have none, so that two threads could number the symbols differently.
    """

    def __init__(self, compute: Callable[[Any], _Value]) -> None:
        self._compute = compute
        self._name = compute.__name__

    def __get__(self, instance: object, owner: type | None = None) -> _Value:
        pause_point()
        known = vars(instance)
        with known.setdefault(f"lock of {self._name}", threading.Lock()):
            if self._name not in known:
                known[self._name] = self._compute(instance)
        pause_point()
        value: _Value = known[self._name]
        return value
