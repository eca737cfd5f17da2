"""The LALR(1) automaton and its conflicts."""

from collections.abc import Callable, Iterator
from copy import copy
from functools import partial
from typing import NamedTuple

from grammar_ls.analysis.lr.grammar import LrGrammar, lr_grammar
from grammar_ls.analysis.lr.lookaheads import lalr_lookaheads
from grammar_ls.analysis.lr.states import Production, States
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.work.budget import Budget, OutOfBudget
from grammar_ls.work.pausing import pause_point

_AUTOMATON_STEPS = 4_000_000
#: A conflict is kept, sorted and worded.
_STEPS_TO_KEEP = 20


class Conflict(NamedTuple):
    state: int
    reduction: Production
    #: The other reduction, or None for a shift.
    rival: Production | None
    tokens: int


class LrAutomaton(States):
    def __init__(self, grammar: LrGrammar, budget: Budget) -> None:
        super().__init__(grammar, budget)
        self.lookaheads = lalr_lookaheads(self, budget)
        self.conflicts = list(self.conflicts_with(lambda state, production: self.lookaheads[state, production]))

    def clashes(self, state: int, lookahead: Callable[[int, Production], int], budget: Budget) -> Iterator[Conflict]:
        earlier: list[tuple[Production, int]] = []
        seen = 0
        pause_point()
        for production in self.reductions[state]:
            tokens = lookahead(state, production)
            if tokens & self.shifts[state]:
                yield Conflict(state, production, None, tokens & self.shifts[state])
            for rival, others in earlier if tokens & seen else ():
                budget.spend()
                if tokens & others:
                    budget.spend(_STEPS_TO_KEEP)
                    yield Conflict(state, production, rival, tokens & others)
            earlier.append((production, tokens))
            seen |= tokens

    def conflicts_with(self, lookahead: Callable[[int, Production], int]) -> Iterator[Conflict]:
        budget = Budget(_AUTOMATON_STEPS)
        return (conflict for state in range(len(self.moves)) for conflict in self.clashes(state, lookahead, budget))


def automaton_of(snapshot: Snapshot) -> LrAutomaton | None:
    """None if the grammar is too large. An edit that changes no production that the start reaches builds nothing."""
    grammar = lr_grammar(snapshot, snapshot.start.rules, snapshot.view.productions)
    if automaton := copy(snapshot.history.kept("automaton", grammar.productions, partial(built_automaton, grammar))):
        automaton.grammar = grammar
    return automaton


def built_automaton(grammar: LrGrammar) -> LrAutomaton | None:
    try:
        return LrAutomaton(grammar, Budget(_AUTOMATON_STEPS))
    except OutOfBudget:
        return None
