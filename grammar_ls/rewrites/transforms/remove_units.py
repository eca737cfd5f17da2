"""Removes alternatives that are just the name of another rule."""

from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.draft import Draft, obstacle
from grammar_ls.rewrites.terms import distinct
from grammar_ls.syntax.tree import Name
from grammar_ls.text.wording import quoted


def _is_inlined(snapshot: Snapshot, name: str | None) -> bool:
    """A token rule counts as a terminal."""
    number = snapshot.references.numbers.get(name or "")
    return number is not None and number not in snapshot.tokens.rules and not obstacle(snapshot, name or "")


def _offer(snapshot: Snapshot, target: Target) -> Action | None:
    document = snapshot.document
    lone = (
        option.items[0]
        for rule in document.rules[target.rule]
        for option in rule.rule.body.alternatives
        if len(option.items) == 1
    )
    has_unit = any(isinstance(item, Name) and _is_inlined(snapshot, document.resolve(item)) for item in lone)
    if not has_unit or not snapshot.terminating[snapshot.references.numbers[target.rule]]:
        return None
    return Action(
        f"Remove the unit productions of {quoted(target.rule)}",
        partial(_remove_units, name=target.rule),
        (target.rule,),
    )


def _remove_units(draft: Draft, name: str) -> None:
    result = []
    seen = {name}
    pending = list(draft.get(name))[::-1]
    while pending:
        alternative = pending.pop()
        unit = alternative.only_rule
        if unit is None or (unit not in seen and not _is_inlined(draft.snapshot, unit)):
            result.append(alternative)
        elif unit not in seen:
            seen.add(unit)
            pending += draft.get(unit)[::-1]
    draft.put(name, distinct(result))


REMOVE_UNITS = Rewrite("remove-units", "Replace each alternative that is a lone rule by that rule's own", _offer)
