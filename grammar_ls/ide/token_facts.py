"""Why a rule is a token, and some of its texts."""

from contextlib import suppress

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.lexical.searching import texts_of
from grammar_ls.runtime.expressions import Unmatchable
from grammar_ls.syntax.tree import Name
from grammar_ls.work.budget import Budget, OutOfBudget

_MOST_SAMPLES, _STEPS = 5, 3000


def kind_of(snapshot: Snapshot, rule: int) -> str:
    references, tokens = snapshot.references, snapshot.tokens
    name = references.names[rule]
    skipping = ", and skipped between tokens" * (name in snapshot.skipped.names)
    if rule not in tokens.rules:
        return (
            "Syntax rule"
            + ", because the setting for tokens says so" * (references.token_setting(name) is False)
            + skipping
        )
    if references.is_set_as_token(name):
        reason = "the setting for tokens says so"
    elif snapshot.document.notation.token_case:
        reason = "of the case of its name"
    elif rule in tokens.inferred:
        reason = "it is built from characters alone, which is a guess"
    elif snapshot.document.rules[name][0].offset > snapshot.document.token_section:
        reason = "it stands among the tokens"
    else:
        reason = "only tokens use it"
    return f"Token rule: one terminal to the parser, because {reason}{skipping}"


def samples(snapshot: Snapshot, name: str) -> list[str]:
    """Of a token rule, or of a name without a rule."""
    rule = snapshot.references.numbers.get(name)
    if rule is not None and rule not in snapshot.tokens.rules:
        return []
    found: dict[int, list[str]] = {}
    with suppress(OutOfBudget, Unmatchable, RecursionError):
        token = snapshot.lexicon.token_at(Name(0, 0, name, angled=True), name, ())
        for text in texts_of(token.automaton, Budget(_STEPS)) if rule is not None or token.source else ():
            found.setdefault(len(text), []).extend([text] * token.takes(text))
    each = _MOST_SAMPLES // max(min(len(found), 3), 1) + 1
    return [text for texts in found.values() for text in texts[:each]][:_MOST_SAMPLES]
