"""Tells the user what a fix of many steps did. The editor applies it, so the cue is that its text has come back."""

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from grammar_ls.checks.summary import summarize
from grammar_ls.rewrites.repeating import Repair
from grammar_ls.server.documents import Version

_MOST_CHOICES = 3


class Summaries:
    def __init__(self, server: LanguageServer) -> None:
        self._server = server
        #: For each file, the text that each fix on offer would give, with what to say of it.
        self._expected: dict[str, dict[str, tuple[str, list[str]]]] = {}

    def expect(self, version: Version, repair: Repair, is_quiet: bool = False) -> None:
        """A quiet fix, as on save, speaks only of what it chose in the author's place."""
        if not is_quiet:
            headline, details, _ = summarize(version.snapshot, repair)
        elif choices := repair.choices:
            headline, details = _notice(version, choices), repair.applied
        else:
            return
        self._expected.setdefault(version.uri, {})[repair.snapshot.document.text] = headline, details

    def arrived(self, uri: str, text: str | None) -> None:
        """With None, the file was closed."""
        expected = self._expected.pop(uri, None)
        if expected and text in expected:
            headline, details = expected[text]
            for line in details:
                self._server.window_log_message(types.LogMessageParams(types.MessageType.Info, line))
            self._server.window_show_message(types.ShowMessageParams(types.MessageType.Info, headline))


def _notice(version: Version, choices: list[str]) -> str:
    more = len(choices) - _MOST_CHOICES
    shown = "; ".join(choices[:_MOST_CHOICES]) + f"; and {more} more" * (more > 0)
    message = f"The fix on save made a choice in {version.title}: {shown}. Undo it if you meant another."
    # A notification would turn `[text](address)` in the user's text into a real link.
    return message.replace("](", "] (")
