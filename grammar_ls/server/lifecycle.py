"""Start-up, text synchronisation and live settings."""

import asyncio
import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from grammar_ls.grammar.imports import can_import
from grammar_ls.server.diagnostics import Diagnostics
from grammar_ls.server.documents import Version, path_of, suffix_of
from grammar_ls.server.session import Session
from grammar_ls.settings.files import FILE_NAMES
from grammar_ls.settings.model import KEYS, Overrides, Settings, validate
from grammar_ls.syntax.notations.catalogue import BY_OTHER_SUFFIX

_log = logging.getLogger(__name__)

SECTION = "grammarLs"
#: These are in the same section, but are for the VS Code extension itself.
_CLIENT_KEYS = ("python", "server", "trace", "alsoIn")
_SETTINGS_WAIT_SECONDS = 1
_POLL_SECONDS = 2


class Lifecycle:
    def __init__(self, session: Session, diagnostics: Diagnostics) -> None:
        self.session = session
        self.diagnostics = diagnostics

    def register(self) -> None:
        handlers: dict[str, Callable[[Any], None]] = {
            types.INITIALIZE: self.initialize,
            types.INITIALIZED: self.initialized,
            types.TEXT_DOCUMENT_DID_OPEN: self.opened,
            types.TEXT_DOCUMENT_DID_CHANGE: self.changed,
            types.TEXT_DOCUMENT_DID_SAVE: self.saved,
            types.TEXT_DOCUMENT_DID_CLOSE: self.closed,
            types.WORKSPACE_DID_CHANGE_CONFIGURATION: self.configuration_changed,
            types.WORKSPACE_DID_CHANGE_WATCHED_FILES: lambda _: self.reconfigure(),
            types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS: self.folders_changed,
        }
        for method, handler in handlers.items():
            self.session.handle(method, handler)

    def initialize(self, _: types.InitializeParams) -> None:
        session, client = self.session, self.session.client
        session.folders = [path for uri in client.folders if (path := path_of(uri))]
        self.set_editor_settings(None)
        if client.pulls_diagnostics:
            options = types.DiagnosticOptions(
                inter_file_dependencies=True, workspace_diagnostics=False, identifier="grammar-ls"
            )
            session.handle(types.TEXT_DOCUMENT_DIAGNOSTIC, self.diagnostics.pull, options)
        waits = _SETTINGS_WAIT_SECONDS * client.has("workspace.configuration")
        asyncio.get_running_loop().call_later(waits, self.diagnostics.settings_known.set)

    def initialized(self, _: types.InitializedParams) -> None:
        session = self.session
        registrations = []
        if session.client.has("workspace.didChangeConfiguration.dynamicRegistration"):
            registrations.append(
                types.Registration("settings", types.WORKSPACE_DID_CHANGE_CONFIGURATION, {"section": SECTION})
            )
        if session.client.has("workspace.didChangeWatchedFiles.dynamicRegistration"):
            names = [*FILE_NAMES, *(f"*{suffix}" for suffix in filter(can_import, BY_OTHER_SUFFIX))]
            watchers = {"watchers": [{"globPattern": f"**/{name}"} for name in names]}
            registrations.append(types.Registration("files", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, watchers))
        if registrations:
            session.client_register_capability(types.RegistrationParams(registrations))
        if session.client.has("workspace.configuration"):
            session.spawn(self.fetch_editor_settings())
        session.spawn(self.poll_files())

    async def poll_files(self) -> None:
        """Not every client watches files, and none watches above its workspace."""
        while not self.session.protocol.is_shut_down:
            self.reconfigure()
            for uri in self.session.documents:
                self.diagnostics.follow_disk(uri)
            await asyncio.sleep(_POLL_SECONDS)

    async def fetch_editor_settings(self) -> None:
        folders = list(self.session.folders)
        scopes = [None, *(folder.absolute().as_uri() for folder in folders)]
        request = types.ConfigurationParams([types.ConfigurationItem(scope, SECTION) for scope in scopes])
        with suppress(JsonRpcException):
            answer = await self.session.workspace_configuration_async(request)
            if isinstance(answer, list) and answer:
                general, *sections = answer
                self.session.folder_settings = {
                    folder: self.settings_from(section)
                    for folder, section in zip(folders, sections, strict=False)
                    if section not in (None, general)
                }
                if general is not None:
                    self.session.editor_settings = self.settings_from(general)
                self.reconfigure()
        self.diagnostics.settings_known.set()

    def configuration_changed(self, parameters: types.DidChangeConfigurationParams) -> None:
        settings, can_ask = parameters.settings, self.session.client.has("workspace.configuration")
        if isinstance(settings, dict) and SECTION in settings:
            self.set_editor_settings(settings[SECTION])
        elif isinstance(settings, dict) and not can_ask:
            self.set_editor_settings({key: value for key, value in settings.items() if key in KEYS})
        # What is sent along is never a folder's own.
        if can_ask:
            self.session.spawn(self.fetch_editor_settings())

    def set_editor_settings(self, section: Any) -> None:
        self.session.editor_settings = self.settings_from(section)
        self.reconfigure()

    def settings_from(self, section: Any) -> Settings:
        """They override the initialization options."""
        options = self.session.client.options
        initial = options.get(SECTION, options) if isinstance(options, dict) else None
        return Settings().overridden(self.valid(initial)).overridden(self.valid(section))

    def valid(self, section: Any) -> Overrides:
        if not isinstance(section, dict):
            return {}
        overrides, messages = validate({key: value for key, value in section.items() if key not in _CLIENT_KEYS})
        self.session.warn(messages)
        return overrides

    def reconfigure(self) -> None:
        session = self.session
        has_changed = False
        for uri, version in list(session.documents.items()):
            configuration = session.configuration_for(uri, version.text)
            if configuration != version.configuration:
                has_changed = True
                session.documents[uri] = version.successor(version.number, version.text, configuration)
                self.diagnostics.reconfigured(uri)
        if has_changed:
            self.diagnostics.ask_to_pull_again()
            if session.client.has("workspace.inlayHint.refreshSupport"):
                session.workspace_inlay_hint_refresh(None)
            if session.client.has("workspace.semanticTokens.refreshSupport"):
                session.workspace_semantic_tokens_refresh(None)

    def folders_changed(self, parameters: types.DidChangeWorkspaceFoldersParams) -> None:
        removed = [path_of(folder.uri) for folder in parameters.event.removed]
        added = [path for folder in parameters.event.added if (path := path_of(folder.uri))]
        self.session.folders = [folder for folder in self.session.folders if folder not in removed] + added
        self.reconfigure()
        if self.session.client.has("workspace.configuration"):
            self.session.spawn(self.fetch_editor_settings())

    def opened(self, parameters: types.DidOpenTextDocumentParams) -> None:
        session, item = self.session, parameters.text_document
        suffix = suffix_of(item.uri, str(item.language_id))
        configuration = session.configuration_for(item.uri, item.text)
        session.documents[item.uri] = Version(
            item.uri, item.version, item.text, suffix, configuration, session.client.unit
        )
        self.diagnostics.opened(item.uri)
        self.follow_imports(suffix)

    def follow_imports(self, suffix: str) -> None:
        """A file of this kind has changed, and may be one that imports or is imported."""
        if can_import(suffix):
            self.reconfigure()

    def changed(self, parameters: types.DidChangeTextDocumentParams) -> None:
        uri = parameters.text_document.uri
        if version := self.session.documents.get(uri):
            self.session.documents[uri] = version.changed(parameters.text_document.version, parameters.content_changes)
            self.diagnostics.changed(uri)
            self.diagnostics.follow_disk(uri)
            self.session.summaries.arrived(uri, self.session.documents[uri].text)
            self.follow_imports(version.suffix)
        else:
            _log.warning("ignored a change to %s, which is not open", uri)

    def saved(self, parameters: types.DidSaveTextDocumentParams) -> None:
        self.reconfigure()
        if parameters.text_document.uri in self.session.documents:
            self.diagnostics.saved(parameters.text_document.uri)
            self.diagnostics.ask_to_pull_again()

    def closed(self, parameters: types.DidCloseTextDocumentParams) -> None:
        if version := self.session.documents.pop(parameters.text_document.uri, None):
            self.diagnostics.closed(version.uri)
            self.session.summaries.arrived(version.uri, None)
            self.follow_imports(version.suffix)
