"""Letters that stand for all characters: one for each set of them that no string or class tells apart."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from grammar_ls.runtime.characters import ANY_CHARACTER
from grammar_ls.syntax.characters import character
from grammar_ls.syntax.tree import CharRanges, Literal
from grammar_ls.work.budget import Budget

MOST_LETTERS = 200_000
_STRETCHES_IN_A_LETTER = 8


class Alphabet:
    def __init__(self, sets: Iterable[CharRanges]) -> None:
        """A set comes once for each use. Raises `OutOfBudget` if so many overlap that the letters are too many."""
        uses, budget = Counter(sets), Budget(MOST_LETTERS)
        distinct = list(uses)
        cuts = sorted({cut for ranges in distinct for low, high in ranges for cut in (low, high + 1)})
        holders: list[list[int]] = [[] for _ in cuts]
        for number, ranges in enumerate(distinct):
            for low, high in ranges:
                inside = range(bisect_left(cuts, low), bisect_left(cuts, high + 1))
                budget.spend(len(inside) // _STRETCHES_IN_A_LETTER)
                for stretch in inside:
                    holders[stretch].append(number)
        alike: dict[tuple[int, ...], list[tuple[int, int]]] = {}
        for (low, end), numbers in zip(pairwise(cuts), holders, strict=False):
            alike.setdefault(tuple(numbers), []).append((low, end - 1))
        self._letters: dict[CharRanges, list[str]] = {}
        for key, stretches in alike.items():
            letter = shared_character(tuple(stretches), ANY_CHARACTER)
            for number in key:
                letters = self._letters.setdefault(distinct[number], [])
                budget.spend(uses[distinct[number]] * bool(letters))
                letters.append(letter)

    def within(self, ranges: CharRanges) -> list[str]:
        """For one of the sets that it was made from."""
        return self._letters.get(ranges) or ["\ufffd"]


def shared_character(one: CharRanges, other: CharRanges) -> str:
    """One that both hold, printable if possible. Empty if there is none."""
    shared = [(max(a, low), min(b, high)) for a, b in one for low, high in other if a <= high and low <= b]
    codes = [min(max(low, ord("!")), high) for low, high in shared]
    return character(min(codes, key=lambda code: code < ord("!"))) if codes else ""


def letters_of(literal: Literal) -> tuple[CharRanges, ...]:
    """For each place in a string, the characters that match there."""
    cases = ({mark.lower(), mark.upper()} if literal.any_case and mark.isascii() else {mark} for mark in literal.text)
    return tuple(tuple((code, code) for code in sorted(map(ord, marks))) for marks in cases)
