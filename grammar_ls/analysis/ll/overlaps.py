"""Different terminals can match the same text: `[a-z]` and `"e"`, say, or two token rules."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator
from itertools import accumulate, product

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
        classes = [(symbol, terminal) for symbol, terminal in ranged if not terminal.is_literal]
        self._wide_mask = mask_of({*(symbol for symbol, _ in classes), *self._partners})
        #: The ranges of all classes in order, and the highest character up to each.
        self._ranges = sorted((low, high, symbol) for symbol, terminal in classes for low, high in terminal.ranges)
        self._reach = list(accumulate((high for _, high, _ in self._ranges), max))
        #: The strings that a class can overlap, by each character that they can start with.
        self._strings = sorted(
            (code, symbol)
            for symbol, terminal in ranged
            if terminal.is_literal
            for code, _ in terminal.ranges or terminal.letters[0]
        )
        self._overlapping = self._wide_mask | mask_of(symbol for _, symbol in self._strings)

    def wide_members(self, mask: int) -> list[int]:
        return members(mask & self._wide_mask) if mask & self._wide_mask else []

    def of(self, symbol: int) -> int:
        """The other terminals that overlap one. Two that overlap are not both narrow."""
        if symbol not in self._known:
            terminal = self._terminals[~symbol]
            ranges = terminal.ranges or (terminal.letters[0] if terminal.is_literal and terminal.letters else ())
            found = []
            for low, high in ranges:
                near = self._ranges[bisect_left(self._reach, low) : bisect_left(self._ranges, (high + 1,))]
                found += [other for _, end, other in near if end >= low and other != symbol]
                if terminal.is_literal:
                    continue
                start = bisect_left(self._strings, low, key=lambda letter: letter[0])
                end = bisect_right(self._strings, high, key=lambda letter: letter[0])
                found += [other for _, other in self._strings[start:end]]
            self._known[symbol] = mask_of(found) | self._partners.get(symbol, 0)
        return self._known[symbol]

    def has_different_pair(self, mask: int) -> bool:
        """Whether two terminals of the set overlap."""
        return any(self.of(wide) & mask for wide in self.wide_members(mask))

    def common(self, one: int, other: int) -> int:
        """The terminals of either set that match something which the other set matches too."""
        shared = one & other
        if (one | other) & self._wide_mask:
            few, many = sorted((one & self._overlapping, other & self._overlapping), key=int.bit_count)
            if few.bit_count() <= (many & self._wide_mask).bit_count():
                trials = [(members(few), many)]
            else:
                trials = [(self.wide_members(few), many), (self.wide_members(many), few)]
            for symbols, opposite in trials:
                for symbol in symbols:
                    if met := self.of(symbol) & opposite:
                        shared |= met | 1 << ~symbol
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
