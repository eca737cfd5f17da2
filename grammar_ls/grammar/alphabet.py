"""Letters that stand for all characters: one for each set of them that no string or class tells apart."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from grammar_ls.runtime.characters import ANY_CHARACTER
from grammar_ls.syntax.characters import shared_character
from grammar_ls.syntax.tree import CharRanges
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
