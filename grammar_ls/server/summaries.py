"""Tells the user what a fix of many steps did. The editor applies it, so the cue is that its text has come back."""

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.parts import parts_of
from grammar_ls.checks.runner import CHECKS, run_check
from grammar_ls.checks.summary import summarize
from grammar_ls.rewrites.repeating import Repair
from grammar_ls.server.documents import Version
from grammar_ls.text.wording import quoted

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
        elif choices := _choices(version, repair):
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


def _choices(version: Version, repair: Repair) -> list[str]:
    """Other fixes than levels can settle an ambiguity too, as for `e ::= "-" e | e "!" | "x"`."""
    if len(repair.applied) == len(repair.precedences):
        return repair.precedences
    settled = []
    for old, new in zip(parts_of(version.snapshot), parts_of(repair.snapshot), strict=True):
        if ambiguous := _ambiguous_rules(old, deep=not version.is_large):
            settled += sorted(ambiguous - _ambiguous_rules(new, deep=not version.is_large))
    return [*repair.precedences, *(f"{quoted(name)} was ambiguous, and keeps one reading" for name in settled)]


def _ambiguous_rules(snapshot: Snapshot, deep: bool) -> set[str]:
    return {finding.rule for finding in run_check(snapshot.afresh(), CHECKS["ambiguity"], deep) if finding.rule}


def _notice(version: Version, choices: list[str]) -> str:
    more = len(choices) - _MOST_CHOICES
    shown = "; ".join(choices[:_MOST_CHOICES]) + f"; and {more} more" * (more > 0)
    message = f"The fix on save chose a precedence in {version.title}: {shown}. Undo it if you meant another."
    # A notification would turn `[text](address)` in the user's text into a real link.
    return message.replace("](", "] (")
