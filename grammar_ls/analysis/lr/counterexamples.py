"""Searches from an LR conflict for a sentence with two parse trees, after Isradisaikul and Myers (2015).

Two parsers take the two sides of the conflict and then read the same symbols. What they had read before is
decided only when a reduction needs it. If their stacks become equal, one text has been parsed in two ways.
"""

import heapq
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from grammar_ls.analysis.lr.automaton import Conflict
from grammar_ls.analysis.lr.paths import Paths, Stack
from grammar_ls.analysis.lr.states import Production
from grammar_ls.grammar.model import Symbols
from grammar_ls.work.budget import Budget

_ANY_TOKEN = -1
#: Looking through this many moves of a state takes as long as making one pair.
_MOVES_IN_A_STEP = 32
#: What a move costs. Reading leads away from the conflict, and a reduction towards an answer.
_READ, _REDUCE, _DEPTH = 4, 1, 2


class _Pair(NamedTuple):
    """Both stacks start with the same state."""

    stacks: tuple[Stack, Stack]
    #: The tokens that may come next, given the reductions made so far.
    tokens: int
    #: The first parser that may still reduce before the next symbol is read.
    turn: int
    #: For each parser, the reduction that the conflict obliges it to make next.
    owed: tuple[Production | None, Production | None]


class _Trail(NamedTuple):
    """The last move to a pair. Pairs share the moves before it."""

    earlier: "_Trail | None" = None
    before: Symbols = ()
    after: Symbols = ()
    used: tuple[Production, ...] = ()

    def unrolled(self) -> tuple[Symbols, list[Production]]:
        moves = [self]
        while moves[-1].earlier:
            moves.append(moves[-1].earlier)
        symbols = [*(s for move in moves for s in move.before), *(s for move in moves[::-1] for s in move.after)]
        return tuple(symbols), [production for move in moves for production in move.used]


def unify(paths: Paths, conflict: Conflict, budget: Budget) -> tuple[Symbols, list[Production]] | None:
    """A sentential form of the root with two derivations, and the productions in them."""
    start = (conflict.state,)
    # On a shift, the first parser has had its turn.
    first = _Pair((start, start), conflict.tokens, int(conflict.rival is None), (conflict.rival, conflict.reduction))
    order = count()
    pending = [(0, 0, 0, first, _Trail())]
    seen = {first}
    while pending:
        _, _, cost, pair, trail = heapq.heappop(pending)
        one, other = pair.stacks
        if one == other and not any(pair.owed):
            whole = paths.stack_to(one[0], budget)
            ending, used = paths.completion(whole + one[1:], budget)
            symbols, reduced = trail.unrolled()
            return paths.symbols(whole) + symbols + ending, reduced + used
        budget.spend(len(paths.automaton.moves[one[-1]]) // _MOVES_IN_A_STEP)
        for step, successor, longer in _successors(paths, pair, trail):
            budget.build(len(one) + len(other))
            if successor not in seen:
                seen.add(successor)
                estimate = cost + step + _DEPTH * _unshared(*successor.stacks)
                heapq.heappush(pending, (estimate, next(order), cost + step, successor, longer))
    return None


def _unshared(one: Stack, other: Stack) -> int:
    shared = next(
        (index for index, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), min(len(one), len(other))
    )
    return len(one) + len(other) - 2 * shared


def _successors(paths: Paths, pair: _Pair, trail: _Trail) -> Iterator[tuple[int, _Pair, _Trail]]:
    automaton = paths.automaton
    stacks, tokens, turn, owed = pair
    needs_more = False
    for side in range(turn, 2):
        stack = stacks[side]
        for production in [duty] if (duty := owed[side]) else automaton.reductions[stack[-1]]:
            allowed = tokens & automaton.lookaheads.get((stack[-1], production), 0)
            if not allowed:
                continue
            if len(production.rhs) >= len(stack):
                needs_more = True
                continue
            rest = stack[: len(stack) - len(production.rhs)]
            # Accepting is a move to a state of its own, from which nothing follows.
            target = automaton.moves[rest[-1]].get(production.symbol)
            if target is None:
                continue
            reduced = (*rest, target)
            successor = _Pair(
                (stacks[0], reduced) if side else (reduced, stacks[1]), allowed, side, (None, None if side else owed[1])
            )
            yield _REDUCE, successor, _Trail(trail, used=(production,))
        if owed[side]:
            break
    if needs_more:
        bottom = stacks[0][0]
        longer = _Trail(trail, before=(automaton.entry_symbol(bottom),))
        for before in automaton.predecessors[bottom]:
            yield _REDUCE, pair._replace(stacks=((before, *stacks[0]), (before, *stacks[1]))), longer
    if not any(owed):
        yield from _reads(paths, pair, trail)


def _reads(paths: Paths, pair: _Pair, trail: _Trail) -> Iterator[tuple[int, _Pair, _Trail]]:
    automaton = paths.automaton
    one, other = pair.stacks
    moves, other_moves = automaton.moves[one[-1]], automaton.moves[other[-1]]
    expected = {automaton.next_symbol[item] for top in (one[-1], other[-1]) for item in automaton.kernels[top]}
    for symbol, target in moves.items():
        rival = other_moves.get(symbol)
        # What both would only read as the start of one larger symbol is covered by reading that symbol.
        if rival is None or (rival == target and symbol not in expected):
            continue
        is_nullable = symbol >= 0 and automaton.nullable[symbol]
        if is_nullable or pair.tokens & (automaton.first[symbol] if symbol >= 0 else 1 << ~symbol):
            successor = _Pair(((*one, target), (*other, rival)), _ANY_TOKEN, 0, (None, None))
            yield _READ, successor, _Trail(trail, after=(symbol,))
