"""Left recursion, and cycles in which a rule derives just itself."""

import itertools
from typing import NamedTuple

from grammar_ls.analysis.sets import left_corners
from grammar_ls.grammar.graphs import cyclic_components, shortest_path
from grammar_ls.grammar.model import Grammar

#: In a larger component, a search from every rule would be quadratic.
_LARGEST_SEARCHED = 400


class Step(NamedTuple):
    """`symbol` leads to `target`, which stands at `position` in its production number `alternative`."""

    symbol: int
    alternative: int
    position: int
    target: int


class Recursion:
    def __init__(self, grammar: Grammar, steps: list[dict[int, Step]]) -> None:
        self._steps = steps
        self._grammar = grammar
        #: Helpers alone make no component: that is a repetition of something that can be empty.
        self.component_of: dict[int, frozenset[int]] = {}
        for members in cyclic_components(steps):
            if grammar.is_rule(min(members)):
                self.component_of.update(dict.fromkeys(members, frozenset(members)))

    @property
    def rules(self) -> list[int]:
        return sorted(filter(self._grammar.is_rule, self.component_of))

    def rules_of(self, component: frozenset[int]) -> list[int]:
        return sorted(filter(self._grammar.is_rule, component))

    def route(self, rule: int) -> list[Step]:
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


def left_recursion(grammar: Grammar, nullable: list[bool]) -> Recursion:
    steps: list[dict[int, Step]] = []
    for symbol, alternatives in enumerate(grammar.productions):
        targets: dict[int, Step] = {}
        for alternative, rhs in enumerate(alternatives):
            for position, target in enumerate(left_corners(rhs, nullable)):
                if target >= 0 and (target not in targets or position < targets[target].position):
                    targets[target] = Step(symbol, alternative, position, target)
        steps.append(targets)
    return Recursion(grammar, steps)


def cycles(grammar: Grammar, nullable: list[bool], left: Recursion) -> Recursion:
    """Every cycle is also left recursion, so only those symbols are looked at."""
    steps: list[dict[int, Step]] = [{} for _ in grammar.productions]
    for symbol in left.component_of:
        for alternative, rhs in enumerate(grammar.productions[symbol]):
            solid = [position for position, item in enumerate(rhs) if item < 0 or not nullable[item]]
            for position in (solid or range(len(rhs))) if len(solid) < 2 else ():
                if rhs[position] >= 0:
                    steps[symbol].setdefault(rhs[position], Step(symbol, alternative, position, rhs[position]))
    return Recursion(grammar, steps)
