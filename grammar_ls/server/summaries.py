"""Tells the user what a fix of many steps did. The editor applies it, so the cue is that its text has come back."""

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from grammar_ls.checks.summary import summarize
from grammar_ls.rewrites.repeating import Repair
from grammar_ls.server.documents import Version


class Summaries:
    def __init__(self, server: LanguageServer) -> None:
        self._server = server
        #: For each file, the text that each fix on offer would give, with what to say of it.
        self._expected: dict[str, dict[str, tuple[str, list[str]]]] = {}

    def expect(self, version: Version, repair: Repair) -> None:
        headline, details, _ = summarize(version.snapshot, repair)
        self._expected.setdefault(version.uri, {})[repair.snapshot.document.text] = headline, details

    def arrived(self, uri: str, text: str | None) -> None:
        """With None, the file was closed."""
        expected = self._expected.pop(uri, None)
        if expected and text in expected:
            headline, details = expected[text]
            for line in details:
                self._server.window_log_message(types.LogMessageParams(types.MessageType.Info, line))
            self._server.window_show_message(types.ShowMessageParams(types.MessageType.Info, headline))
