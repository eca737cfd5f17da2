"""Shortest sentences, and the shortest text round a symbol."""

import heapq
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Container, Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from grammar_ls.grammar.model import Productions, Symbols
from grammar_ls.grammar.reuse import differing, resized

#: The length of a symbol that derives no sentence. Real lengths are capped just below it.
ENDLESS = 1 << 60
#: A few doubling rules make even the shortest sentence too long to write out.
LONGEST_EXAMPLE = 2000


class Shortest:
    """Knuth's generalisation of Dijkstra's algorithm. Among equally short, the lowest tree wins, then the first.

    Given an earlier result and each symbol's parents, only what the changed productions affect is searched.
    """

    def __init__(
        self, productions: Productions, parents: Sequence[Collection[int]] = (), earlier: "Shortest | None" = None
    ) -> None:
        self.productions = productions
        size = len(productions)
        if earlier and len(earlier.productions) > size:
            earlier = None
        self.lengths: list[int] = resized(earlier.lengths if earlier else (), size, ENDLESS)
        self._heights: list[int] = resized(earlier._heights if earlier else (), size, 0)
        #: For each symbol, the number of a production that gives its shortest sentence.
        self.best: list[int] = resized(earlier.best if earlier else (), size, 0)
        self._shortcuts: dict[int, Symbols] = {}
        if earlier is None:
            self._search(range(size))
            return
        doubtful = differing(earlier.productions, productions)
        while doubtful:
            doubtful = self._mend(doubtful, parents)

    def _mend(self, doubtful: list[int], parents: Sequence[Collection[int]]) -> list[int]:
        """Search again for the symbols and what was built on them. Returns the others that can now do better."""
        region = set(doubtful)
        for symbol in doubtful:
            fresh = [
                parent
                for parent in parents[symbol]
                if parent not in region and symbol in self.productions[parent][self.best[parent]]
            ]
            region.update(fresh)
            doubtful += fresh
        before = {symbol: (self.lengths[symbol], self._heights[symbol]) for symbol in region}
        self._search(region)
        improved = (symbol for symbol in region if (self.lengths[symbol], self._heights[symbol]) < before[symbol])
        return [
            parent
            for parent in set().union(*(parents[symbol] for symbol in improved)) - region
            if self._can_do_better(parent)
        ]

    def _can_do_better(self, symbol: int) -> bool:
        offers = ((*self._cost(rhs, ()), index) for index, rhs in enumerate(self.productions[symbol]))
        length, height, index = min(offers)
        return length < ENDLESS and (length, height, index) < (
            self.lengths[symbol],
            self._heights[symbol],
            self.best[symbol],
        )

    def _cost(self, rhs: Symbols, unknown: Container[int]) -> tuple[int, int]:
        """The length and height of a production, leaving out some of its symbols."""
        length = height = 0
        for item in rhs:
            if item < 0:
                length += 1
            elif item not in unknown:
                if self.lengths[item] == ENDLESS:
                    return ENDLESS, 0
                length += self.lengths[item]
                height = max(height, self._heights[item])
        return length if length < ENDLESS else ENDLESS - 1, height + 1

    def _search(self, region: Collection[int]) -> None:
        lengths, heights = self.lengths, self._heights
        # For each symbol, the productions that wait for it, as [symbols awaited, length, height, number, symbol].
        waiting: dict[int, list[list[int]]] = {symbol: [] for symbol in region}
        ready: list[tuple[int, int, int, int]] = []
        for symbol in region:
            lengths[symbol], heights[symbol], self.best[symbol] = ENDLESS, 0, 0
            for index, rhs in enumerate(self.productions[symbol]):
                length, height = self._cost(rhs, waiting)
                if length < ENDLESS:
                    record = [0, length, height, index, symbol]
                    for item in rhs:
                        if item in waiting:
                            record[0] += 1
                            waiting[item].append(record)
                    if not record[0]:
                        ready.append((length, height, index, symbol))
        heapq.heapify(ready)
        while ready:
            length, height, index, symbol = heapq.heappop(ready)
            if lengths[symbol] != ENDLESS:
                continue
            lengths[symbol], heights[symbol], self.best[symbol] = length, height, index
            for record in waiting[symbol]:
                if lengths[record[4]] != ENDLESS:
                    continue
                record[0] -= 1
                record[1] += length
                if height >= record[2]:
                    record[2] = height + 1
                if not record[0]:
                    heapq.heappush(ready, (min(record[1], ENDLESS - 1), record[2], record[3], record[4]))

    def length(self, symbols: Iterable[int]) -> int:
        lengths, total = self.lengths, 0
        for symbol in symbols:
            total += 1 if symbol < 0 else lengths[symbol]
        return total

    def not_empty(self, symbol: int) -> Symbols:
        """A short form that the symbol derives, whose shortest sentence is not empty if it has any such."""
        forms: list[Symbols] = []
        hollow = [] if self.lengths[symbol] else [symbol]
        seen = set(hollow)
        for item in hollow:
            for rhs in self.productions[item]:
                if not self.length(rhs):
                    hollow += [inner for inner in dict.fromkeys(rhs) if inner not in seen]
                    seen.update(rhs)
                elif self.length(rhs) < ENDLESS:
                    forms.append(rhs)
        return min(forms, key=self.length, default=(symbol,))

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
                pending += reversed(self._branching(symbol))
        return tuple(result)

    def _branching(self, symbol: int) -> Symbols:
        """The first form on the way down that is more than one rule, so that a long chain is walked only once."""
        passed: list[int] = []
        form: Symbols = (symbol,)
        while len(form) == 1 and form[0] >= 0:
            passed.append(step := form[0])
            form = self._shortcuts.get(step) or tuple(
                item for item in self.productions[step][self.best[step]] if item < 0 or self.lengths[item]
            )
        self._shortcuts.update(dict.fromkeys(passed, form))
        return form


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

    def __init__(
        self,
        shortest: Shortest,
        roots: Iterable[int],
        rank: Callable[[int], tuple[int, int]],
        side: str = "any",
        limit: int = ENDLESS,
        may_enter: Callable[[int], bool] = lambda _: True,
    ) -> None:
        self.shortest, self._side = shortest, side
        self.costs: dict[int, int] = {}
        self._uses: dict[int, tuple[int, int, int]] = {}
        #: For each symbol, the highest on its path that has just the same terminals round it.
        self._entries: dict[int, int] = {}
        self._solid: dict[tuple[int, int], list[int]] = {}
        lengths, costs = shortest.lengths, self.costs
        offers = dict.fromkeys(roots, 0)
        pending = sorted((0, rank(root), root) for root in offers)
        while pending and len(costs) < limit:
            cost, _, symbol = heapq.heappop(pending)
            if symbol in costs:
                continue
            costs[symbol] = cost
            parent = self._uses[symbol][0] if symbol in self._uses else symbol
            self._entries[symbol] = self._entries.get(parent, symbol) if costs[parent] == cost else symbol
            for alternative, rhs in enumerate(shortest.productions[symbol]):
                # A production whose symbols are all settled has nothing to offer.
                for item in rhs:
                    if item >= 0 and item not in costs:
                        break
                else:
                    continue
                before = total = cost + shortest.length(rhs)
                for position in range(len(rhs) - 1, -1, -1) if total < ENDLESS else ():
                    item = rhs[position]
                    own = 1 if item < 0 else lengths[item]
                    before -= own
                    around = before if side == "left" else total - own
                    if item >= 0 and around < offers.get(item, ENDLESS) and may_enter(item):
                        offers[item] = around
                        self._uses[item] = (symbol, alternative, position)
                        heapq.heappush(pending, (around, rank(item), item))
                    if side == "right" and own:
                        break

    def path(self, symbol: int) -> list[Use]:
        """The uses that lead to the symbol, from the root down."""
        found = []
        while symbol in self._uses:
            found.append(Use(*self._uses[symbol]))
            symbol = found[-1].parent
        return found[::-1]

    def around(self, symbol: int) -> tuple[Symbols, Symbols]:
        """The symbols to the left and to the right of one that the roots derive, less those that count for nothing."""
        lefts: list[list[int]] = []
        right: list[int] = []
        while use := self._uses.get(self._entries[symbol]):
            symbol, alternative, position = use
            rhs = self.shortest.productions[symbol][alternative]
            if (solid := self._solid.get((symbol, alternative))) is None:
                solid = [place for place, item in enumerate(rhs) if item < 0 or self.shortest.lengths[item]]
                self._solid[symbol, alternative] = solid
            lefts.append([rhs[place] for place in solid[: bisect_left(solid, position)]])
            if self._side != "left":
                right += [rhs[place] for place in solid[bisect_right(solid, position) :]]
        return tuple(chain.from_iterable(lefts[::-1])), tuple(right)
