"""Gives a rule that never ends a way to end. That changes the language, so it is only ever offered."""

from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.lifting import lifted
from grammar_ls.rewrites.terms import EMPTY, Alternative, Atom, Term, atoms
from grammar_ls.text.wording import quoted


def actions_for(snapshot: Snapshot, name: str) -> list[Action]:
    """One round without the recursion, as `"x"` for `"x" "," list`, and then the empty string."""
    rounds = (_without_recursion(snapshot, alternative) for alternative in lifted(snapshot, name))
    shortest = min(filter(None, rounds), key=len, default=None)
    actions = [_action(f"Add an empty base case to {quoted(name)}", name, EMPTY)]
    if shortest:
        text = quoted(" ".join(atom.text for atom in shortest))
        actions.insert(0, _action(f"Add the base case {text} to {quoted(name)}", name, Alternative(tuple(shortest))))
    return actions


def _without_recursion(snapshot: Snapshot, alternative: Alternative) -> list[Atom]:
    def ends(item: Term) -> bool:
        rules = (atom.rule for atom in atoms([Alternative((item,))]) if atom.rule)
        return all(snapshot.terminating[snapshot.references.numbers[rule]] for rule in rules)

    items = alternative.items
    kept = [item for item in items if isinstance(item, Atom) and ends(item)]
    # A mark between the rest and the recursion only joins the two.
    for edge in (0, -1):
        if len(kept) > 1 and not ends(items[edge]) and _is_a_joint(kept[edge]):
            del kept[edge]
    return kept


def _is_a_joint(atom: Atom) -> bool:
    return atom.rule is None and not any(mark.isalnum() or mark in "()[]{}" for mark in atom.unquoted)


def _action(title: str, name: str, base: Alternative) -> Action:
    return Action(title, partial(_add, name=name, base=base), (name,), is_automatic=False)


def _add(draft: Draft, name: str, base: Alternative) -> None:
    draft.changes_the_language = True
    draft.put(name, (*draft.get(name), base))
