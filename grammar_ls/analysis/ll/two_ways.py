"""Searches for a sentence that can go both ways at an LL(1) conflict.

Two stacks start with different alternatives of the choice. They are expanded, and matched against each other,
until they are equal. When one runs out, a use of the enclosing rule says what comes next for both.
"""

import heapq
from collections.abc import Iterator
from itertools import combinations, count, islice
from typing import NamedTuple

from grammar_ls.analysis.ll.conflicts import Clash
from grammar_ls.analysis.ll.ends import continuations, heights
from grammar_ls.analysis.ll.lookahead import Lookahead
from grammar_ls.analysis.sentences.ambiguity import Proof, in_context, proof_budget
from grammar_ls.analysis.sentences.shortest import ENDLESS
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import Symbols
from grammar_ls.work.budget import Budget

_MOST_PAIRS = 60
_MOST_FALSE_LEADS = 3
_LONGEST_STACK = 60
#: In steps, the cost of a token that is still to be matched.
_COST_OF_A_TOKEN = 4
_LIKELY_DETOUR, _UNLIKELY_DETOUR = 4, 20


class _Way(NamedTuple):
    left: Symbols
    right: Symbols
    #: The symbol that both stacks are the rest of.
    owner: int
    #: What both have matched so far, and the symbols that were expanded.
    form: Symbols
    used: Symbols
    steps: int


def two_ways(snapshot: Snapshot, clash: Clash, budget: Budget) -> Proof | None:
    """Raises `OutOfBudget` if it cannot tell."""
    return _Search(snapshot, budget).run(clash)


class _Search:
    def __init__(self, snapshot: Snapshot, budget: Budget) -> None:
        self.snapshot = snapshot
        self.budget = budget
        self.prediction = snapshot.prediction
        self.productions = snapshot.view.productions
        self.heights = snapshot.derived(heights)
        self.uses = snapshot.derived(Lookahead).uses
        self.pending: list[tuple[int, int, _Way]] = []
        self.seen: set[tuple[Symbols, Symbols, int]] = set()
        self.order = count()

    def run(self, clash: Clash) -> Proof | None:
        symbol = clash.symbol
        if self.snapshot.contexts.costs.get(symbol, ENDLESS) >= ENDLESS:
            return None
        for one, other in islice(combinations(clash.rivals, 2), _MOST_PAIRS):
            self.push(_Way(self.productions[symbol][one], self.productions[symbol][other], symbol, (), (symbol,), 0))
        false_leads = 0
        while self.pending and false_leads < _MOST_FALSE_LEADS:
            way = heapq.heappop(self.pending)[2]
            if way.left == way.right or self.prediction.is_nullable(way.left + way.right):
                form = way.form + (way.left if way.left == way.right else ())
                if proof := in_context(
                    self.snapshot, way.owner, form, list(way.used), proof_budget(len(self.snapshot.conflicting))
                ):
                    return proof
                false_leads += 1
            else:
                for successor in self.successors(way):
                    self.push(successor)
        return None

    def push(self, way: _Way) -> None:
        left, right, owner = place = way[:3]
        self.budget.build(len(left) + len(right))
        predict = self.prediction.predict
        if predict(owner, left) & predict(owner, right) and place not in self.seen:
            lengths = [self.snapshot.shortest.length(stack) for stack in (left, right)]
            if max(lengths) < ENDLESS and len(left) + len(right) < _LONGEST_STACK:
                self.seen.add(place)
                heapq.heappush(self.pending, (way.steps + _COST_OF_A_TOKEN * sum(lengths), -next(self.order), way))

    def successors(self, way: _Way) -> Iterator[_Way]:
        left, right, owner, form, used, steps = way
        if not left or not right:
            for parent, index, position in self.uses(owner):
                rhs = self.productions[parent][index]
                rest = rhs[position + 1 :]
                yield _Way(left + rest, right + rest, parent, rhs[:position] + form, (*used, parent), steps + 1)
            return
        steps_to_open = 1
        if left[0] == right[0]:
            steps_to_open = self.cost_of_a_detour(way)
            yield _Way(left[1:], right[1:], owner, (*form, left[0]), used, steps)
        highest = max(self.heights[head] if head >= 0 else -1 for head in (left[0], right[0]))
        for stack, other in ((left, right), (right, left)):
            head = stack[0]
            if head >= 0 and (self.heights[head] == highest or self.snapshot.nullable[head]):
                for rhs in self.productions[head]:
                    yield _Way(rhs + stack[1:], other, owner, form, (*used, head), steps + steps_to_open)

    def cost_of_a_detour(self, way: _Way) -> int:
        """Opening what both stacks start with mostly helps where it can take in what follows it in one of them."""
        head, first_of = way.left[0], self.prediction.first_of
        following = first_of(way.left[1:]) | first_of(way.right[1:])
        can_grow = head >= 0 and self.snapshot.derived(continuations)[head] & following
        return _LIKELY_DETOUR if can_grow or head in self.snapshot.left_recursion.component_of else _UNLIKELY_DETOUR
