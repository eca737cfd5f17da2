"""Parses the arguments and hands over to a command, which is imported only then."""

import argparse
import gc
import io
import logging
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from grammar_ls.cli.arguments import build_parser
from grammar_ls.cli.output import FAILED, Trouble, complain


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Trees and tables live long and hold few cycles, so at its usual pace the collector only walks them in vain.
    gc.set_threshold(2_000_000, 1, 1)
    options = build_parser().parse_args(arguments)
    logging.basicConfig(format="grammar-ls: %(message)s", level=logging.ERROR)
    try:
        return _run(options)
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except KeyboardInterrupt:
        return 130
    except (Trouble, OSError) as error:
        complain(str(error))
        return FAILED


def run_and_exit() -> NoReturn:
    """An orderly exit would free a large grammar object by object, which takes as long as some of the checks."""
    status = main()
    with suppress(OSError, ValueError):
        sys.stdout.flush()
        sys.stderr.flush()
    os._exit(status)


def _run(options: argparse.Namespace) -> int:
    status: int = import_module(f"grammar_ls.cli.{options.command}").run(options)
    if not sys.stdout.closed:
        sys.stdout.flush()
    return status
