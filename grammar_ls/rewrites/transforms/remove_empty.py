"""Removes empty productions.

A rule that loses its empty sentence has another language, so it gets another name. Only the start keeps
an empty production, and only if the empty string is a sentence.
"""

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.algebra.multiplying import multiplied
from grammar_ls.rewrites.algebra.nonempty import NonEmpty
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import EMPTY, Alternative, Alternatives, Group, Term, either, replaced, rule_of
from grammar_ls.text.wording import listed, quoted


def _nullable_and_used(snapshot: Snapshot) -> list[str]:
    references = snapshot.references
    used = set().union(*references.graph)
    return [name for name, number in references.numbers.items() if snapshot.nullable[number] and number in used]


def _offer(snapshot: Snapshot, target: Target) -> Action | None:
    if not snapshot.nullable[snapshot.references.numbers[target.rule]] or target.rule not in _nullable_and_used(
        snapshot
    ):
        return None
    return Action("Remove all empty productions", _remove, (target.rule,))


def _remove(draft: Draft) -> None:
    snapshot = draft.snapshot
    nonempty = NonEmpty(draft)
    nullable = _nullable_and_used(snapshot)
    users = dict.fromkeys(user for name in nullable for user in draft.users(name))
    draft.note(f"Find the rules that can be empty: {listed(list(map(quoted, nullable)), limit=20)}")
    made = nonempty.as_rules(nullable)
    bodies = {name: (*nonempty.known[name], EMPTY) for name in nullable}

    def without_nullable_rules(alternatives: Alternatives) -> Alternatives:
        if not draft.is_extended:
            return multiplied(alternatives, bodies)
        return replaced(alternatives, optional)

    def optional(term: Term) -> tuple[Term, ...]:
        if isinstance(term, Group) and not any(option.items for option in term.alternatives):
            return ()
        return either(bodies[name]).items if (name := rule_of(term)) in bodies else (term,)

    for name in made:
        itself = Alternative((draft.reference(name),)).key
        draft.put(name, (option for option in without_nullable_rules(draft.get(name)) if option.key != itself))
    draft.note("Give each a rule for its sentences that are not empty")
    for name in users:
        if name not in bodies:
            draft.put(name, without_nullable_rules(draft.get(name)))
    draft.note("Write each use once with that rule, and once without it")
    for name in nullable:
        if draft.is_entry(name):
            draft.put(name, bodies[name])
        else:
            draft.removed.add(name)
    draft.note("Remove the old rules. Only a start can still be empty")


REMOVE_EMPTY = Rewrite("remove-empty", "Remove empty productions", _offer)
