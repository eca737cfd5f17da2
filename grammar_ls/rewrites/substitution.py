"""Solves left-recursive rules the textbook way: substitute earlier rules, then turn direct recursion into a loop."""

from itertools import groupby

from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.nonempty import NonEmpty
from grammar_ls.rewrites.terms import (
    Alternative,
    Alternatives,
    Group,
    distinct,
    either,
    keys,
    loop,
    rules_in,
    size,
)

#: Rules whose alternatives each start with one of these rules, or cannot lead to one at the left.
System = dict[str, Alternatives]


def solve_by_substitution(draft: Draft, system: System, needed: set[str], nonempty: NonEmpty) -> System | None:
    """The smallest result of a few orders of the rules. None if all of them blow up."""
    limit = 3 * sum(map(size, system.values())) + 40
    names = list(system)
    # The rule that comes last takes up the others, so those that nothing else needs can go.
    orders = [sorted(names, key=lambda name: name not in needed)[::-1], names, names[::-1]]
    solutions = []
    for order in dict.fromkeys(map(tuple, orders)):
        if (solved := _solve(draft, system, order, nonempty, limit if len(names) > 1 else None)) is not None:
            solutions.append(
                {name: _tidied(draft, solved[name]) if draft.is_extended else solved[name] for name in names}
            )
    return min(solutions, key=lambda solution: _live_size(solution, needed), default=None)


def _solve(
    draft: Draft, system: System, order: tuple[str, ...], nonempty: NonEmpty, limit: int | None
) -> System | None:
    solved: System = {}
    total = 0
    for name in order:
        pending = list(system[name])[::-1]
        alternatives = []
        while pending:
            alternative = pending.pop()
            total += len(alternative.items)
            if limit is not None and total > 2 * limit:
                return None
            if alternative.first_rule in solved:
                rest = alternative.without_first()
                pending += [start.then(rest) for start in reversed(solved[alternative.first_rule or ""])]
            else:
                alternatives.append(alternative)
        solved[name] = _without_direct_recursion(name, distinct(alternatives), nonempty)
        if limit is not None and size(solved[name]) > 4 * limit:
            return None
    return solved if limit is None or _live_size(solved, set(solved)) <= limit else None


def _without_direct_recursion(name: str, alternatives: Alternatives, nonempty: NonEmpty) -> Alternatives:
    """`A → A α | β` is `A → β α*`. A round that matches nothing is a cycle, and is dropped."""
    bases = tuple(option for option in alternatives if option.first_rule != name)
    rounds = tuple(
        new for option in alternatives if option.first_rule == name for new in nonempty.of(option.without_first())
    )
    if not rounds:
        return bases
    tail = loop(rounds, owner=name)
    return tuple(base.holding((*base.items, tail)) for base in bases)


def _trailing_loop(alternative: Alternative) -> Group | None:
    last = alternative.items[-1] if alternative.items else None
    return last if isinstance(last, Group) and last.owner and last.most is None else None


def _tidied(draft: Draft, alternatives: Alternatives) -> Alternatives:
    """`a L | b L` as `(a | b) L`, and `x x*` as `x+`."""
    result: list[Alternative] = []
    for tail, run in groupby(alternatives, _trailing_loop):
        if tail is None:
            result += run
            continue
        bases = _tidied(draft, tuple(option.holding(option.items[:-1]) for option in run))
        present = tuple(base for base in bases if base.items)
        if keys(present) == keys(tail.alternatives) and len(present) < len(bases):
            result.append(Alternative((tail,)))
        elif keys(bases) == keys(tail.alternatives) and draft.habits.has_plus:
            result.append(Alternative((loop(tail.alternatives, least=1),)))
        else:
            start = either(bases)
            result.append(start.holding((*start.items, tail)))
    return tuple(result)


def _live_size(solution: System, needed: set[str]) -> int:
    """The symbols in the rules that stay in use, with each loop counted once."""
    live = set(needed) or set(solution)
    pending = list(live)
    loops: set[Group] = set()
    total = 0
    while pending:
        alternatives = solution[pending.pop()]
        for item in (item for alternative in alternatives for item in alternative.items):
            is_loop = isinstance(item, Group) and bool(item.owner) and item.most is None
            total += 1 if item in loops else item.size
            if is_loop and isinstance(item, Group):
                loops.add(item)
        fresh = {name for name in rules_in(alternatives) if name in solution} - live
        live |= fresh
        pending += fresh
    return total + len(live)
