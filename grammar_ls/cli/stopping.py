"""A signal stops a command between two files, so that what it has written is also what it has said."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


class Stopped(KeyboardInterrupt):
    def __init__(self, number: int) -> None:
        self.status = 128 + number


def _stop(number: int, _: object = None) -> NoReturn:
    raise Stopped(number)


@contextmanager
def stoppable() -> Iterator[None]:
    with _handled_by(_stop):
        yield


@contextmanager
def unbroken() -> Iterator[None]:
    """A signal that comes meanwhile takes effect at the end."""
    received: list[int] = []
    with _handled_by(lambda number, _: received.append(number)):
        yield
    if received:
        _stop(received[0])


def leave_signals_to_the_parent() -> None:
    for number in _SIGNALS:
        signal.signal(number, signal.SIG_IGN if number == signal.SIGINT else signal.SIG_DFL)


@contextmanager
def _handled_by(handler: "signal._HANDLER") -> Iterator[None]:
    is_main = threading.current_thread() is threading.main_thread()
    heard = (number for number in _SIGNALS if is_main and signal.getsignal(number) is not signal.SIG_IGN)
    earlier = {number: signal.signal(number, handler) for number in heard}
    try:
        yield
    finally:
        for number, old in earlier.items():
            signal.signal(number, old)
