"""Removes the ways in which a rule derives just itself."""

from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.algebra.helper_rules import put_in_own_notation
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import Alternative, Atom, Group, atoms, distinct, loop, spliced
from grammar_ls.rewrites.transforms import eliminate_left_recursion, split_precedence
from grammar_ls.text.wording import quoted


def offer(snapshot: Snapshot, target: Target) -> Action | None:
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
        rule = snapshot.references.numbers[target.rule]
        return _list_of_itself(snapshot, rule) or eliminate_left_recursion.offer(snapshot, target)
    names = tuple(snapshot.grammar.names[rule] for rule in snapshot.cycles.rules_of(component))
    return Action(f"Remove the cycle through {quoted(names[0])}", partial(_merge_cycle, names=names), names)


def preferred(snapshot: Snapshot, target: Target) -> Action | None:
    """The cycle of `e: e ("+" e)* | n` goes with the ambiguity of its operator."""
    return split_precedence.offer_in_group(snapshot, target) or offer(snapshot, target)


def _list_of_itself(snapshot: Snapshot, rule: int) -> Action | None:
    """`S → S S | ( S ) | ε` is any number of `( S )`."""
    component, grammar = snapshot.cycles.component_of[rule], snapshot.grammar
    rules = snapshot.cycles.rules_of(component)
    if not snapshot.nullable[rule] or rules != snapshot.left_recursion.rules_of(
        snapshot.left_recursion.component_of[rule]
    ):
        return None
    names, trial = tuple(grammar.names[member] for member in rules), Draft(snapshot)
    options = [option for name in names for option in spliced(trial.peek(name))]
    items = [option for option in options if not _only_names(option, names)]
    repeats = any(_holds_several(option) for option in options if option not in items)
    if (
        not repeats
        or not items
        or any(
            trial.is_nullable(*item.items) or not set(names).isdisjoint(trial.left_corners(*item.items))
            for item in items
        )
    ):
        return None
    return Action(f"Write {quoted(names[0])} as a list of its items", partial(_as_list, names=names), names)


def _only_names(option: Alternative, names: tuple[str, ...]) -> bool:
    return all(atom.rule in names for atom in atoms([option]))


def _holds_several(option: Alternative) -> bool:
    return any(isinstance(item, Group) and item.most is None and item.size > 0 for item in option.items) or (
        sum(isinstance(item, Atom) for item in option.items) > 1
    )


def _as_list(draft: Draft, names: tuple[str, ...]) -> None:
    leader, *others = names
    items = [option for name in names for option in spliced(draft.get(name)) if not _only_names(option, names)]
    draft.relies_on_dead_or_empty = True
    put_in_own_notation(draft, {leader: (Alternative((loop(items),)),)})
    for name in others:
        draft.put(name, [Alternative((draft.reference(leader),))])


def _merge_cycle(draft: Draft, names: tuple[str, ...]) -> None:
    """The rules of a cycle have one language, so the first takes every alternative and the others name it."""
    members = set(names)
    leader, *others = names
    merged = [option for name in names for option in spliced(draft.get(name)) if option.only_rule not in members]
    draft.put(leader, distinct(merged))
    for name in others:
        draft.put(name, [Alternative((draft.reference(leader),))])


REMOVE_CYCLES = Rewrite("remove-cycles", "Remove the ways in which a rule derives just itself", offer)
