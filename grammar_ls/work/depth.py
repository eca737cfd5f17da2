"""Walks over one rule's tree recurse, with several frames for each level of nesting."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_FRAMES = 8000
_lock = threading.Lock()
#: For each call that is under way, the limit that the first of them found.
_limits: list[int] = []


def allow_deep_rules() -> None:
    """For a process of our own."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES))


@contextmanager
def room_for_deep_rules() -> Iterator[None]:
    """For a call from someone else's program, whose limit is put back."""
    with _lock:
        _limits.append(_limits[0] if _limits else sys.getrecursionlimit())
        allow_deep_rules()
    try:
        yield
    finally:
        with _lock:
            limit = _limits.pop()
            if not _limits:
                sys.setrecursionlimit(limit)
