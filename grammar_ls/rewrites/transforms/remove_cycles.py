"""Removes the ways in which a rule derives just itself."""

from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.algebra.closures import closure_of
from grammar_ls.rewrites.algebra.heirs import add_heir, can_have_heirs
from grammar_ls.rewrites.algebra.helper_rules import put_in_own_notation
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.lifting import lifted
from grammar_ls.rewrites.terms import (
    Alternative,
    Group,
    Items,
    Term,
    distinct,
    keys,
    lone_group,
    replaced,
    size,
    spliced,
)
from grammar_ls.rewrites.transforms import eliminate_left_recursion, split_precedence
from grammar_ls.text.wording import quoted
from grammar_ls.work.lazy_pattern import lazy_pattern

_PLURAL = lazy_pattern(r"(?i)\w\w[^su]s$|list$")
_LONGEST_ROUND = 15
#: From this size on, what a rule of a cycle says of its own keeps its name.
_LEAST_NAMED = 3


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
        return _as_one_list(snapshot, snapshot.references.numbers[target.rule]) or eliminate_left_recursion.offer(
            snapshot, target
        )
    names = tuple(snapshot.grammar.names[rule] for rule in snapshot.cycles.rules_of(component))
    title = f"Remove the cycle through {quoted(names[0])}"
    if may_be_meant_as_a_list(snapshot, names[0]):
        title += ", which repeats nothing: write a repetition if a list was meant"
    return Action(title, partial(_merge_cycle, names=names), names)


def may_be_meant_as_a_list(snapshot: Snapshot, name: str) -> bool:
    """`digits ::= digit | digits`: it is named like a list, and has nothing else that repeats."""
    if not _PLURAL.search(name):
        return False
    body = lifted(snapshot, name)
    is_flat = all(len(one.items) == 1 and not one.only_group for one in body)
    return is_flat and any(one.only_rule == name for one in body)


def preferred(snapshot: Snapshot, target: Target) -> Action | None:
    """The cycle of `e: e ("+" e)* | n` goes with the ambiguity of its operator."""
    return split_precedence.offer_in_group(snapshot, target) or offer(snapshot, target)


def _as_one_list(snapshot: Snapshot, rule: int) -> Action | None:
    """`S → S S | ( S ) | ε` is any number of `( S )`."""
    cycles, recursion = snapshot.cycles, snapshot.left_recursion
    rules = cycles.rules_of(cycles.component_of[rule])
    names = tuple(snapshot.grammar.names[member] for member in rules)
    if rules != recursion.rules_of(recursion.component_of[rule]) or not closure_of(Draft(snapshot), names):
        return None
    return Action(f"Write {quoted(names[0])} as a list of its items", partial(_write_list, names=names), names)


def _write_list(draft: Draft, names: tuple[str, ...]) -> None:
    leader, *others = names
    for name in names:
        draft.get(name)
    draft.relies_on_dead_or_empty = True
    if _keep_the_block(draft, names):
        return
    body = closure_of(draft, names)
    if draft.is_extended and (whole := lone_group(body)) and size(whole.alternatives) > _LONGEST_ROUND:
        # The mark of a loop would be overlooked at the end of so many alternatives.
        item = draft.add(leader, "* item", whole.alternatives)
        body = (Alternative((whole.holding((Alternative((item,)),)),)),)
    put_in_own_notation(draft, {leader: body})
    _make_aliases(draft, others, leader)


def _keep_the_block(draft: Draft, names: tuple[str, ...]) -> bool:
    """`block: stmt*` with `stmt: block | ...` stays the list. The other statements become `stmt_item`."""
    loops = {name: group for name in names if (group := lone_group(draft.peek(name))) and group.most is None}
    if len(names) != 2 or len(loops) != 1:
        return False
    [(block, loop)], [choice] = loops.items(), set(names) - loops.keys()
    kinds = tuple(option for option in spliced(draft.peek(choice)) if option.only_rule != block)
    is_plain_list = [option.only_rule for option in loop.alternatives] == [choice] and loop.least <= 1
    if not is_plain_list or not set(names).isdisjoint(draft.left_corners(Group(kinds))):
        return False
    item = add_heir(draft, choice, "item", kinds)

    def over_items(term: Term) -> Items:
        is_alike = isinstance(term, Group) and term.most is None and term.least <= loop.least
        if isinstance(term, Group) and is_alike and keys(term.alternatives) == keys(loop.alternatives):
            return (term.holding((Alternative((item,)),)),)
        return (term,)

    _make_aliases(draft, [choice], block)
    for user in draft.users(choice):
        if user == block or (draft.can_open(user) and user not in draft.snapshot.document.doubts):
            draft.put(user, replaced(draft.peek(user), over_items))
    return True


def _merge_cycle(draft: Draft, names: tuple[str, ...]) -> None:
    """The rules of a cycle have one language, so one takes every alternative and the others name it.

    That is a level of prefix operators, which then stays above its operands, or else the largest.
    """
    members = set(names)
    own = {name: [one for one in spliced(draft.get(name)) if one.only_rule not in members] for name in names}

    def is_signed(option: Alternative) -> bool:
        return option.last_rule in members and option.first_rule not in members

    has_signs = {name for name in names if own[name] and all(map(is_signed, own[name]))}
    leader, *others = sorted(names, key=lambda name: (name not in has_signs, -len(own[name])))
    if leader in has_signs:
        itself = draft.reference(leader)
        own[leader] = [one.holding((*one.items[:-1], itself)) for one in own[leader]]
    for name in others:
        if size(own[name]) >= _LEAST_NAMED and can_have_heirs(draft, name):
            own[name] = [Alternative((add_heir(draft, name, "base", tuple(own[name])),))]
    draft.put(leader, distinct(option for name in (leader, *others) for option in own[name]))
    _make_aliases(draft, others, leader)


def _make_aliases(draft: Draft, names: list[str], leader: str) -> None:
    for name in names:
        draft.put(name, [Alternative((draft.reference(leader),))])


REMOVE_CYCLES = Rewrite("remove-cycles", "Remove the ways in which a rule derives just itself", offer)
