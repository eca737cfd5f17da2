"""Different terminals can match the same text: `[a-z]` and `"e"`, say, or two token rules."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator
from itertools import product

from grammar_ls.grammar.model import Terminal, mask_of, members
from grammar_ls.syntax.tree import CharRanges


class Overlaps:
    def __init__(self, terminals: list[Terminal], pairs: Collection[tuple[int, int]]) -> None:
        """`pairs` are known to overlap, though their characters do not show it."""
        self._terminals = terminals
        self._known: dict[int, int] = {}
        self._partners: dict[int, int] = {}
        for one, other in (*pairs, *_strings_that_overlap(terminals)):
            self._partners[one] = self._partners.get(one, 0) | 1 << ~other
            self._partners[other] = self._partners.get(other, 0) | 1 << ~one
        ranged = [
            (~number, terminal) for number, terminal in enumerate(terminals) if terminal.ranges or terminal.letters
        ]
        self._classes = [symbol for symbol, terminal in ranged if not terminal.is_literal]
        self._wide_mask = mask_of({*self._classes, *self._partners})
        #: The strings that a class can overlap, by each character that they can start with.
        self._strings = sorted(
            (code, symbol)
            for symbol, terminal in ranged
            if terminal.is_literal
            for code, _ in terminal.ranges or terminal.letters[0]
        )

    def wide_members(self, mask: int) -> list[int]:
        return members(mask & self._wide_mask) if mask & self._wide_mask else []

    def of(self, wide: int) -> int:
        """The terminals that overlap one of the wide ones. Two that overlap are not both narrow."""
        if wide not in self._known:
            terminal = self._terminals[~wide]
            ranges = () if terminal.is_literal else terminal.ranges
            found = [
                other for other in self._classes if other != wide and _meet(ranges, self._terminals[~other].ranges)
            ]
            for low, high in ranges:
                start = bisect_left(self._strings, low, key=lambda letter: letter[0])
                end = bisect_right(self._strings, high, key=lambda letter: letter[0])
                found += [symbol for _, symbol in self._strings[start:end]]
            self._known[wide] = mask_of(found) | self._partners.get(wide, 0)
        return self._known[wide]

    def has_different_pair(self, mask: int) -> bool:
        """Whether two terminals of the set overlap."""
        return any(self.of(wide) & mask for wide in self.wide_members(mask))

    def common(self, one: int, other: int) -> int:
        """The terminals of either set that match something which the other set matches too."""
        shared = one & other
        if self._wide_mask:
            for mask, opposite in ((one, other), (other, one)):
                for wide in self.wide_members(mask):
                    if met := self.of(wide) & opposite:
                        shared |= met | 1 << ~wide
        return shared


def _meet(one: CharRanges, other: CharRanges) -> bool:
    return any(a <= high and low <= b for a, b in one for low, high in other)


def _strings_that_overlap(terminals: list[Terminal]) -> Iterator[tuple[int, int]]:
    """Without a lexer to take the longest, a string overlaps each that it is the start of."""
    by_text: dict[str, list[int]] = {}
    for number, terminal in enumerate(terminals):
        if terminal.is_literal and terminal.letters:
            by_text.setdefault(terminal.label.lower(), []).append(number)
    for text, numbers in by_text.items():
        shorter = [other for length in range(1, len(text) + 1) for other in by_text.get(text[:length], ())]
        for one, other in product(numbers, shorter):
            if one != other and all(map(_meet, terminals[one].letters, terminals[other].letters)):
                yield ~one, ~other
