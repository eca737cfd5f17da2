"""All the sentences of each symbol, one length at a time."""

from heapq import nsmallest
from itertools import islice, product

from grammar_ls.analysis.sentences.shortest import ENDLESS, Shortest
from grammar_ls.analysis.sets.nullable import nullable_symbols
from grammar_ls.grammar.graphs import components
from grammar_ls.grammar.model import Productions, Symbols
from grammar_ls.work.budget import Budget

#: A character for each terminal. Strings take half the room of tuples, and remember their hashes.
Sentence = str
_NONE: frozenset[Sentence] = frozenset()
#: Joining this many terminals costs one step more.
_TERMINALS_IN_A_STEP = 32


def terminals_of(sentence: Sentence) -> Symbols:
    return tuple([~ord(letter) for letter in sentence])


class Sentences:
    """`budget` counts the sentences and parts of sentences that may be made.

    With `keep`, only so many of each length are kept: those whose terminals come first in the grammar.
    """

    def __init__(self, productions: Productions, budget: int, keep: int | None = None) -> None:
        self._spend = Budget(budget).spend
        self._keep = keep
        self.productions = _in_pairs(productions)
        nullable = nullable_symbols(self.productions)
        self._least = Shortest(self.productions).lengths
        #: For each length so far, the sentences of each symbol.
        self._by_length: list[list[frozenset[Sentence]]] = [[frozenset({""}) if empty else _NONE for empty in nullable]]
        # A symbol has every sentence of one that it derives alone.
        self._alone = [
            {
                item
                for rhs in alternatives
                for item, other in zip(rhs, rhs[::-1], strict=True)
                if item >= 0 and (len(rhs) == 1 or (other >= 0 and nullable[other]))
            }
            for alternatives in self.productions
        ]
        self._nullable = nullable
        self._order = components(self._alone)

    def of(self, symbol: int, length: int) -> frozenset[Sentence]:
        if symbol < 0:
            return frozenset({chr(~symbol)}) if length == 1 else _NONE
        while len(self._by_length) <= length:
            self._by_length.append(self._next_length())
        return self._by_length[length][symbol]

    def _next_length(self) -> list[frozenset[Sentence]]:
        length = len(self._by_length)
        self._spend(1 + len(self.productions) // 8)
        level = [_NONE] * len(self.productions)
        for members in self._order:
            if length < self._least[members[0]] or self._least[members[0]] == ENDLESS:
                continue
            found: set[Sentence] = set()
            for member in members:
                for other in self._alone[member]:
                    self._spend(len(level[other]))
                    found |= level[other]
                for rhs in self.productions[member]:
                    self._combine(rhs, length, found)
            shared = frozenset(found if self._keep is None else nsmallest(self._keep, found))
            for member in members:
                level[member] = shared
        return level

    def _combine(self, rhs: Symbols, length: int, found: set[Sentence]) -> None:
        self._spend(1 + length * (min(rhs, default=-1) >= 0))
        if length == 1:
            solid = [item for item in rhs if item < 0 or not self._nullable[item]]
            if len(solid) == 1 and solid[0] < 0:
                found.add(chr(~solid[0]))
        elif len(rhs) == 2:
            for split in [1] if rhs[0] < 0 else [length - 1] if rhs[1] < 0 else range(1, length):
                if (heads := self.of(rhs[0], split)) and (tails := self.of(rhs[1], length - split)):
                    made = min(len(heads) * len(tails), self._keep or ENDLESS)
                    self._spend(made * (1 + length // _TERMINALS_IN_A_STEP))
                    if self._keep is None:
                        found.update([head + tail for head in heads for tail in tails])
                    else:
                        pairs = product(sorted(heads), sorted(tails))
                        found.update(head + tail for head, tail in islice(pairs, self._keep))


def _in_pairs(productions: Productions) -> Productions:
    """The same grammar, with new symbols so that no production has more than two."""
    result: Productions = [[] for _ in productions]
    pairs: dict[Symbols, int] = {}
    for symbol, alternatives in enumerate(productions):
        for rhs in alternatives:
            pair = rhs[-2:]
            for item in reversed(rhs[:-2]):
                if pair not in pairs:
                    pairs[pair] = len(result)
                    result.append([pair])
                pair = (item, pairs[pair])
            result[symbol].append(pair)
    return result
