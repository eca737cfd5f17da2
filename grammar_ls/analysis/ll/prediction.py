"""Predict sets, and the tokens on which one token of lookahead cannot choose."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence

from grammar_ls.analysis.sets.first_follow import FirstFollow
from grammar_ls.analysis.sets.nullable import first_of, is_nullable
from grammar_ls.grammar.model import Symbols, Terminal, mask_of, members
from grammar_ls.grammar.parser_view import ParserView
from grammar_ls.grammar.reuse import differing


class Prediction:
    def __init__(self, view: ParserView, sets: FirstFollow, earlier: "Prediction | None") -> None:
        self.view = view
        self.reachable, self.first, self.follow = sets.reachable, sets.first, sets.follow
        has_same_terminals = earlier is not None and earlier.view.terminals == view.terminals
        self.overlaps: Overlaps = earlier.overlaps if earlier and has_same_terminals else Overlaps(view.terminals)
        #: For each choice of the syntax that has any, its clashing tokens. In no particular order.
        self.conflicts: dict[int, int] = {}
        doubtful: Iterable[int] = range(len(view.productions))
        if earlier and earlier.view.terminals == view.terminals[: len(earlier.view.terminals)]:
            self.conflicts = {
                symbol: tokens for symbol, tokens in earlier.conflicts.items() if symbol < len(view.productions)
            }
            followed = [symbol for symbol in differing(earlier.follow, self.follow) if view.nullable[symbol]]
            changed = differing(earlier.view.productions, view.productions) + differing(
                earlier.view.is_syntax, view.is_syntax
            )
            sensed = differing(earlier.first, self.first) + differing(earlier.view.nullable, view.nullable)
            doubtful = sets.structure.with_parents(changed + followed, sensed)
        for symbol in doubtful:
            alternatives = view.productions[symbol]
            self.conflicts.pop(symbol, None)
            if len(alternatives) > 1 and view.is_syntax[symbol] and (clash := self.clash(symbol, alternatives)):
                self.conflicts[symbol] = clash

    def first_of(self, rhs: Symbols) -> int:
        return first_of(rhs, self.first, self.view.nullable)

    def is_nullable(self, rhs: Symbols) -> bool:
        return is_nullable(rhs, self.view.nullable)

    def predict(self, symbol: int, rhs: Symbols) -> int:
        mask = 0
        for item in rhs:
            if item < 0:
                return mask | 1 << ~item
            mask |= self.first[item]
            if not self.view.nullable[item]:
                return mask
        return mask | self.follow[symbol]

    def clash(self, symbol: int, alternatives: Sequence[Symbols]) -> int:
        """The tokens that predict more than one of the alternatives."""
        # Those that open with a terminal are counted, since a bit set for each would be quadratic.
        openers = [rhs[0] for rhs in alternatives if rhs and rhs[0] < 0]
        seen, clash = mask_of(openers), 0
        if seen.bit_count() < len(openers):
            clash = mask_of(terminal for terminal, count in Counter(openers).items() if count > 1)
        for terminal in self.overlaps.wide_members(seen):
            if others := self.overlaps.of(terminal) & seen:
                clash |= others | 1 << ~terminal
        for rhs in alternatives:
            if not rhs or rhs[0] >= 0:
                predicted = self.predict(symbol, rhs)
                clash |= self.overlaps.common(seen, predicted)
                seen |= predicted
        return clash


class Overlaps:
    """Different terminals can match the same character: `[a-z]` and `"e"`, say."""

    def __init__(self, terminals: list[Terminal]) -> None:
        self._terminals = terminals
        ranged = [(~number, terminal) for number, terminal in enumerate(terminals) if terminal.ranges]
        self._wide = [symbol for symbol, terminal in ranged if not terminal.is_literal]
        self._wide_mask = mask_of(self._wide)
        self._letters = sorted((terminal.ranges[0][0], symbol) for symbol, terminal in ranged if terminal.is_literal)
        self._known: dict[int, int] = {}

    def wide_members(self, mask: int) -> list[int]:
        return members(mask & self._wide_mask) if mask & self._wide_mask else []

    def of(self, wide: int) -> int:
        """The other terminals that share a character with a class."""
        if wide not in self._known:
            ranges = self._terminals[~wide].ranges
            found = [
                other
                for other in self._wide
                if other != wide
                and any(a <= high and low <= b for a, b in self._terminals[~other].ranges for low, high in ranges)
            ]
            for low, high in ranges:
                start = bisect_left(self._letters, low, key=lambda letter: letter[0])
                end = bisect_right(self._letters, high, key=lambda letter: letter[0])
                found += [symbol for _, symbol in self._letters[start:end]]
            self._known[wide] = mask_of(found)
        return self._known[wide]

    def common(self, one: int, other: int) -> int:
        """The terminals of either set that match something which the other set matches too."""
        shared = one & other
        if self._wide_mask:
            for mask, opposite in ((one, other), (other, one)):
                for wide in self.wide_members(mask):
                    if met := self.of(wide) & opposite:
                        shared |= met | 1 << ~wide
        return shared
