"""Loops and options round something that can be empty, and where that emptiness comes from."""

from typing import NamedTuple

from grammar_ls.analysis.sets.nullable import is_nullable
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.syntax.tree import Repeat


class EmptySource(NamedTuple):
    """The production that is empty by itself, rather than because one symbol in it is."""

    symbol: int
    alternative: int


def source_of_emptiness(snapshot: Snapshot, symbol: int) -> EmptySource:
    productions, nullable, seen = snapshot.grammar.productions, snapshot.nullable, set()
    while True:
        seen.add(symbol)
        rows = productions[symbol]
        index = rows.index(()) if () in rows else next(n for n, rhs in enumerate(rows) if is_nullable(rhs, nullable))
        # In `name ("=" value)?`, only the name was not meant to be left out.
        needed = {item for item in rows[index] if not isinstance(snapshot.grammar.helpers.get(item), Repeat)}
        suspects = rows[index] if len(rows[index]) == 1 else list(needed)
        if len(suspects) != 1 or suspects[0] in seen:
            return EmptySource(symbol, index)
        symbol = suspects[0]


def hollow_repeats(snapshot: Snapshot) -> dict[int, EmptySource]:
    """The loops and options whose body can be empty, in the order of the file. Inside a token, only the loops."""
    grammar, nullable = snapshot.grammar, snapshot.nullable
    found = {}
    for helper, node in grammar.helpers.items():
        if (
            nullable[helper]
            and is_nullable(body := grammar.productions[helper][0], nullable)
            and isinstance(node, Repeat)
        ):
            body = tuple(item for item in body if item != helper)
            if (
                body
                and helper in snapshot.useful
                and (node.most is None or (node.most == 1 and snapshot.view.is_syntax[helper]))
            ):
                found[helper] = source_of_emptiness(snapshot, body[0]) if len(body) == 1 else EmptySource(helper, 0)
    return {helper: found[helper] for helper in sorted(found, key=grammar.rank)}


def upset_choices(snapshot: Snapshot) -> dict[int, int]:
    """For each choice, the tokens on which it has a conflict only because of a hollow loop or option."""
    prediction, productions = snapshot.prediction, snapshot.view.productions
    found: dict[int, int] = {}
    for helper in snapshot.derived(hollow_repeats):
        first, is_loop = prediction.first[helper], helper in productions[helper][0]
        # After an empty round comes another round.
        pending = [item for item in productions[helper][0] if item != helper] * is_loop
        while pending:
            if first & ~found.get(item := pending.pop(), 0):
                found[item] = found.get(item, 0) | first
                pending += [inner for rhs in productions[item] if prediction.is_nullable(rhs) for inner in rhs]
        # Any other conflict of the helper itself shows once this one is mended.
        found[helper] = -1
    hollow = snapshot.derived(hollow_repeats)
    for symbol in found.keys() - hollow.keys():
        # What starts two alternatives does so whatever follows them.
        seen = 0
        for first in map(prediction.first_of, productions[symbol]):
            found[symbol] &= ~prediction.overlaps.common(first, seen)
            seen |= first
    return found
