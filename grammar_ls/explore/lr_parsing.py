"""Parses as yacc does, so that its declarations of precedence apply. A conflict that remains is a shift."""

from collections.abc import Collection, Sequence
from functools import cache

from grammar_ls.analysis.lr.automaton import Automaton
from grammar_ls.analysis.lr.open_conflicts import origin_of
from grammar_ls.analysis.lr.precedence import outcome, rank_of_production, ranks
from grammar_ls.analysis.lr.states import Production
from grammar_ls.analysis.sentences.earley import Accepted, Rejected, Tree
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import END
from grammar_ls.work.budget import Budget


def parse(
    snapshot: Snapshot, automaton: Automaton, words: Sequence[Collection[int]], budget: Budget
) -> Accepted | Rejected:
    @cache
    def action(state: int, token: int) -> Production | int | None:
        """What to reduce, or the state to shift to."""
        shift = automaton.moves[state].get(token)
        for production in sorted(automaton.reductions[state]):
            if automaton.lookaheads[state, production] >> ~token & 1:
                own = rank_of_production(snapshot, origin_of(snapshot, automaton, production), production.rhs)
                result = outcome(own, snapshot.derived(ranks).get(snapshot.view.terminals[~token].label))
                if shift is None or result in ("reduce", "error"):
                    return None if result == "error" and shift is not None else production
        return shift

    states, trees, position = [0], list[Tree](), 0
    while True:
        budget.spend()
        tokens = sorted(words[position]) if position < len(words) else [END]
        token, move = next(
            ((one, found) for one in tokens if (found := action(states[-1], one)) is not None), (END, None)
        )
        if move is None:
            every = (~number for number in range(len(snapshot.view.terminals)))
            return Rejected(position, frozenset(one for one in every if action(states[-1], one) is not None))
        if isinstance(move, int):
            states.append(move)
            trees.append(Tree(token, position))
            position += 1
            continue
        if move.symbol == automaton.grammar.root:
            return Accepted(trees[-1])
        kept = len(trees) - len(move.rhs)
        trees[kept:] = [Tree(*automaton.grammar.sources[move.symbol][move.alternative], tuple(trees[kept:]))]
        states[kept + 1 :] = [automaton.moves[states[kept]][move.symbol]]
