"""The one table of an LR parser's actions, with precedence applied. Findings, views and parsing all read it."""

import re
from collections import defaultdict
from collections.abc import Callable
from functools import cache, partial

from grammar_ls.analysis.lr.automaton import LrAutomaton
from grammar_ls.analysis.lr.canonical import parser_automaton
from grammar_ls.analysis.lr.precedence import outcome, rank_of_production, ranks
from grammar_ls.analysis.lr.states import Production
from grammar_ls.analysis.sets.nullable import first_of
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import reach
from grammar_ls.grammar.model import Origin, members


def origin_of(snapshot: Snapshot, automaton: LrAutomaton, production: Production) -> Origin:
    symbol, index = automaton.grammar.sources[production.symbol][production.alternative]
    return snapshot.grammar.origins[symbol][index]


class Actions:
    def __init__(self, snapshot: Snapshot, automaton: LrAutomaton) -> None:
        self.automaton = automaton
        #: The tokens that a reduction, or with None the shift, has lost in a state.
        self.lost: dict[tuple[int, Production | None], int] = {}
        #: Those that precedence leaves.
        self.conflicts = automaton.conflicts
        #: Whether precedence only chooses among trees, and refuses no sentence.
        self.is_a_preference = binds_by_order(snapshot)
        if self.is_a_preference:
            self._settle(partial(_by_order, snapshot, automaton))
        elif snapshot.derived(ranks):
            self._settle(_by_declarations(snapshot, automaton))

    def _settle(self, winner: Callable[[int, Production, int], str]) -> None:
        automaton = self.automaton
        lost: dict[tuple[int, Production | None], int] = defaultdict(int)
        for state, reduction, rival, tokens in automaton.conflicts:
            for token in members(0 if rival else tokens & ~lost[state, None]):
                result = winner(state, reduction, token)
                lost[state, reduction] |= (result in ("shift", "error")) << ~token
                lost[state, None] |= (result in ("reduce", "error")) << ~token
        self.lost = {key: tokens for key, tokens in lost.items() if tokens}
        # A state that only a lost shift led to is gone, with its conflicts.
        alive = reach([list(self.moves(state).values()) for state in range(len(automaton.moves))], [0])
        self.conflicts = [
            conflict._replace(tokens=tokens)
            for conflict in automaton.conflicts
            if conflict.state in alive
            and (tokens := conflict.tokens & ~lost[conflict[:2]] & ~lost[conflict.state, conflict.rival])
        ]

    def moves(self, state: int) -> dict[int, int]:
        every, lost = self.automaton.moves[state], self.lost.get((state, None))
        return {one: to for one, to in every.items() if one >= 0 or not lost >> ~one & 1} if lost else every

    def lookahead(self, state: int, production: Production) -> int:
        return self.automaton.lookaheads[state, production] & ~self.lost.get((state, production), 0)


def _by_declarations(snapshot: Snapshot, automaton: LrAutomaton) -> Callable[[int, Production, int], str]:
    known, terminals = snapshot.derived(ranks), snapshot.view.terminals
    rank_of = cache(lambda one: rank_of_production(snapshot, origin_of(snapshot, automaton, one), one.rhs))
    return lambda _, reduction, token: outcome(rank_of(reduction), known.get(terminals[~token].label))


def binds_by_order(snapshot: Snapshot) -> bool:
    notation = snapshot.document.notation
    return notation.settles_ambiguity and snapshot.target == notation.target


def _by_order(snapshot: Snapshot, automaton: LrAutomaton, state: int, reduction: Production, token: int) -> str:
    """In a rule that starts with itself, an earlier alternative binds tighter. Whatever else can go on does."""
    sources = automaton.grammar.sources[reduction.symbol]
    operators = [
        sources[production.alternative][1]
        for production, dot in map(automaton.items.__getitem__, automaton.kernels[state])
        if dot == 1
        and production.rhs[0] == production.symbol == reduction.symbol
        and first_of(production.rhs[1:], automaton.first, automaton.nullable) >> ~token & 1
    ]
    if not operators or reduction.rhs[-1:] != (reduction.symbol,):
        return "shift"
    own, other = sources[reduction.alternative][1], min(operators)
    marks = origin_of(snapshot, automaton, reduction).tokens if own == other else []
    is_right = bool(marks) and re.match(r"<.*\bassoc\s*=\s*right", marks[0].text) is not None
    return "shift" if other < own or is_right else "reduce"


def actions_of(snapshot: Snapshot) -> Actions | None:
    """None if the grammar is too large."""
    automaton = snapshot.derived(parser_automaton)
    return Actions(snapshot, automaton) if automaton else None
