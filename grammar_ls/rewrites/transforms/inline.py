"""Puts a rule's body wherever its name is used."""

from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.algebra.multiplying import multiplied
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import (
    Group,
    Term,
    either,
    replaced,
    rule_of,
    spliced,
)
from grammar_ls.text.wording import listed, quoted


def _offer(snapshot: Snapshot, target: Target) -> Action | None:
    references = snapshot.references
    number = references.numbers[target.rule]
    if number not in references.used or number in references.graph[number]:
        return None
    return Action(f"Inline {quoted(target.rule)}", partial(_inline, name=target.rule), (target.rule,), kind="inline")


def offer_for(snapshot: Snapshot, names: list[str]) -> Action | None:
    """For one rule or several at once."""
    if not all(_offer(snapshot, Target(name)) for name in names):
        return None

    def run(draft: Draft) -> None:
        for name in names:
            _inline(draft, name)

    return Action(f"Inline {listed(list(map(quoted, names)))}", run, tuple(names), is_automatic=False, kind="inline")


def _inline(draft: Draft, name: str) -> None:
    body = draft.get(name)
    grouped = either(body).items

    def in_place(term: Term) -> tuple[Term, ...]:
        # `((a | b))*` needs only one pair of brackets.
        if isinstance(term, Group) and not term.source:
            return (term.holding(spliced(term.alternatives)),)
        return grouped if rule_of(term) == name else (term,)

    for user in draft.users(name):
        alternatives = draft.get(user)
        if draft.is_extended:
            changed = replaced(alternatives, in_place)
            draft.put(user, (new for old in changed for new in ([old] if old.source else spliced([old]))))
        else:
            draft.put(user, multiplied(alternatives, {name: body}))
    if not draft.is_entry(name) and not draft.users(name):
        draft.removed.add(name)


INLINE = Rewrite("inline", "Replace each use of a rule by its body", _offer, needs_rule=True)
