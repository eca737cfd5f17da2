from collections.abc import Iterator
from functools import partial

from grammar_ls.analysis.sets.empty_tokens import empty_tokens
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding
from grammar_ls.checks.phrases import head_of
from grammar_ls.lexical.lexicon import sole_item
from grammar_ls.rewrites.actions import Action, text_action
from grammar_ls.syntax.tree import Repeat
from grammar_ls.text.edits import Edit
from grammar_ls.text.wording import quoted


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    for rule in snapshot.derived(empty_tokens):
        name = snapshot.grammar.names[rule]
        yield Finding(
            "empty-token",
            "warning",
            head_of(snapshot, rule),
            f"The token {quoted(name)} can match the empty text\nA scanner would find it between any two characters.",
            name,
            "Let it match one character at least, and make its uses optional if it may be left out.",
            example=(),
            fixes=partial(_fixes, snapshot, name),
        )


def _fixes(snapshot: Snapshot, name: str) -> Iterator[Action]:
    only, definition = sole_item((snapshot.document, name)), snapshot.document.rules[name][0]
    if isinstance(only, Repeat) and snapshot.document.source(span := definition.span(only)).endswith("*"):
        edit = Edit(span.end - 1, span.end, "+")
        yield text_action(f"Let {quoted(name)} match at least once, with `+`", edit, is_automatic=False)


CHECK = Check("empty-token", _find)
