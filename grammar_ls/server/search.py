"""The costly search for ambiguity, which runs in the background after a file is opened or saved."""

import asyncio
import threading
import time
import uuid
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from grammar_ls.analysis.budget import Interrupted
from grammar_ls.server.documents import Version
from grammar_ls.server.session import Session

#: A search that is over sooner shows no progress.
_QUIET_SECONDS = 0.3
_PAUSE_SECONDS = 0.02


class Search:
    def __init__(self, session: Session, report: Callable[[str], None]) -> None:
        self.session = session
        self.report = report
        self._worker = ThreadPoolExecutor(1, "search")
        self._running: dict[str, asyncio.Task[None]] = {}

    def start(self, version: Version) -> None:
        self.cancel(version.uri)
        self._running[version.uri] = self.session.spawn(self._run(version))

    def cancel(self, uri: str) -> None:
        if task := self._running.pop(uri, None):
            task.cancel()

    async def _run(self, version: Version) -> None:
        session, stopped = self.session, threading.Event()

        def pause() -> None:
            # Threads share one interpreter, so the search stands still while anything else is being answered.
            while session.is_busy and not stopped.is_set():
                time.sleep(_PAUSE_SECONDS)
            if stopped.is_set():
                raise Interrupted

        def work() -> bool:
            with suppress(Interrupted):
                time.sleep(_PAUSE_SECONDS)
                return version.search(pause)
            return False

        progress = session.spawn(self._show_progress())
        try:
            if await asyncio.get_running_loop().run_in_executor(self._worker, work):
                self.report(version.uri)
        finally:
            stopped.set()
            progress.cancel()

    async def _show_progress(self) -> None:
        session, token = self.session, str(uuid.uuid4())
        await asyncio.sleep(_QUIET_SECONDS)
        if not session.client.has("window.workDoneProgress"):
            return
        with suppress(JsonRpcException):
            await session.window_work_done_progress_create_async(types.WorkDoneProgressCreateParams(token))
            session.progress(types.ProgressParams(token, types.WorkDoneProgressBegin("Searching for ambiguity")))
            try:
                await asyncio.Event().wait()
            finally:
                session.progress(types.ProgressParams(token, types.WorkDoneProgressEnd()))
