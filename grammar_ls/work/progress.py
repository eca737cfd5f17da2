"""Lets long work say how far it has come, to whoever listens in its thread."""

from collections.abc import Callable
from contextvars import ContextVar

listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def report_progress(text: str) -> None:
    if tell := listener.get():
        tell(text)
