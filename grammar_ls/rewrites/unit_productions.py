"""Removes alternatives that are just the name of another rule, and the cycles that they form."""

from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites import left_recursion
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.draft import Draft, obstacle
from grammar_ls.rewrites.terms import Alternative, distinct, spliced
from grammar_ls.syntax.tree import Name
from grammar_ls.text.wording import quoted


def _unit(alternative: Alternative) -> str | None:
    return alternative.first_rule if len(alternative.items) == 1 else None


def _is_inlined(snapshot: Snapshot, name: str | None) -> bool:
    """A token rule counts as a terminal."""
    number = snapshot.references.numbers.get(name or "")
    return number is not None and number not in snapshot.tokens.rules and not obstacle(snapshot, name or "")


def _offer_units(snapshot: Snapshot, target: Target) -> Action | None:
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
        unit = _unit(alternative)
        if unit is None or (unit not in seen and not _is_inlined(draft.snapshot, unit)):
            result.append(alternative)
        elif unit not in seen:
            seen.add(unit)
            pending += draft.get(unit)[::-1]
    draft.put(name, distinct(result))


def offer_cycle(snapshot: Snapshot, target: Target) -> Action | None:
    component = snapshot.cycles.component_of.get(snapshot.references.numbers[target.rule])
    if component is None or not snapshot.terminating[min(component)]:
        return None
    productions, nullable = snapshot.grammar.productions, snapshot.nullable
    through_empty = any(
        len(rhs) > 1
        and not component.isdisjoint(rhs)
        and sum(item < 0 or not nullable[item] for item in rhs) < 2
        and all(item in component or (item >= 0 and nullable[item]) for item in rhs)
        for member in component
        for rhs in productions[member]
    )
    if through_empty or not all(map(snapshot.grammar.is_rule, component)):
        return left_recursion.offer(snapshot, target)
    names = tuple(snapshot.grammar.names[rule] for rule in snapshot.cycles.rules_of(component))
    return Action(f"Remove the cycle through {quoted(names[0])}", partial(_merge_cycle, names=names), names)


def _merge_cycle(draft: Draft, names: tuple[str, ...]) -> None:
    """The rules of a cycle have one language, so the first takes every alternative and the others name it."""
    members = set(names)
    leader, *others = names
    merged = [option for name in names for option in spliced(draft.get(name)) if _unit(option) not in members]
    draft.put(leader, distinct(merged))
    for name in others:
        draft.put(name, [Alternative((draft.reference(leader),))])


REMOVE_UNITS = Rewrite("remove-units", "Replace each alternative that is a lone rule by that rule's own", _offer_units)
REMOVE_CYCLES = Rewrite("remove-cycles", "Remove the ways in which a rule derives just itself", offer_cycle)
