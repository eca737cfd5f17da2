"""Left recursion, and cycles in which a rule derives just itself."""

import itertools
from collections.abc import Callable, Iterable
from typing import NamedTuple

from grammar_ls.analysis.sets.nullable import left_corners
from grammar_ls.grammar.graphs import cyclic_components, shortest_path
from grammar_ls.grammar.model import Grammar, Symbols

#: In a larger component, a search from every rule would be quadratic.
_LARGEST_SEARCHED = 400


class Lead(NamedTuple):
    """`symbol` leads to `target`, which stands at `position` in its production number `alternative`."""

    symbol: int
    alternative: int
    position: int
    target: int


class Recursion:
    def __init__(
        self, grammar: Grammar, groups: list[list[int]], positions: Callable[[Symbols], Iterable[int]]
    ) -> None:
        """`groups` are sure to hold the components. `positions` gives the places in a production that count."""
        self._grammar = grammar
        self._steps: list[dict[int, Lead]] = [{}] * len(grammar.productions)
        for group in map(set, groups):
            for symbol in group:
                targets = self._steps[symbol] = {}
                for alternative, rhs in enumerate(grammar.productions[symbol]):
                    for position in positions(rhs):
                        target = rhs[position]
                        if target in group and (target not in targets or position < targets[target].position):
                            targets[target] = Lead(symbol, alternative, position, target)
        #: Helpers alone make no component: that is a repetition of something that can be empty.
        self.component_of: dict[int, frozenset[int]] = {}
        for members in cyclic_components(self._steps, [symbol for group in groups for symbol in group]):
            if grammar.is_rule(min(members)):
                self.component_of.update(dict.fromkeys(members, frozenset(members)))

    @property
    def rules(self) -> list[int]:
        return self.rules_of(self.component_of)

    def rules_of(self, component: Iterable[int]) -> list[int]:
        return sorted(filter(self._grammar.is_rule, component), key=self._grammar.rank)

    def route(self, rule: int) -> list[Lead]:
        """A shortest way from a rule back to itself. In a huge component, only its first few steps."""
        component = self.component_of[rule]
        if len(component) <= _LARGEST_SEARCHED:
            path = shortest_path(self._steps, rule, rule, component) or []
        else:
            path = [rule]
            while len(path) < 4 and rule not in path[1:]:
                targets = self._steps[path[-1]]
                path.append(rule if rule in targets else next(to for to in targets if to in component))
        return [self._steps[symbol][target] for symbol, target in itertools.pairwise(path)]


def left_recursion(grammar: Grammar, nullable: list[bool], groups: list[list[int]]) -> Recursion:
    """`groups` are the cyclic components of the graph of left corners."""
    return Recursion(grammar, groups, lambda rhs: range(len(list(left_corners(rhs, nullable)))))


def cycles(grammar: Grammar, nullable: list[bool], groups: list[list[int]]) -> Recursion:
    """Every cycle is also left recursion, so it lies in the same groups."""

    def alone(rhs: Symbols) -> Iterable[int]:
        solid = [position for position, item in enumerate(rhs) if item < 0 or not nullable[item]]
        return (solid or range(len(rhs))) if len(solid) < 2 else ()

    return Recursion(grammar, groups, alone)
