"""Choices as an author would write them: with a shared start or end only once."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from itertools import filterfalse

from grammar_ls.rewrites.algebra.brackets import closes_an_earlier_bracket, ends_in_a_closer, leaves_a_bracket_open
from grammar_ls.rewrites.terms import (
    EMPTY,
    Alternative,
    Alternatives,
    Atom,
    Group,
    Items,
    Term,
    atoms,
    can_be_left_out,
    distinct,
    either,
    is_option,
    keys,
    lone_option,
    loop,
    replaced,
    size,
    spliced,
)

#: Each is compared with every alternative of its choice.
_MOST_LONG_FORMS = 40


def prefix_length(alternatives: Alternatives) -> int:
    columns = zip(*(alternative.key for alternative in alternatives), strict=False)
    shortest = min(len(alternative.key) for alternative in alternatives)
    return next((index for index, column in enumerate(columns) if len(set(column)) > 1), shortest)


def suffix_length(alternatives: Alternatives) -> int:
    """Of the shared end, as much as parts no closing bracket from its opening one, and no row of one symbol."""
    length = prefix_length(tuple(Alternative(option.items[::-1]) for option in alternatives))
    while length and any(_is_torn(option, length) for option in alternatives):
        length -= 1
    return 0 if any(_holds_its_own_end(option, length) for option in alternatives) else length


def _is_torn(option: Alternative, length: int) -> bool:
    """Two closing brackets are no row: each belongs to its opener."""
    is_a_row = option.key[-length - 1 : -length] == (option.key[-length],)
    is_a_closer = closes_an_earlier_bracket([option.items[-length]])
    return leaves_a_bracket_open(option.items[:-length]) or (is_a_row and not is_a_closer)


def _holds_its_own_end(option: Alternative, length: int) -> bool:
    """In `"br" test "," "label" name "," "label" name`, the last label is one of a pair, and stays with it."""
    front, end = option.key[:-length], option.key[-length:]
    return length > 1 and any(front[at : at + length] == end for at in range(len(front)))


def with_prefixes_once(
    alternatives: Alternatives, owner: str, is_wanted: Callable[[list[Alternative]], bool] = bool
) -> Alternatives:
    """Each set of alternatives with the same first item becomes one, where the first of them stood."""
    sets: dict[Hashable, list[Alternative]] = {}
    for alternative in alternatives:
        sets.setdefault(alternative.key[:1], []).append(alternative)
    joined = {key: members for key, members in sets.items() if len(members) > 1 and is_wanted(members)}
    return tuple(
        _joined(distinct(members), owner) if members else alternative
        for alternative in alternatives
        if not (members := joined.get(alternative.key[:1])) or alternative is members[0]
    )


def without_short_forms(alternatives: Alternatives, is_wanted: Callable[[list[Alternative]], bool]) -> Alternatives:
    """`a c | a b? c` as `a b? c`."""
    longer = [one for one in alternatives if any(map(can_be_left_out, one.items))][:_MOST_LONG_FORMS]

    def is_short(option: Alternative) -> bool:
        return any(_lacks_only_options(option, other) and is_wanted([option, other]) for other in longer)

    return tuple(filterfalse(is_short, alternatives)) if longer else alternatives


def _lacks_only_options(short: Alternative, long: Alternative) -> bool:
    if not 0 < len(short.items) < len(long.items):
        return False
    matched = 0
    for item in long.items:
        if short.key[matched : matched + 1] == (item.key,):
            matched += 1
        elif not can_be_left_out(item):
            return False
    return matched == len(short.items)


def _joined(members: Alternatives, owner: str) -> Alternative:
    if len(members) == 1:
        return members[0]
    length = prefix_length(members)
    # A comment above the first of them alone is a heading for all.
    heading = () if any(member.above for member in members[1:]) else members[0].above
    members = (replace(members[0], above=()), *members[1:]) if heading else members
    rests = with_prefixes_once(spliced(member.without_first(length) for member in members), owner)
    return Alternative(members[0].items[:length], heading).then(either(rests, owner))


def with_suffixes_once(alternatives: Iterable[Alternative], least_saved: int) -> Alternative:
    """`a c | b c` as `(a | b) c`, where that saves so many symbols."""
    options = regrouped(distinct(spliced(alternatives)))
    sets: dict[Hashable, list[Alternative]] = {}
    for option in options:
        sets.setdefault(option.key[-1:], []).append(option)
    result: list[Alternative] = []
    for members in sets.values():
        length = suffix_length(tuple(members)) if len(members) > 1 else 0
        suffix = Alternative(members[0].items[-length:] if length else ())
        # Brackets round only some of the alternatives must earn their place.
        if size([suffix]) * (len(members) - 1) < least_saved + 2 * (len(sets) > 1):
            result += members
        else:
            fronts = (member.holding(member.items[:-length]) for member in members)
            result.append(with_suffixes_once(fronts, least_saved).then(suffix))
    return either(result if len(result) < len(options) else options)


def regrouped(options: Alternatives) -> Alternatives:
    """`a (b | c) | b | c` as `a (b | c) | (b | c)`, whose shared end then shows."""
    present = {option.key for option in options}
    for last in (option.items[-1] for option in options if len(option.items) > 1):
        if isinstance(last, Group) and last.most == 1:
            parts = {*keys(last.alternatives), *[()] * (last.least == 0)}
            if parts <= present:
                return (*(option for option in options if option.key not in parts), Alternative((last,)))
    return options


def as_two_options(option: Group) -> Items:
    """`(x y? | y)?` as `x? y?`."""
    rows = regrouped((*option.alternatives, EMPTY))
    last = rows[-1].only_group
    if not last or not is_option(last) or any(row.key[-1:] != (last.key,) for row in rows):
        return (option,)
    if any(row.above + row.beside for row in option.alternatives):
        return (option,)
    return (*either((row.holding(row.items[:-1]) for row in rows), option.owner).items, last)


def polished(alternatives: Alternatives, has_plus: bool) -> Alternatives:
    """Shorter forms for the groups that a rewrite made. Each reads the same tokens in the same order."""

    def shorter(term: Term) -> Items:
        if not isinstance(term, Group) or term.source:
            return (term,)
        options = term.alternatives
        if term.least == 0 and len(options) == 1 and (repeated := _once_and_again(options[0])):
            return (repeated,)
        if term.is_plain and len(options) > 1 and any(lone_option(one) and not one.source for one in options):
            return either(options, term.owner).items
        if has_plus and term.most == 1 and len(options) > 1 and any(map(_lone_loop, options)):
            solid = [o.holding([loop(only.alternatives, least=1)]) if (only := _lone_loop(o)) else o for o in options]
            return either([*map(with_plus, solid), EMPTY], term.owner).items
        return (term.holding(tuple(with_plus(option) if has_plus else option for option in options)),)

    rows = replaced(alternatives, shorter)
    return _with_star(tuple(map(with_plus, rows))) if has_plus else rows


def _with_star(options: Alternatives) -> Alternatives:
    """`x+ y | y` as `x* y`, if they are all that there is, and a rewrite made one of them."""
    if len(options) != 2 or all(one.source for one in options) or any(one.above + one.beside for one in options):
        return options
    short, long = sorted(options, key=lambda option: len(option.items))
    first = long.items[0] if short.items and long.key[1:] == short.key else None
    if isinstance(first, Group) and (first.least, first.most) == (1, None):
        return (Alternative((loop(first.alternatives, first.owner), *short.items)),)
    return options


def with_operands_once(alternatives: Alternatives) -> Alternatives:
    """`("+" x | "-" x)?` as `(("+" | "-") x)?`, in the options and loops that a rewrite made."""

    def shorter(term: Term) -> Items:
        if not isinstance(term, Group) or term.brackets or term.is_plain or len(term.alternatives) < 2:
            return (term,)
        options = term.alternatives
        ends = {option.key[1:] for option in options}
        are_marks = all(option.items and isinstance(option.items[0], Atom) for option in options)
        if len(ends) > 1 or not are_marks or any(option.above + option.beside for option in options):
            return (term,)
        if not suffix_length(options) == len(options[0].items) - 1 > 0:
            return (term,)
        marks = either(option.holding(option.items[:1]) for option in options)
        return (term.holding((marks.then(Alternative(options[0].items[1:])),)),)

    return replaced(alternatives, shorter)


def with_closers_once(alternatives: Alternatives) -> Alternatives:
    """`(x ")" | ")")` as `x? ")"`, in the choices that a rewrite made and that have no more to share at the left."""

    def shorter(term: Term) -> Items:
        if not isinstance(term, Group) or term.brackets or not term.is_plain:
            return (term,)
        options = term.alternatives
        are_apart = len({option.key[:1] for option in options}) == len(options)
        length = suffix_length(options) if are_apart else 0
        if not length or not (ends_in_a_closer(options[0]) or closes_an_earlier_bracket(options[0].items[-length:])):
            return (term,)
        fronts = either((option.holding(option.items[:-length]) for option in options), term.owner)
        return (term,) if fronts.above + fronts.beside else fronts.items + options[0].items[-length:]

    return replaced(alternatives, shorter)


def as_rounds(alternatives: Alternatives) -> Alternatives:
    """In a loop, `x*`, `x+` and `x x*` each add just what `x` does."""
    result: list[Alternative] = []
    for option in alternatives:
        inner = option.only_group or _once_and_again(option)
        if inner and inner.least <= 1 and inner.most is None:
            first, *others = as_rounds(inner.alternatives)
            result += [option.holding(()).then(first), *others]
        else:
            result.append(option)
    return distinct(result)


def _lone_loop(option: Alternative) -> Group | None:
    only = option.only_group
    return only if only and (only.least, only.most) == (0, None) else None


def _once_and_again(option: Alternative) -> Group | None:
    """The `x*` of `x x*`."""
    last = _lone_loop(Alternative(option.items[-1:]))
    return last if last and keys(last.alternatives) == keys((Alternative(option.items[:-1]),)) else None


def with_plus(option: Alternative) -> Alternative:
    """`x x*` as `x+`, unless the author wrote it so."""
    items: list[Term] = []
    for item in option.items:
        items.append(item)
        if isinstance(item, Group):
            length = len(either(item.alternatives).items) + 1
            row = Alternative(tuple(items[-length:]))
            if len(items) >= length and _once_and_again(row) and (item.brackets is None or _was_unrolled(item, row)):
                items[-length:] = [loop(item.alternatives, item.owner, least=1)]
    return option.holding(items)


def _was_unrolled(group: Group, row: Alternative) -> bool:
    """Whether what stands before the author's loop, which ends the row, came out of it rather than being written so."""
    before = atoms([Alternative(row.items[:-1])])
    return any(group.source and atom.source and group.source.contains(atom.source) for atom in before)
