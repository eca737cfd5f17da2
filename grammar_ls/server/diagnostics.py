"""Gets findings to the client: pushed or pulled, never both."""

import asyncio
import json
import time
from contextlib import suppress
from functools import partial

from lsprotocol import types

from grammar_ls.checks.codes.skipped_text import marks_of_prose
from grammar_ls.checks.moved_findings import in_edited_text
from grammar_ls.server.disk import DiskCopy
from grammar_ls.server.documents import Version, path_of
from grammar_ls.server.items import diagnostic_items
from grammar_ls.server.protocol import JsonText
from grammar_ls.server.scheduler import Superseded
from grammar_ls.server.search import Search
from grammar_ls.server.session import Session

_LONGEST_PAUSE_SECONDS = 0.1
#: The LR automaton of a large grammar waits for so long a gap between keys.
_REST_SECONDS = 0.25


class Diagnostics:
    def __init__(self, session: Session) -> None:
        self.session = session
        #: Until the editor's settings are known, findings might be ones that it has turned off.
        self.settings_known = asyncio.Event()
        #: The files whose findings for the last save have yet to be pushed.
        self._owed: set[str] = set()
        #: For each file, the version that was last opened, saved or reloaded.
        self._saved: dict[str, Version] = {}
        self._on_disk: dict[str, DiskCopy] = {}
        self._pushes: dict[str, asyncio.Task[None]] = {}
        self._completions: dict[str, asyncio.Task[None]] = {}
        self._search = Search(session, self._found_more)

    def opened(self, uri: str) -> None:
        self._on_disk[uri] = DiskCopy(path_of(uri))
        self.saved(uri)

    def follow_disk(self, uri: str) -> None:
        """Text that has come to be what the disk holds counts as saved."""
        current = self.session.documents[uri]
        if current.number != self._saved[uri].number and self._on_disk[uri].holds(current.text):
            self.saved(uri)
            self.ask_to_pull_again()

    def changed(self, uri: str) -> None:
        self.session.scheduler.supersede(uri)
        self._stop_background_work(uri)
        self._send(uri)

    def _stop_background_work(self, uri: str) -> None:
        self._search.cancel(uri)
        if task := self._completions.pop(uri, None):
            task.cancel()

    async def _complete(self, version: Version) -> None:
        await asyncio.sleep(_REST_SECONDS)
        scheduler = self.session.scheduler

        def work() -> None:
            for part in version.parts:
                part.analyse(lambda: scheduler.give_way(time.monotonic() + _LONGEST_PAUSE_SECONDS))

        with suppress(Superseded):
            await scheduler.analyse(version.uri, work)
            self._found_more(version.uri)

    def _found_more(self, uri: str) -> None:
        self._send(uri)
        self.ask_to_pull_again()

    def _send(self, uri: str) -> None:
        if not self.session.client.pulls_diagnostics:
            self._cancel(uri)
            self._pushes[uri] = self.session.spawn(self._push(uri))

    def saved(self, uri: str) -> None:
        self._saved[uri] = self.session.documents[uri]
        self._owed.add(uri)
        self._send(uri)
        self._search.start(self._saved[uri])

    def reconfigured(self, uri: str) -> None:
        old, current = self._saved[uri], self.session.documents[uri]
        is_saved = old.number == current.number
        self._saved[uri] = current if is_saved else old.successor(old.number, old.text, current.configuration)
        self._owed.add(uri)
        self.changed(uri)
        if is_saved:
            self._search.start(current)

    def closed(self, uri: str) -> None:
        self._cancel(uri)
        self._stop_background_work(uri)
        self.session.scheduler.supersede(uri)
        self._saved.pop(uri, None)
        self._on_disk.pop(uri, None)
        self._owed.discard(uri)
        if not self.session.client.pulls_diagnostics:
            self._publish(uri, '"diagnostics":[]')

    def ask_to_pull_again(self) -> None:
        client = self.session.client
        if client.pulls_diagnostics and client.has("workspace.diagnostics.refreshSupport"):
            self.session.workspace_diagnostic_refresh(None)

    def _cancel(self, uri: str) -> None:
        if push := self._pushes.pop(uri, None):
            push.cancel()

    async def pull(self, parameters: types.DocumentDiagnosticParams) -> JsonText:
        uri = parameters.text_document.uri
        await self.settings_known.wait()
        # An edit that arrives meanwhile makes the result old, so start again from the new text.
        while current := self.session.documents.get(uri):
            items = await self._items(current, always=True)
            if items is not None and self.session.documents.get(uri) is current:
                return JsonText(f'{{"kind":"full","items":[{items}]}}')
        return JsonText('{"kind":"full","items":[]}')

    async def _push(self, uri: str) -> None:
        await self.settings_known.wait()
        current = self.session.documents[uri]
        items = await self._items(current, always=uri in self._owed)
        if items is not None and self.session.documents.get(uri) is current:
            self._owed.discard(uri)
            self._publish(uri, f'"version":{json.dumps(current.number)},"diagnostics":[{items}]')

    async def _items(self, current: Version, always: bool) -> str | None:
        """None if the version is superseded, or there is nothing to push before the next save."""
        saved, client, scheduler = self._saved[current.uri], self.session.client, self.session.scheduler

        def work() -> tuple[str | None, tuple[str, ...], bool]:
            waits = current is not saved and current.snapshot.settings.run == "onSave"
            if waits and not always:
                return None, (), True
            give_way = partial(scheduler.give_way, time.monotonic() + _LONGEST_PAUSE_SECONDS)
            parts = (saved if waits else current).parts
            is_patient = waits or not client.takes_late_findings
            analysed = [
                (part.analyse(give_way), True) if is_patient else part.analyse_at_once(give_way) for part in parts
            ]
            findings = [found for own, _ in analysed for found in own]
            is_whole = all(is_whole for _, is_whole in analysed)
            if waits:
                findings = in_edited_text(findings, saved.text, current.text)
            findings += (mark for part in current.parts for mark in marks_of_prose(part.snapshot.document))
            return diagnostic_items(client, current, findings), saved.snapshot.outside_problems(), is_whole

        try:
            items, problems, is_whole = await scheduler.analyse(current.uri, work)
        except Superseded:
            return None
        if not is_whole and self.session.documents.get(current.uri) is current and current.uri not in self._completions:
            self._completions[current.uri] = self.session.spawn(self._complete(current))
        self.session.warn(problems)
        return items

    def _publish(self, uri: str, members: str) -> None:
        parameters = JsonText(f'{{"uri":{json.dumps(uri)},{members}}}')
        self.session.protocol.notify_with_json(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, parameters)
