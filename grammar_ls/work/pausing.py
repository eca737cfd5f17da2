"""Lets the server pause or stop a computation in another thread."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

_Item = TypeVar("_Item")


class _ThreadState(threading.local):
    pause: Callable[[], object] = tuple


_thread = _ThreadState()


class Interrupted(BaseException):
    """The result is no longer wanted. Like a cancellation, it passes through every handler of errors."""


@contextmanager
def pausing(pause: Callable[[], None]) -> Iterator[None]:
    """Have this thread's work call a function now and then, which may wait, or raise `Interrupted`."""
    outer, _thread.pause = _thread.pause, pause
    try:
        yield
    finally:
        _thread.pause = outer


def pause_point() -> None:
    _thread.pause()


class WithPauses(list[_Item]):
    """A list that makes each look at an item a point to pause at, for algorithms that know nothing of pausing."""

    def __getitem__(self, index: Any) -> Any:
        _thread.pause()
        return super().__getitem__(index)
