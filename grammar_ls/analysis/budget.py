"""Searches are limited in steps rather than seconds, so that a file always gives the same answer."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_STEPS_BETWEEN_PAUSES = 200
_thread = threading.local()


class OutOfBudget(Exception):
    pass


class Interrupted(BaseException):
    """The result is no longer wanted. Like a cancellation, it passes through every handler of errors."""


@contextmanager
def pausing(pause: Callable[[], None]) -> Iterator[None]:
    """Have this thread's searches call a function now and then, which may wait, or raise `Interrupted`."""
    _thread.pause = pause
    try:
        yield
    finally:
        del _thread.pause


class Budget:
    def __init__(self, steps: int) -> None:
        self.left = steps
        self._next_pause = steps

    def spend(self, steps: int = 1) -> None:
        self.left -= steps
        if self.left < self._next_pause:
            if self.left < 0:
                raise OutOfBudget
            self._next_pause = max(self.left - _STEPS_BETWEEN_PAUSES, 0)
            if pause := getattr(_thread, "pause", None):
                pause()
