"""The one table of an LR parser's actions, with precedence applied. Findings, views and parsing all read it."""

from collections import defaultdict
from functools import cache

from grammar_ls.analysis.lr.automaton import Automaton, automaton_of
from grammar_ls.analysis.lr.precedence import outcome, rank_of_production, ranks
from grammar_ls.analysis.lr.states import Production
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import reach
from grammar_ls.grammar.model import Origin, members


def origin_of(snapshot: Snapshot, automaton: Automaton, production: Production) -> Origin:
    symbol, index = automaton.grammar.sources[production.symbol][production.alternative]
    return snapshot.grammar.origins[symbol][index]


class Actions:
    def __init__(self, snapshot: Snapshot, automaton: Automaton) -> None:
        self.automaton = automaton
        #: The tokens that a reduction, or with None the shift, has lost in a state.
        self.lost: dict[tuple[int, Production | None], int] = {}
        #: Those that precedence leaves.
        self.conflicts = automaton.conflicts
        if snapshot.derived(ranks):
            self._settle(snapshot)

    def _settle(self, snapshot: Snapshot) -> None:
        automaton, known = self.automaton, snapshot.derived(ranks)
        rank_of = cache(lambda one: rank_of_production(snapshot, origin_of(snapshot, automaton, one), one.rhs))
        lost: dict[tuple[int, Production | None], int] = defaultdict(int)
        for state, reduction, rival, tokens in automaton.conflicts:
            for token in members(0 if rival else tokens & ~lost[state, None]):
                result = outcome(rank_of(reduction), known.get(snapshot.view.terminals[~token].label))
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


def actions_of(snapshot: Snapshot) -> Actions | None:
    """None if the grammar is too large."""
    automaton = snapshot.derived(automaton_of)
    return Actions(snapshot, automaton) if automaton else None
