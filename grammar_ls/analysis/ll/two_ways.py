"""Searches for a sentence that can go both ways at an LL(1) conflict.

Two stacks start with different alternatives of the choice. They are expanded, and matched against each other,
until they are equal. When one runs out, a use of the enclosing rule says what comes next for both.
"""

import heapq
from collections.abc import Iterator
from itertools import combinations, count, islice
from operator import and_
from typing import NamedTuple

from grammar_ls.analysis.ll.conflicts import Clash
from grammar_ls.analysis.ll.ends import continuations, heights
from grammar_ls.analysis.ll.lookahead import LookaheadSearch
from grammar_ls.analysis.sentences.ambiguity import Proof, in_context
from grammar_ls.analysis.sentences.shortest import ENDLESS
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import Symbols
from grammar_ls.work.budget import Budget

_MOST_PAIRS = 60
_MOST_FALSE_LEADS = 3
_LONGEST_STACK = 60
#: The parser that confirms a lead may take so many times the steps of the search.
_PARSER_STEPS_IN_A_STEP = 5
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
    #: Different tokens that were matched with each other, since some text is both.
    twins: tuple[tuple[int, int], ...] = ()


def two_ways(snapshot: Snapshot, clash: Clash, budget: Budget) -> Proof | None:
    """Raises `OutOfBudget` if it cannot tell."""
    return _Search(snapshot, budget).run(clash)


class _Search:
    def __init__(self, snapshot: Snapshot, budget: Budget) -> None:
        self.snapshot = snapshot
        self.budget = budget
        self.proof_steps = _PARSER_STEPS_IN_A_STEP * budget.left
        self.prediction = snapshot.prediction
        self.productions = snapshot.view.productions
        self.meet = snapshot.prediction.overlaps.common if snapshot.prediction.twins else and_
        self.heights = snapshot.derived(heights)
        self.uses = snapshot.derived(LookaheadSearch).uses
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
                    self.snapshot, way.owner, form, list(way.used), Budget(self.proof_steps), dict(way.twins)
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
        if not self.meet(predict(owner, left), predict(owner, right)) or place in self.seen:
            return
        if len(left) + len(right) < _LONGEST_STACK and (distance := self.distance(way)) < ENDLESS:
            self.seen.add(place)
            heapq.heappush(self.pending, (way.steps + distance, -next(self.order), way))

    def distance(self, way: _Way) -> int:
        """A guess at the steps that are still needed. The weights were fitted to real grammars."""
        left, right, length = way.left, way.right, self.snapshot.shortest.length
        shared = 0
        while shared < min(len(left), len(right)) and left[~shared] == right[~shared]:
            shared += 1
        one, other = length(left), length(right)
        tokens = one + other - length(left[len(left) - shared :])
        symbols = len(left) + len(right) - 2 * shared
        return 4 * tokens + 8 * (abs(one - other) + symbols) + 2 * length(way.form)

    def successors(self, way: _Way) -> Iterator[_Way]:
        left, right, owner, form, used, steps, twins = way
        if not left or not right:
            for parent, index, position in self.uses(owner):
                rhs = self.productions[parent][index]
                rest = rhs[position + 1 :]
                yield _Way(left + rest, right + rest, parent, rhs[:position] + form, (*used, parent), steps + 1, twins)
            return
        steps_to_open = 1
        if left[0] == right[0]:
            steps_to_open = self.cost_of_a_detour(way)
            yield _Way(left[1:], right[1:], owner, (*form, left[0]), used, steps, twins)
        elif self.can_be_twins(left[0], right[0], twins):
            yield _Way(left[1:], right[1:], owner, (*form, left[0]), used, steps, (*twins, (left[0], right[0])))
        highest = max(self.heights[head] if head >= 0 else -1 for head in (left[0], right[0]))
        for stack, other in ((left, right), (right, left)):
            head = stack[0]
            if head >= 0 and (self.heights[head] == highest or self.snapshot.nullable[head]):
                for rhs in self.productions[head]:
                    yield _Way(rhs + stack[1:], other, owner, form, (*used, head), steps + steps_to_open, twins)

    def can_be_twins(self, one: int, other: int, chosen: tuple[tuple[int, int], ...]) -> bool:
        """A token stands for one text in a whole sentence."""
        return bool(self.prediction.shared_text(one, other)) and dict(chosen).get(one, other) == other

    def cost_of_a_detour(self, way: _Way) -> int:
        """Opening what both stacks start with mostly helps where it can take in what follows it in one of them."""
        head, first_of = way.left[0], self.prediction.first_of
        following = first_of(way.left[1:]) | first_of(way.right[1:])
        can_grow = head >= 0 and self.snapshot.derived(continuations)[head] & following
        return _LIKELY_DETOUR if can_grow or head in self.snapshot.left_recursion.component_of else _UNLIKELY_DETOUR
