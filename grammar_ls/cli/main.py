"""Parses the arguments and hands over to a command, which is imported only then."""

import gc
import io
import logging
import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from importlib import import_module
from typing import NoReturn

from grammar_ls.cli.arguments import parse_arguments
from grammar_ls.cli.output import FAILED, Trouble, complain
from grammar_ls.cli.stopping import Stopped, stoppable
from grammar_ls.work.depth import allow_deep_rules


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    allow_deep_rules()
    # Trees and tables live long and hold few cycles, so at its usual pace the collector only walks them in vain.
    gc.set_threshold(2_000_000, 1, 1)
    logging.basicConfig(format="grammar-ls: %(message)s", level=logging.ERROR)
    try:
        return _run(arguments)
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except KeyboardInterrupt as stop:
        return stop.status if isinstance(stop, Stopped) else 130
    except (Trouble, OSError) as error:
        complain(str(error))
        return FAILED


def run_and_exit() -> NoReturn:
    """An orderly exit would free a large grammar object by object, which takes as long as some of the checks."""
    if isinstance(getattr(sys.stdout, "buffer", None), io.RawIOBase):
        # Unbuffered, a write that is cut short raises no error.
        sys.stdout = open(1, "w", buffering=1, encoding=sys.stdout.encoding, closefd=False)  # noqa: SIM115
    status = main()
    with suppress(OSError, ValueError):
        sys.stdout.flush()
        sys.stderr.flush()
    os._exit(status)


def _run(arguments: Sequence[str] | None) -> int:
    try:
        options = parse_arguments(arguments)
        with nullcontext() if options.command == "serve" else stoppable():
            status: int = import_module(f"grammar_ls.cli.{options.command}").run(options)
        return status
    finally:
        if not sys.stdout.closed:
            sys.stdout.flush()
