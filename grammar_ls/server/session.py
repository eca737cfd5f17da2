"""The state of one server: the client, the open files and the settings. It changes only on the event loop."""

import asyncio
import logging
from collections.abc import Callable, Coroutine, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from grammar_ls import __version__
from grammar_ls.analysis.snapshot import Configuration
from grammar_ls.grammar.imports import Imported, can_import, from_disk, read_imports
from grammar_ls.server.client import Client
from grammar_ls.server.documents import ON_DISK, Version, path_of
from grammar_ls.server.protocol import Failure, StrictProtocol, tolerant_converter
from grammar_ls.server.routing import routed
from grammar_ls.server.scheduler import Scheduler, Superseded
from grammar_ls.server.summaries import Summaries
from grammar_ls.settings.files import settings_for
from grammar_ls.settings.model import Settings
from grammar_ls.text.edits import Edit, Span

_log = logging.getLogger(__name__)
_Result = TypeVar("_Result")


class Session(LanguageServer):
    protocol: StrictProtocol

    def __init__(self) -> None:
        super().__init__("grammar-ls", __version__, protocol_cls=StrictProtocol, converter_factory=tolerant_converter)
        self.documents: dict[str, Version] = {}
        self.folders: list[Path] = []
        self.editor_settings = Settings()
        #: For the workspace folders in which the editor has other settings.
        self.folder_settings: dict[Path, Settings] = {}
        self.scheduler = Scheduler()
        self.summaries = Summaries(self)
        self._tasks: set[asyncio.Task[None]] = set()
        self._warned: set[str] = set()

    @property
    def client(self) -> Client:
        return self.protocol.client

    def report_server_error(self, error: Exception, source: Any) -> None:
        _log.error("%s", error)

    def configuration_for(self, uri: str, text: str) -> Configuration:
        """A buffer with no file takes the settings of the workspace."""
        path = path_of(uri)
        folder = path.parent if path else next(iter(self.folders), None)
        overrides, messages = settings_for(folder) if folder else ({}, [])
        self.warn(messages)
        imports = read_imports(path, text, self.reader()) if path and can_import(path.suffix.lower()) else Imported()
        return Configuration(self._editor_settings_for(path).overridden(overrides), imports=imports)

    def _editor_settings_for(self, path: Path | None) -> Settings:
        """One workspace folder may lie in another, and the innermost counts."""
        home = next((folder for folder in path.parents if folder in self.folders), None) if path else None
        return self.folder_settings.get(home, self.editor_settings) if home else self.editor_settings

    def open_files(self) -> dict[Path, Version]:
        return {path: version for version in list(self.documents.values()) if (path := path_of(version.uri))}

    def reader(self) -> Callable[[Path], str | None]:
        """An open file counts as it is in the editor."""
        opened = self.open_files()
        return lambda path: opened[path].text if path in opened else from_disk(path)

    def warn(self, messages: Iterable[str]) -> None:
        """Each message is shown once."""
        for message in messages:
            if message not in self._warned:
                self._warned.add(message)
                self.window_show_message(types.ShowMessageParams(types.MessageType.Warning, message))

    async def compute(self, uri: str | None, work: Callable[[], _Result], waits_for_findings: bool = False) -> _Result:
        """The work for a request about a file, in a thread, so that the loop goes on reading."""
        try:
            # Analysis gives way to requests, which would only delay one that needs its result.
            return await (self.scheduler.analyse if waits_for_findings else self.scheduler.answer)(uri, work)
        except Superseded:
            raise Failure("The text changed while this was worked out", types.LSPErrorCodes.ContentModified) from None

    def spawn(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        def forget(task: asyncio.Task[None]) -> None:
            self._tasks.discard(task)
            if not task.cancelled() and task.exception():
                _log.error("a background task failed", exc_info=task.exception())

        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(forget)
        return task

    def handle(self, method: str, handler: Callable[[Any], Any], options: object = None) -> None:
        # pygls sets attributes on a handler, which a bound method would not allow.
        self.feature(method, options)(partial(handler))

    def custom_query(
        self,
        method: str,
        answer: Callable[[Version, dict[str, Any]], object],
        waits_for_findings: bool = False,
        is_for_the_file: bool = False,
    ) -> None:
        """Register a request of our own. Its params are plain JSON: the `uri` of an open file, and maybe a `line`."""

        def answer_at_line(version: Version, parameters: dict[str, Any]) -> object:
            line = parameters.get("line")
            return answer(version.part_at(line) if type(line) is int and not is_for_the_file else version, parameters)

        async def handle(parameters: Any) -> object:
            if not isinstance(parameters, dict) or not isinstance(parameters.get("uri"), str):
                raise Failure(f"The params of {method} need a `uri`", types.ErrorCodes.InvalidParams)
            version = self.documents.get(parameters["uri"])
            return (
                await self.compute(version.uri, lambda: answer_at_line(version, parameters), waits_for_findings)
                if version
                else None
            )

        self.handle(method, handle)

    def query(self, method: str, answer: Callable[["Session", Version, Any], object], options: object = None) -> None:
        """Register a request about one open file. For a file that is not open, the answer is null."""

        def answer_in_parts(version: Version, parameters: Any) -> object:
            return routed(method, version, parameters, lambda part: answer(self, part, parameters))

        async def handle(parameters: Any) -> object:
            subject = getattr(parameters, "text_document", None) or parameters.item
            version = self.documents.get(subject.uri)
            return await self.compute(version.uri, lambda: answer_in_parts(version, parameters)) if version else None

        self.handle(method, handle, options)

    def workspace_edit(self, version: Version, edits: Iterable[Edit]) -> types.WorkspaceEdit:
        return self.edit_of_files({version: edits})

    def edit_of_files(self, edits: Mapping[Version, Iterable[Edit]]) -> types.WorkspaceEdit:
        changes = {version: text_edits(version, own) for version, own in edits.items()}
        if not self.client.has("workspace.workspaceEdit.documentChanges"):
            return types.WorkspaceEdit(changes={version.uri: own for version, own in changes.items()})

        def identifier(version: Version) -> types.OptionalVersionedTextDocumentIdentifier:
            number = None if version.number == ON_DISK else version.number
            return types.OptionalVersionedTextDocumentIdentifier(uri=version.uri, version=number)

        return types.WorkspaceEdit(
            document_changes=[types.TextDocumentEdit(identifier(version), own) for version, own in changes.items()]
        )


def text_edits(version: Version, edits: Iterable[Edit]) -> list[types.TextEdit]:
    return [types.TextEdit(version.range(Span(edit.start, edit.end)), edit.text) for edit in edits]
