"""Runs one job on many files. One bad file does not stop the others."""

import argparse
import logging
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Generic, TypeVar

from grammar_ls.analysis.snapshot import Configuration
from grammar_ls.cli.output import CLEAN, FAILED, Trouble, complain
from grammar_ls.cli.sources import STDIN, GrammarFile, configuration_for, load
from grammar_ls.cli.stopping import leave_signals_to_the_parent, unbroken
from grammar_ls.syntax.notations.catalogue import SUFFIXES
from grammar_ls.work.depth import allow_deep_rules

if TYPE_CHECKING:
    from grammar_ls.cli.saving import FileChange

_Result = TypeVar("_Result")
#: Fewer files are done sooner than workers start.
_MANY_FILES = 24
#: Held until the next file is read, so that no time goes into freeing the last one.
_last_read: list[GrammarFile] = []


class Batch(Generic[_Result]):
    """Iterating gives the results in the order of the files. `job` must be picklable, and write nothing."""

    def __init__(
        self,
        options: argparse.Namespace,
        job: Callable[[GrammarFile, argparse.Namespace], _Result],
        can_use_workers: bool = True,
    ) -> None:
        self.can_use_workers = can_use_workers
        self.options = options
        self.job = job
        self.status = CLEAN
        self.failures: list[str] = []
        self.paths = list({os.path.realpath(path): path for path in self._expand(options.paths)}.values())

    def fail(self, message: str) -> None:
        complain(message)
        self.status = FAILED
        self.failures.append(message)

    @contextmanager
    def saving(self, change: "FileChange | None") -> Iterator[bool]:
        """Gives whether that went well. No signal comes between the writing and what is then said of it."""
        from grammar_ls.cli.saving import save

        with unbroken():
            failures = len(self.failures)
            try:
                if change:
                    save(change)
            except Trouble as trouble:
                self.fail(str(trouble))
            yield len(self.failures) == failures

    def _expand(self, paths: list[str]) -> Iterator[str]:
        suffixes = (*SUFFIXES, *(f".{name.lstrip('.').lower()}" for name in self.options.include))
        for path in paths:
            if path == STDIN or not os.path.isdir(path):
                yield path
                continue
            from grammar_ls.text.discovery import grammar_files  # Its imports are slow.

            unreadable: list[OSError] = []
            files = grammar_files(path, suffixes, unreadable)
            for error in unreadable:
                self.fail(f"{error.filename}: cannot be read: {error.strerror}")
            if not files:
                complain(f"{path}: holds no file that ends in {', '.join(suffixes)}")
            yield from files

    def __iter__(self) -> Iterator[_Result]:
        shows_progress = len(self.paths) > 1 and sys.stderr.isatty()
        for done, result in enumerate(self._results(), 1):
            if shows_progress:
                print("\r\x1b[K", end="", file=sys.stderr, flush=True)
            if isinstance(result, Trouble):
                self.fail(str(result))
            else:
                yield result
            if shows_progress and done < len(self.paths):
                sys.stdout.flush()
                print(f"{done}/{len(self.paths)} files", end="", file=sys.stderr, flush=True)

    def _results(self) -> Iterable[_Result | Trouble]:
        work = partial(_attempt, self.job, self.options)
        configurations = [configuration_for(path, self.options) for path in self.paths]
        if (
            len(self.paths) < _MANY_FILES
            or STDIN in self.paths
            or (os.cpu_count() or 1) < 2
            or not self.can_use_workers
        ):
            yield from map(work, self.paths, configurations)
            return
        from concurrent.futures import ProcessPoolExecutor
        from multiprocessing import active_children

        pool = ProcessPoolExecutor(initializer=_start_worker)
        try:
            yield from pool.map(work, self.paths, configurations)
        finally:
            workers = active_children()
            pool.shutdown(wait=False, cancel_futures=True)
            for worker in workers:
                worker.terminate()


def _attempt(
    job: Callable[[GrammarFile, argparse.Namespace], _Result],
    options: argparse.Namespace,
    path: str,
    configuration: Configuration,
) -> _Result | Trouble:
    try:
        _last_read.clear()
        _last_read.append(load(path, configuration))
        return job(_last_read[0], options)
    except Trouble as trouble:
        return trouble
    except Exception as error:
        logging.getLogger(__name__).debug("internal error", exc_info=True)
        return Trouble(f"{path}: internal error, please report it: {error!r}")


def _start_worker() -> None:
    leave_signals_to_the_parent()
    allow_deep_rules()
