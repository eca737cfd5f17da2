"""The costly search for ambiguity, which runs in the background after a file is opened or saved."""

import asyncio
import uuid
from collections.abc import Callable
from contextlib import suppress

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from grammar_ls.server.documents import Version
from grammar_ls.server.session import Session

#: A search that is over sooner shows no progress.
_QUIET_SECONDS = 0.3
_PAUSE_SECONDS = 0.02


class Search:
    def __init__(self, session: Session, report: Callable[[str], None]) -> None:
        self.session = session
        self.report = report
        self._running: dict[str, asyncio.Task[None]] = {}

    def start(self, version: Version) -> None:
        self.cancel(version.uri)
        self._running[version.uri] = self.session.spawn(self._run(version))

    def cancel(self, uri: str) -> None:
        if task := self._running.pop(uri, None):
            task.cancel()

    async def _run(self, version: Version) -> None:
        session = self.session
        # The request for diagnostics comes just after the file, and goes first.
        await asyncio.sleep(_PAUSE_SECONDS)
        progress = session.spawn(self._show_progress())
        try:
            has_more, shortfalls = await session.scheduler.search(len(version.text), version.search)
        finally:
            progress.cancel()
        for shortfall in shortfalls:
            session.window_log_message(types.LogMessageParams(types.MessageType.Info, f"{version.uri}: {shortfall}"))
        if has_more:
            self.report(version.uri)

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
