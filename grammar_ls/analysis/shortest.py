"""Shortest sentences, and the shortest text round a symbol."""

import heapq
from collections.abc import Iterable
from typing import NamedTuple

from grammar_ls.grammar.model import Productions, Symbols

#: The length of a symbol that derives no sentence. Real lengths are capped just below it.
ENDLESS = 1 << 60
#: A few doubling rules make even the shortest sentence too long to write out.
LONGEST_EXAMPLE = 2000


class Shortest:
    """Knuth's generalisation of Dijkstra's algorithm."""

    def __init__(self, productions: Productions) -> None:
        self.productions = productions
        self.lengths = [ENDLESS] * len(productions)
        #: For each symbol, the number of a production that gives its shortest sentence.
        self.best = [0] * len(productions)
        waiting: list[list[list[int]]] = [[] for _ in productions]
        ready: list[tuple[int, int, int]] = []
        for symbol, alternatives in enumerate(productions):
            for index, rhs in enumerate(alternatives):
                awaited = [item for item in rhs if item >= 0]
                record = [len(awaited), len(rhs) - len(awaited), symbol, index]
                for item in awaited:
                    waiting[item].append(record)
                if not awaited:
                    ready.append((len(rhs), index, symbol))
        heapq.heapify(ready)
        while ready:
            length, index, symbol = heapq.heappop(ready)
            if self.lengths[symbol] != ENDLESS:
                continue
            self.lengths[symbol], self.best[symbol] = length, index
            for record in waiting[symbol]:
                record[0] -= 1
                record[1] += length
                if not record[0] and self.lengths[record[2]] == ENDLESS:
                    heapq.heappush(ready, (min(record[1], ENDLESS - 1), record[3], record[2]))

    def length(self, symbols: Iterable[int]) -> int:
        return sum(1 if symbol < 0 else self.lengths[symbol] for symbol in symbols)

    def sentence(self, symbols: Symbols) -> Symbols | None:
        """None if there is none, or it is too long to write out."""
        if self.length(symbols) > LONGEST_EXAMPLE:
            return None
        result = []
        pending = list(reversed(symbols))
        while pending:
            symbol = pending.pop()
            if symbol < 0:
                result.append(symbol)
            elif self.lengths[symbol]:
                pending += reversed(self.productions[symbol][self.best[symbol]])
        return tuple(result)


class Use(NamedTuple):
    """A symbol stands at `position` in production number `alternative` of `parent`."""

    parent: int
    alternative: int
    position: int


class Contexts:
    """For each symbol that the roots derive, the derivation with the fewest terminals round it.

    With `side="right"`, only derivations that leave the symbol at the right end count. With `side="left"`,
    only the terminals before it are counted.
    """

    def __init__(self, shortest: Shortest, roots: Iterable[int], side: str = "any", limit: int = ENDLESS) -> None:
        self.shortest = shortest
        self.costs: dict[int, int] = {}
        self.uses: dict[int, Use] = {}
        lengths = shortest.lengths
        offers = dict.fromkeys(roots, 0)
        pending = [(0, root) for root in sorted(offers)]
        while pending and len(self.costs) < limit:
            cost, symbol = heapq.heappop(pending)
            if symbol in self.costs:
                continue
            self.costs[symbol] = cost
            for alternative, rhs in enumerate(shortest.productions[symbol]):
                before = total = cost + shortest.length(rhs)
                for position in range(len(rhs) - 1, -1, -1) if total < ENDLESS else ():
                    item = rhs[position]
                    own = 1 if item < 0 else lengths[item]
                    before -= own
                    around = before if side == "left" else total - own
                    if item >= 0 and around < offers.get(item, ENDLESS):
                        offers[item] = around
                        self.uses[item] = Use(symbol, alternative, position)
                        heapq.heappush(pending, (around, item))
                    if side == "right" and (item < 0 or lengths[item]):
                        break

    def path(self, symbol: int) -> list[Use]:
        """The uses that lead to the symbol, from the root down."""
        found = []
        while symbol in self.uses:
            found.append(self.uses[symbol])
            symbol = found[-1].parent
        return found[::-1]

    def around(self, symbol: int) -> tuple[Symbols, Symbols]:
        """The symbols to the left and to the right of one that the roots derive."""
        left: list[int] = []
        right: list[int] = []
        for parent, alternative, position in self.path(symbol):
            rhs = self.shortest.productions[parent][alternative]
            left += rhs[:position]
            right += reversed(rhs[position + 1 :])
        return tuple(left), tuple(reversed(right))
