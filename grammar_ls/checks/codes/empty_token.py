from collections.abc import Iterator
from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding
from grammar_ls.checks.phrases import head_of
from grammar_ls.grammar.token_rules import SPACES
from grammar_ls.lexical.lexicon import sole_item
from grammar_ls.lexical.readings import spaces_read
from grammar_ls.rewrites.actions import Action, text_action
from grammar_ls.syntax.tree import Repeat
from grammar_ls.text.edits import Edit
from grammar_ls.text.wording import quoted


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    lexicon, names = snapshot.lexicon, snapshot.grammar.names
    if lexicon.manner == "literal" or snapshot.has_ordered_choice:
        return
    for rule in sorted(rule for rule in snapshot.tokens.rules if snapshot.nullable[rule]):
        name = names[rule]
        home, is_used = (snapshot.document, name), bool(snapshot.structure.parents[snapshot.grammar.stand_ins[rule][0]])
        if lexicon.manner == "ahead":
            is_a_token = not lexicon.traits(home).is_fragment and not lexicon.traits(home).has_code
        else:
            is_a_token = is_used or (name in snapshot.skipped.names and snapshot.skipped.is_given)
        token = lexicon.rule_token(home, name, ())
        # Optional white space is meant to be empty.
        is_meant = rule in snapshot.tokens.inferred and (SPACES.fullmatch(name) or spaces_read([token]))
        if is_a_token and not is_meant and not token.automaton.has_probes:
            yield Finding(
                "empty-token",
                "warning",
                head_of(snapshot, rule),
                f"The token {quoted(name)} can match the empty text\n"
                "A scanner would find it between any two characters.",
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
