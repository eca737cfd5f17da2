"""Exit statuses, and writing to the terminal."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from grammar_ls.text.wording import printable
from grammar_ls.work.progress import listener, report_progress

CLEAN, FOUND, FAILED = 0, 1, 2

_STYLES = {
    "error": "1;31",
    "warning": "1;33",
    "info": "1;34",
    "hint": "1;36",
    "frame": "1;34",
    "bold": "1",
    "good": "32",
}


class Trouble(Exception):
    """The job cannot be done. The message says why."""


def complain(message: str) -> None:
    print(f"grammar-ls: {printable(message)}", file=sys.stderr)


def show_progress(text: str) -> None:
    """On a terminal, in place of what was shown before. An empty text clears it."""
    if sys.stderr.isatty():
        print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)


@contextmanager
def progress_of(path: str, is_wanted: bool = True) -> Iterator[None]:
    """Shows what long work on a file reports."""
    name = printable(os.path.basename(path))
    token = listener.set((lambda text: show_progress(f"{name}: {text}")) if is_wanted else None)
    try:
        report_progress("working")
        yield
    finally:
        listener.reset(token)
        show_progress("")


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2 if sys.stdout.isatty() else None))


def write_bytes(data: bytes) -> None:
    """For a grammar's own text, which keeps its encoding and line ends."""
    sys.stdout.flush()
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()


def uses_colour(stream: TextIO) -> bool:
    if os.environ.get("NO_COLOR"):
        return False
    return bool(os.environ.get("FORCE_COLOR")) or (stream.isatty() and os.environ.get("TERM") != "dumb")


def painted(text: str, style: str, colour: bool) -> str:
    return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if colour and text else text
