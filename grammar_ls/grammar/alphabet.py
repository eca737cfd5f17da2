"""Letters that stand for all characters: one for each set of them that no string or class tells apart."""

from bisect import bisect_left
from collections.abc import Iterable
from itertools import pairwise

from grammar_ls.syntax.characters import ANY_CHARACTER, shared_character
from grammar_ls.syntax.tree import CharRanges


class Alphabet:
    def __init__(self, sets: Iterable[CharRanges]) -> None:
        distinct = list(dict.fromkeys(sets))
        cuts = sorted({cut for ranges in distinct for low, high in ranges for cut in (low, high + 1)})
        holders: list[list[int]] = [[] for _ in cuts]
        for number, ranges in enumerate(distinct):
            for low, high in ranges:
                for stretch in range(bisect_left(cuts, low), bisect_left(cuts, high + 1)):
                    holders[stretch].append(number)
        alike: dict[tuple[int, ...], list[tuple[int, int]]] = {}
        for (low, end), numbers in zip(pairwise(cuts), holders, strict=False):
            alike.setdefault(tuple(numbers), []).append((low, end - 1))
        self._letters: dict[CharRanges, list[str]] = {}
        for key, stretches in alike.items():
            for number in key:
                self._letters.setdefault(distinct[number], []).append(shared_character(tuple(stretches), ANY_CHARACTER))

    def within(self, ranges: CharRanges) -> list[str]:
        """For one of the sets that it was made from."""
        return self._letters.get(ranges) or ["\ufffd"]
