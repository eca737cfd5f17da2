"""Recursion at the ends of a rule as repetitions."""

from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import EMPTY, Alternative, Alternatives, Group, either, keys, loop, rules_in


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


def one_round(name: str, option: Alternative) -> Alternative:
    """In the rule `e`, `x* e` and `x? e` add just what `x e` does: the recursion repeats it."""
    first = option.items[0] if len(option.items) == 2 and option.last_rule == name else None
    if isinstance(first, Group) and first.least == 0 and first.most != 0 and name not in rules_in(first.alternatives):
        return option.holding((*either(first.alternatives).items, option.items[1]))
    return option


def one_leading_round(name: str, body: Alternatives) -> Alternatives:
    """As all of the rule `e`, `(e ",")* x` is what `(e ",")? x` is."""
    first = body[0].items[0] if len(body) == 1 and len(body[0].items) > 1 else None
    if not isinstance(first, Group) or (first.least, first.most) != (0, None):
        return body
    if any(option.first_rule != name for option in first.alternatives):
        return body
    return (body[0].holding((Group(first.alternatives, 0, 1), *body[0].items[1:])),)
