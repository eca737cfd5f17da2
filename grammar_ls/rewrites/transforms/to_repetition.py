"""Recursion at either end of a rule as a repetition."""

from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.algebra.loops import as_loop
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import rules_in
from grammar_ls.text.wording import quoted


def _offer(snapshot: Snapshot, target: Target) -> Action | None:
    number = snapshot.references.numbers[target.rule]
    if number not in snapshot.references.graph[number]:
        return None
    trial = Draft(snapshot)
    notation = snapshot.document.notation
    has_no_brackets = (notation.bare_symbols or trial.habits.style.groups == "never") and not trial.habits.is_extended
    looped = None if has_no_brackets else as_loop(trial, target.rule, trial.peek(target.rule))
    # `E: E "+" E | n` would still recurse, so it is no list.
    if looped is None or target.rule in rules_in([looped]):
        return None
    title = f"Write the recursion of {quoted(target.rule)} as a repetition"
    return Action(title, partial(_rewrite, name=target.rule), (target.rule,))


def _rewrite(draft: Draft, name: str) -> None:
    if looped := as_loop(draft, name, draft.get(name)):
        draft.put(name, [looped])


TO_REPETITION = Rewrite("to-repetition", "Write a rule's recursion as a repetition", _offer)
