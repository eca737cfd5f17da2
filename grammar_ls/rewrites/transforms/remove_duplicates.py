"""Drops the alternatives that are written twice."""

from grammar_ls.rewrites.actions import Action
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import Atom, Items, Term, distinct, replaced
from grammar_ls.text.wording import quoted


def remove_duplicates(name: str) -> Action:
    def once(term: Term) -> Items:
        if isinstance(term, Atom):
            return (term,)
        options = distinct(term.alternatives)
        return options[0].items if term.is_plain and len(options) == 1 else (term.holding(options),)

    def run(draft: Draft) -> None:
        draft.put(name, distinct(replaced(draft.get(name), once)))

    return Action(f"Remove the repeated alternatives of {quoted(name)}", run, (name,))
