"""Merges the heads of one rule, and drops alternatives that are written twice."""

from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import Atom, Items, Term, distinct, replaced
from grammar_ls.text.wording import quoted


def offer_merge(snapshot: Snapshot, target: Target) -> Action | None:
    if len(snapshot.document.rules[target.rule]) < 2:
        return None
    return Action(f"Merge the definitions of {quoted(target.rule)}", partial(_merge, name=target.rule), (target.rule,))


def _merge(draft: Draft, name: str) -> None:
    draft.merges_heads = True
    alternatives = draft.get(name)
    draft.before[name], draft.changed[name] = alternatives, distinct(alternatives)


def remove_duplicates(name: str) -> Action:
    def once(term: Term) -> Items:
        if isinstance(term, Atom):
            return (term,)
        options = distinct(term.alternatives)
        return options[0].items if term.is_plain and len(options) == 1 else (term.holding(options),)

    def run(draft: Draft) -> None:
        draft.put(name, distinct(replaced(draft.get(name), once)))

    return Action(f"Remove the repeated alternatives of {quoted(name)}", run, (name,))


MERGE_HEADS = Rewrite("merge-heads", "Merge the definitions of one name into one rule", offer_merge)
