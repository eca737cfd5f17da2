"""Texts that show something about tokens, found by walking their automata side by side."""

import string
import sys
from bisect import bisect_left
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise

from grammar_ls.runtime.automata import Automaton, State
from grammar_ls.runtime.characters import Ranges, holds
from grammar_ls.runtime.expressions import Unmatchable
from grammar_ls.work.budget import Budget, OutOfBudget

#: Code points, since one beyond Unicode stands for what is unknown.
Codes = tuple[int, ...]
#: The characters that stand for a class, most readable first: in a witness, and in a sample.
_READABLE = string.ascii_lowercase + string.digits + string.ascii_uppercase + string.punctuation + " \t\n\r"
_ORDER = {ord(mark): place for place, mark in enumerate(_READABLE)}
_IN_A_SAMPLE = list(map(ord, dict.fromkeys("xyz123XYZ" + _READABLE)))
_MOST_VISITS = 4
_STEPS_TO_COMPARE = 100_000


@lru_cache(maxsize=4096)
def letters(classes: frozenset[Ranges]) -> list[tuple[int, Ranges]]:
    """The sets of characters that none of the classes tells apart, each with a readable member. Those come first."""
    cuts = sorted({cut for ranges in classes for low, high in ranges for cut in (low, high + 1)})
    holders = [0] * len(cuts)
    for number, ranges in enumerate(classes):
        for low, high in ranges:
            for stretch in range(bisect_left(cuts, low), bisect_left(cuts, high + 1)):
                holders[stretch] |= 1 << number
    alike: dict[int, list[tuple[int, int]]] = {}
    for (low, end), mask in zip(pairwise(cuts), holders, strict=False):
        if mask:
            alike.setdefault(mask, []).append((low, end - 1))
    found = [(_readable(tuple(stretches)), tuple(stretches)) for stretches in alike.values()]
    return sorted(found, key=lambda letter: (_ORDER.get(letter[0], len(_ORDER)), letter[0]))


def _readable(ranges: Ranges) -> int:
    if ranges[0][0] == ranges[-1][1]:
        return ranges[0][0]
    others = (
        code for low, high in ranges for code in (low, high) if code <= sys.maxunicode and chr(code).isprintable()
    )
    return next((code for code in _ORDER if holds(ranges, code)), None) or next(others, ranges[0][0])


def walk(automata: Sequence[Automaton], needed: int, budget: Budget) -> Iterator[tuple[Codes, list[int]]]:
    """A shortest text for each combination of states, with the numbers of the automata that accept it.

    It goes on only where the first `needed` of them can. The empty text is left out.
    """
    pending: deque[tuple[Codes, tuple[tuple[int, State], ...]]] = deque()
    pending.append(((), tuple(enumerate(one.start for one in automata))))
    seen = set()
    while pending:
        text, live = pending.popleft()
        classes = frozenset(ranges for _, state in live for ranges in state.classes())
        budget.build(len(text) + sum(map(len, classes)) // 4)
        for code, _ in letters(classes):
            after = []
            for number, state in live:
                following = automata[number].after(state, code)
                if following.threads or following.accepts:
                    after.append((number, following))
                elif number < needed:
                    break
            else:
                budget.spend(len(live) + sum(len(state.threads) for _, state in after) // 2)
                if (key := tuple(after)) and key not in seen:
                    seen.add(key)
                    pending.append(((*text, code), key))
                    yield (*text, code), [number for number, state in after if state.accepts]


def shared_text(one: Automaton, other: Automaton, budget: Budget) -> Codes | None:
    """A shortest one that is not empty."""
    return next((text for text, accepted in walk((one, other), 2, budget) if len(accepted) == 2), None)


def same_texts(one: Automaton, other: Automaton) -> bool | None:
    """Apart from the empty one. None if that is unknown."""
    with suppress(OutOfBudget, Unmatchable):
        if not one.has_probes and not other.has_probes:
            return all(len(accepted) != 1 for _, accepted in walk((one, other), 0, Budget(_STEPS_TO_COMPARE)))
    return None


def texts_of(automaton: Automaton, budget: Budget) -> Iterator[str]:
    """Short and varied ones first, and then longer ones. None holds anything unknown, and probes are taken to hold."""
    pending: deque[tuple[str, State]] = deque([("", automaton.start)])
    visits: dict[State, int] = {}
    while pending:
        text, state = pending.popleft()
        budget.build(len(text) + 8 * len(state.threads))
        for code, ranges in letters(frozenset(state.classes())):
            following = automaton.after(state, code)
            options = (other for other in _IN_A_SAMPLE if holds(ranges, other))
            if code > sys.maxunicode or 0xD800 <= code <= 0xDFFF or visits.get(following, 0) >= _MOST_VISITS:
                continue
            visits[following] = visits.get(following, 0) + 1
            for mark in _varied(list(options) or [code], len(text)):
                if following.accepts:
                    yield text + mark
                pending += [(text + mark, following)] * bool(following.threads)


def _varied(codes: list[int], place: int) -> list[str]:
    """A class gives another of its members at each place, and at the first it gives two."""
    return [chr(code) for code in (codes[:2] if not place else [codes[place % min(len(codes), 3)]])]
