"""Recursion at either end of a rule as a repetition."""

from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import EMPTY, Alternative, Alternatives, Group, either, keys, loop, rules_in
from grammar_ls.text.wording import quoted


def as_loop(draft: Draft, name: str, alternatives: Alternatives) -> Alternative | None:
    """`A → α A | A γ | β` is `α* β γ*`. None if the rule has no such shape, or no base case."""
    before, bases, after = [], [], []
    for option in (new for old in alternatives for new in _without_optional_recursion(name, old)):
        if option.last_rule == name:
            before.append(option.holding(option.items[:-1]))
        elif option.first_rule == name:
            after.append(option.without_first())
        else:
            bases.append(option)
    rounds = (*before, *after)
    if not rounds or not bases or any(draft.is_nullable(*option.items) for option in rounds):
        return None
    if name in draft.left_corners(Group((*before, *bases))):
        return None
    base = either(bases)
    if len(before) == 1 and base.items and before[0].key[: len(base.key)] == base.key:
        # `(x ",")* x` reads better, and parses more easily, as `x ("," x)*`.
        result = _at_least_once(draft, base, (before[0].without_first(len(base.items)).then(base),))
    else:
        result = Alternative((loop(before),) if before else ()).then(base)
    return _at_least_once(draft, result, tuple(after)) if after else result


def _at_least_once(draft: Draft, first: Alternative, rounds: Alternatives) -> Alternative:
    if draft.habits.has_plus and keys((first,)) == keys(rounds):
        return Alternative((loop(rounds, least=1),))
    return first.then(Alternative((loop(rounds),)))


def _without_optional_recursion(name: str, alternative: Alternative) -> Alternatives:
    """`x ("," A)?` as `x "," A | x`."""
    last = alternative.items[-1] if alternative.items else None
    if (
        not isinstance(last, Group)
        or last.most != 1
        or not any(option.last_rule == name for option in last.alternatives)
    ):
        return (alternative,)
    front = alternative.holding(alternative.items[:-1])
    return tuple(front.then(option) for option in (*last.alternatives, *[EMPTY] * (last.least == 0)))


def _offer(snapshot: Snapshot, target: Target) -> Action | None:
    number = snapshot.references.numbers[target.rule]
    if number not in snapshot.references.graph[number]:
        return None
    trial = Draft(snapshot)
    notation = snapshot.document.notation
    has_no_brackets = (notation.bare_symbols or notation.name in ("yacc", "gocc")) and not trial.habits.is_extended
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
