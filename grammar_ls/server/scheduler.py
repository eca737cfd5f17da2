"""Runs work in threads, so that none waits for other work, and stops what is no longer wanted."""

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from grammar_ls.work.pausing import Interrupted, pausing

_Result = TypeVar("_Result")
#: Threads are started as they are needed. This is only a guard against a client that never stops asking.
_MOST_THREADS = 256
#: For so long the user is taken to be waiting for a piece of work, and an answer about older text is still of use.
_PROMPT_SECONDS = 0.5
_NAP_SECONDS = 0.005


class Superseded(Exception):
    """The text that the work was for has changed, or its file was closed."""


@dataclass(eq=False)
class _Job:
    uri: str | None
    is_request: bool
    is_stopped: bool = False

    def stop(self) -> None:
        self.is_stopped = True

    def check(self) -> None:
        if self.is_stopped:
            raise Interrupted


class Scheduler:
    """Threads share one interpreter, so work of less urgency stands still while the user is waiting."""

    def __init__(self) -> None:
        self._threads = ThreadPoolExecutor(_MOST_THREADS, "work")
        self._jobs: set[_Job] = set()
        self._prompt_jobs: set[_Job] = set()
        self._prompt_requests: set[_Job] = set()
        #: The size of each file that is being searched. The smallest goes first.
        self._searches: dict[_Job, int] = {}
        self._first_search: _Job | None = None

    async def answer(self, uri: str | None, work: Callable[[], _Result]) -> _Result:
        """For a request. Cancelling the task stops the work, as with the other kinds."""
        return await self._run_promptly(_Job(uri, is_request=True), work)

    async def analyse(self, uri: str | None, work: Callable[[], _Result]) -> _Result:
        return await self._run_promptly(_Job(uri, is_request=False), work)

    async def search(self, size: int, work: Callable[[Callable[[], None]], _Result]) -> _Result:
        """The work gets a function that waits for its turn, to call while it holds no lock that a request needs."""
        job = _Job(None, is_request=False)

        def wait_for_turn() -> None:
            while (self._prompt_jobs or self._first_search is not job) and not job.is_stopped:
                time.sleep(4 * _NAP_SECONDS)
            job.check()

        self._searches[job] = size
        self._choose_search()
        try:
            return await self._run(job, lambda: work(wait_for_turn))
        finally:
            del self._searches[job]
            self._choose_search()

    def supersede(self, uri: str) -> None:
        for job in self._jobs:
            if job.uri == uri:
                if job in self._prompt_requests:
                    asyncio.get_running_loop().call_later(_PROMPT_SECONDS, job.stop)
                else:
                    job.stop()

    def give_way(self, until: float) -> None:
        """For analysis. The wait must end by itself, as a request may need its result."""
        while self._prompt_requests and time.monotonic() < until:
            time.sleep(_NAP_SECONDS)

    def _choose_search(self) -> None:
        self._first_search = min(self._searches, key=self._searches.__getitem__, default=None)

    async def _run_promptly(self, job: _Job, work: Callable[[], _Result]) -> _Result:
        def demote() -> None:
            self._prompt_jobs.discard(job)
            self._prompt_requests.discard(job)

        self._prompt_jobs.add(job)
        if job.is_request:
            self._prompt_requests.add(job)
        timer = asyncio.get_running_loop().call_later(_PROMPT_SECONDS, demote)
        try:
            return await self._run(job, work)
        finally:
            timer.cancel()
            demote()

    async def _run(self, job: _Job, work: Callable[[], _Result]) -> _Result:
        def in_thread() -> _Result:
            with suppress(Interrupted), pausing(job.check):
                job.check()
                return work()
            raise Superseded

        self._jobs.add(job)
        try:
            return await asyncio.get_running_loop().run_in_executor(self._threads, in_thread)
        finally:
            job.stop()
            self._jobs.discard(job)
