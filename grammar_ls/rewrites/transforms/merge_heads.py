"""Merges the heads of one rule."""

from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import distinct
from grammar_ls.text.wording import quoted


def offer(snapshot: Snapshot, target: Target) -> Action | None:
    if len(snapshot.document.rules[target.rule]) < 2:
        return None
    return Action(f"Merge the definitions of {quoted(target.rule)}", partial(_merge, name=target.rule), (target.rule,))


def _merge(draft: Draft, name: str) -> None:
    draft.merges_heads = True
    alternatives = draft.get(name)
    draft.before[name], draft.changed[name] = alternatives, distinct(alternatives)


MERGE_HEADS = Rewrite("merge-heads", "Merge the definitions of one name into one rule", offer)
