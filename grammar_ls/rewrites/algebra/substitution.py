"""Solves left-recursive rules the textbook way: substitute earlier rules, then turn direct recursion into a loop."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from grammar_ls.grammar.graphs import components
from grammar_ls.rewrites.algebra.choices import as_rounds, suffix_length, with_suffixes_once
from grammar_ls.rewrites.algebra.helper_rules import MOST_TAILED
from grammar_ls.rewrites.algebra.nonempty import NonEmpty
from grammar_ls.rewrites.draft import Draft
from grammar_ls.rewrites.terms import (
    Alternative,
    Alternatives,
    Group,
    distinct,
    either,
    keys,
    loop,
    rules_in,
    same,
    size,
)

#: Rules whose alternatives each start with one of these rules, or cannot lead to one at the left.
System = dict[str, Alternatives]


_MOST_ORDERS = 12
#: In EBNF, more base cases than this stay a list of their own, as the author had them.
_MOST_GROUPED = 7
#: So do more than this with a comment beside each.
_MOST_DESCRIBED = 2
#: A result may be so many symbols larger for each rule that it keeps.
_WORTH_OF_A_NAME = 1
#: And for each of several levels of precedence that it leaves as it was.
_WORTH_OF_A_LEVEL = 6


def solve_by_substitution(draft: Draft, system: System, needed: set[str], nonempty: NonEmpty) -> System | None:
    """The best result of a few orders of the rules: small, and with few of them changed. None if all blow up."""
    total = sum(map(size, system.values()))
    limit = min(3 * total + 40, total + 400) if len(system) > 1 else sys.maxsize
    solutions = []
    for order in dict.fromkeys(_orders(system, needed)):
        if (solved := _solve(draft, system, order, nonempty, limit)) is not None:
            solutions.append(
                {name: _as_list(draft, name, solved[name]) or _tidied(draft, solved[name]) for name in system}
            )

    names_matter = not draft.habits.is_an_exercise
    levels = [name for name in system if _is_a_level(draft, name, system[name])]

    def cost(solution: System) -> int:
        lost = len(system) - len(live_rules(solution, needed))
        changed = sum(not same(solution[name], system[name]) for name in needed)
        reshaped = sum(not same(solution[name], system[name]) for name in levels) if len(levels) > 1 else 0
        harm = _WORTH_OF_A_NAME * lost + _WORTH_OF_A_LEVEL * reshaped
        return _live_size(solution, needed) + changed + harm * names_matter

    return min(solutions, key=cost, default=None)


def _is_a_level(draft: Draft, name: str, body: Alternatives) -> bool:
    """`sum ::= term ("+" term)*`"""
    first, *others = body
    has_operators = len(first.items) > 1 and draft.is_nullable(*first.items[1:])
    return not others and has_operators and first.first_rule != name


def _orders(system: System, needed: set[str]) -> Iterator[tuple[str, ...]]:
    """A rule stays as it is if those it starts with come later. So each of a few rules is tried as the last."""
    names = list(system)
    numbers = {name: number for number, name in enumerate(names)}
    corners = [
        {numbers[option.first_rule] for option in system[name] if option.first_rule in numbers} for name in names
    ]
    # The operands come last in a tower, however tall it is.
    has_bases = {name for name in names if any(option.first_rule not in system for option in system[name])}
    likely = sorted(names, key=lambda name: (name not in needed, name not in needed and name not in has_bases))
    for last in map(numbers.__getitem__, likely[: _MOST_ORDERS if len(names) < 100 else 1]):
        without_last = [sorted(successors - {last}) for successors in corners]
        order = [member for group in reversed(components(without_last)) for member in sorted(group) if member != last]
        yield tuple(names[number] for number in (*order, last))
    yield tuple(names)
    yield tuple(reversed(names))


def _solve(draft: Draft, system: System, order: tuple[str, ...], nonempty: NonEmpty, limit: int) -> System | None:
    solved: System = {}
    rank = {name: index for index, name in enumerate(order)}
    work = 0
    for name in order:
        alternatives = system[name]
        while earlier := [option.first_rule or "" for option in alternatives if option.first_rule in solved]:
            corner = min(earlier, key=rank.__getitem__)
            rests = tuple(option.without_first() for option in alternatives if option.first_rule == corner)
            place = next(index for index, option in enumerate(alternatives) if option.first_rule == corner)
            later = (option for option in alternatives[place:] if option.first_rule != corner)
            alternatives = (*alternatives[:place], *_product(draft, system, solved[corner], rests), *later)
            work += (current := size(alternatives))
            if current > 3 * limit or work > 30 * limit:
                return None
        solved[name] = _without_direct_recursion(name, distinct(alternatives), nonempty)
        if (work := work + size(solved[name])) > 30 * limit:
            return None
    return solved if _live_size(solved, set(solved)) <= limit else None


def _product(draft: Draft, system: System, starts: Alternatives, rests: Alternatives) -> Alternatives:
    """Each start followed by each rest: written out as textbooks do, unless that copies much."""
    copied = (len(starts) - 1) * size(rests) + (len(rests) - 1) * size(starts)
    if copied <= (2 if draft.is_extended else 12):
        return tuple(start.then(rest) for rest in rests for start in starts)
    by_corner: dict[str | None, list[Alternative]] = {}
    for start in starts:
        by_corner.setdefault(start.first_rule if start.first_rule in system else None, []).append(start)
    rest = either(rests)
    return tuple(
        Alternative(same_corner[0].items[:length])
        .then(either(start.without_first(length) for start in same_corner))
        .then(rest)
        for member, same_corner in by_corner.items()
        for length in [int(member is not None)]
    )


def _without_direct_recursion(name: str, alternatives: Alternatives, nonempty: NonEmpty) -> Alternatives:
    """`A → A α | β` is `A → β α*`. A round that matches nothing is a cycle, and is dropped."""
    bases = tuple(option for option in alternatives if option.first_rule != name)
    rests = (option.without_first() for option in alternatives if option.first_rule == name)
    rounds = tuple(new for rest in rests for part in _apart(nonempty.draft, rest) for new in nonempty.of(part))
    if not rounds:
        return bases
    if nonempty.draft.is_extended:
        bases, rounds = _with_one_loop(name, bases, rounds)
        rounds = tuple(new for old in rounds for new in nonempty.of(old))
    tail = loop(as_rounds(rounds), owner=name)
    if not all(base.items for base in bases):
        # Beside the empty base, one that is also a round adds nothing.
        bases = tuple(base for base in bases if base.key not in keys(rounds))
    # In `"*" A`, the inner `A` takes any tail. BNF keeps the textbook's form.
    are_postfix = nonempty.draft.is_extended and all(option.last_rule != name for option in rounds)
    prefixed = [base for base in bases if are_postfix and base.last_rule == name]
    return (*prefixed, *(base.holding((*base.items, tail)) for base in bases if base not in prefixed))


def _apart(draft: Draft, row: Alternative) -> Alternatives:
    """In a loop, `x* y? z*` adds just what `x* | y? | z*` does."""
    if len(row.items) < 2 or not draft.is_nullable(*row.items):
        return (row,)
    return (row.holding(row.items[:1]), *(Alternative((item,)) for item in row.items[1:]))


def _with_one_loop(name: str, bases: Alternatives, rounds: Alternatives) -> tuple[Alternatives, Alternatives]:
    """`b x* (r x*)*` as `b (x | r)*`. A base that ends in the rule itself takes any `x` as it is."""
    last = rounds[0].items[-1]
    if not isinstance(last, Group) or (last.least, last.most) != (0, None):
        return bases, rounds
    ends_alike = all(one.key[-1:] == (last.key,) for one in (*rounds, *(one for one in bases if one.last_rule != name)))
    if not ends_alike or any(len(one.items) == 1 for one in rounds):
        return bases, rounds

    def shorter(option: Alternative) -> Alternative:
        return option if option.last_rule == name else option.holding(option.items[:-1])

    return tuple(map(shorter, bases)), (*last.alternatives, *map(shorter, rounds))


def _trailing_loop(alternative: Alternative) -> Group | None:
    last = alternative.items[-1] if alternative.items else None
    return last if isinstance(last, Group) and last.owner and last.most is None else None


def _as_list(draft: Draft, name: str, alternatives: Alternatives) -> Alternatives:
    """In BNF, the tail of a list of several kinds of item is the list again, and no second copy of the kinds."""
    tails = {_trailing_loop(option) for option in alternatives}
    tail = tails.pop() if len(tails) == 1 and len(alternatives) > 1 else None
    items = tuple(option.holding(option.items[:-1]) for option in alternatives)
    if draft.is_extended or tail is None or keys(items) != keys(tail.alternatives) or draft.is_nullable(Group(items)):
        return ()
    if draft.is_token(name):
        # Two rules that use each other would no longer be taken for a token.
        return ()
    more = Group((Alternative((draft.reference(name),)),), 0, 1, owner=name, role="tail")
    return tuple(item.holding((*item.items, more)) for item in items)


def _tidied(draft: Draft, alternatives: Alternatives) -> Alternatives:
    """`a L | b L` as `(a | b) L`, and `x x*` as `x+`."""
    result: list[Alternative] = []
    for tail, run in groupby(alternatives, _trailing_loop):
        if tail is None:
            result += run
            continue
        options = tuple(run)
        bases = _tidied(draft, tuple(option.holding(option.items[:-1]) for option in options))
        if not draft.is_extended:
            has_many = len(bases) > MOST_TAILED
            result += [Alternative((Group(bases, role="base"), tail))] if has_many else options
            continue
        bases = tuple(base.holding(item for item in base.items if not draft.is_only_empty(item)) for base in bases)
        present = tuple(base for base in bases if base.items)
        if keys(present) == keys(tail.alternatives) and len(present) < len(bases):
            result.append(Alternative((tail,)))
        elif keys(bases) == keys(tail.alternatives) and draft.habits.has_plus:
            result.append(Alternative((loop(tail.alternatives, least=1),)))
        else:
            is_optional = len(bases) == 2 and suffix_length(bases) == min(len(base.items) for base in bases)
            start = with_suffixes_once(bases, least_saved=1 if is_optional else 2)
            is_a_table = sum(bool(base.beside) for base in bases) > _MOST_DESCRIBED
            is_long = len(bases) > _MOST_GROUPED
            needs_a_rule = is_long or is_a_table or draft.habits.has_only_literal_parentheses
            if needs_a_rule and (choice := start.only_group) and choice.is_plain:
                start = start.holding((replace(choice, role="base"),))
            result.append(start.holding((*start.items, tail)))
    return tuple(result)


def live_rules(solution: System, needed: set[str]) -> set[str]:
    live = set(needed) or set(solution)
    pending = list(live)
    while pending:
        fresh = {name for name in rules_in(solution[pending.pop()]) if name in solution} - live
        live |= fresh
        pending += fresh
    return live


def _live_size(solution: System, needed: set[str]) -> int:
    """The symbols in the rules that stay in use, with each loop counted once."""
    live = live_rules(solution, needed)
    loops: set[Group] = set()
    total = 0
    for item in (item for name in live for alternative in solution[name] for item in alternative.items):
        total += 1 if item in loops else item.size
        if isinstance(item, Group) and item.owner and item.most is None:
            loops.add(item)
    return total + len(live)
