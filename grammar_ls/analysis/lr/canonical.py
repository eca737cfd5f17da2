"""LR(1) automata, made by telling the states of the LALR(1) one apart by their lookaheads."""

import re
from copy import copy
from functools import partial

from grammar_ls.analysis.lr.automaton import LrAutomaton, automaton_of
from grammar_ls.analysis.sets.nullable import first_of, is_nullable
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import END
from grammar_ls.work.budget import Budget, OutOfBudget

_FEWEST_STEPS, _STEPS_PER_ITEM, _MOST_STEPS = 200_000, 1000, 2_000_000
#: In an automaton of this size a move takes ten steps or more, so splitting it is not begun.
_MOST_MOVES = 200_000
ALL_TOKENS = -1


class SplitAutomaton(LrAutomaton):
    """Only `tokens` tell states apart. With all of them it is the canonical LR(1) automaton."""

    def __init__(self, lalr: LrAutomaton, tokens: int, budget: Budget) -> None:
        self.grammar, self.items, self.next_symbol, self.starts = (
            lalr.grammar,
            lalr.items,
            lalr.next_symbol,
            lalr.starts,
        )
        self.nullable, self.first, self.follow, self.leads_to = lalr.nullable, lalr.first, lalr.follow, lalr.leads_to
        self.kernels, self.moves, self.reductions, self.lookaheads = [], [], [], {}
        self._tokens = tokens
        #: For each state, the state of the LALR automaton, and a lookahead for each item of its kernel.
        self.keys = [(0, (1 << ~END & tokens,) * len(lalr.kernels[0]))]
        numbers = {self.keys[0]: 0}
        for state, (core, _) in enumerate(self.keys):
            self.kernels.append(lalr.kernels[core])
            self.reductions.append(lalr.reductions[core])
            own, moves = self.tokens_of_items(state, budget), {}
            for item in (item for item in own if self.next_symbol[item] is None):
                production = self.items[item][0]
                self.lookaheads[state, production] = own[item] | lalr.lookaheads[core, production] & ~tokens
            for symbol, target in lalr.moves[core].items():
                key = (target, tuple(own[item - 1] for item in lalr.kernels[target]))
                budget.build(len(key[1]))
                moves[symbol] = numbers.setdefault(key, len(self.keys))
                self.keys += [key] * (moves[symbol] == len(self.keys))
            self.moves.append(moves)
        self.conflicts = list(self.conflicts_with(lambda state, production: self.lookaheads[state, production]))

    def tokens_of_items(self, state: int, budget: Budget) -> dict[int, int]:
        tokens = dict(zip(self.kernels[state], self.keys[state][1], strict=True))
        pending = list(tokens)
        while pending:
            item = pending.pop()
            production, dot = self.items[item]
            if dot < len(production.rhs) and production.rhs[dot] >= 0:
                rest = production.rhs[dot + 1 :]
                passed = first_of(rest, self.first, self.nullable) & self._tokens
                passed |= tokens[item] if is_nullable(rest, self.nullable) else 0
                budget.spend(len(self.starts[production.rhs[dot]]))
                for start in self.starts[production.rhs[dot]]:
                    if start not in tokens or passed & ~tokens[start]:
                        tokens[start] = tokens.get(start, 0) | passed
                        pending.append(start)
        return tokens


def split_by(snapshot: Snapshot, tokens: int) -> SplitAutomaton | None:
    """None if it is too large."""
    if (lalr := snapshot.derived(automaton_of)) is None:
        return None
    inputs = (lalr.grammar.productions, tokens)
    if automaton := copy(snapshot.history.kept("split automaton", inputs, partial(_built, lalr, tokens))):
        automaton.grammar = lalr.grammar
    return automaton


def _built(lalr: LrAutomaton, tokens: int) -> SplitAutomaton | None:
    steps = min(_FEWEST_STEPS + _STEPS_PER_ITEM * len(lalr.items), _MOST_STEPS)
    try:
        return None if sum(map(len, lalr.moves)) > _MOST_MOVES else SplitAutomaton(lalr, tokens, Budget(steps))
    except OutOfBudget:
        return None


def _contested(automaton: LrAutomaton, with_shifts: bool) -> int:
    tokens = 0
    for conflict in automaton.conflicts:
        tokens |= conflict.tokens if with_shifts or conflict.rival else 0
    return tokens


def as_strong_as_lr1(snapshot: Snapshot) -> LrAutomaton | None:
    """One with just the conflicts of LR(1). Merging states can only add those between two reductions."""
    lalr = snapshot.derived(automaton_of)
    tokens = _contested(lalr, with_shifts=False) if lalr else 0
    return snapshot.derived_for(split_by, tokens) if tokens else lalr


def declared_type(snapshot: Snapshot) -> str:
    """What `%define lr.type` says, if it is not the default."""
    found = (
        re.match(r"""\s*lr\.type\s+["{]?(ielr|canonical-lr)""", text)
        for text in snapshot.document.directives(("%define",))
    )
    return next((match[1] for match in found if match), "")


def parser_automaton(snapshot: Snapshot) -> LrAutomaton | None:
    """That of the file's parser: LALR(1), unless the file asks for more."""
    lalr = snapshot.derived(automaton_of)
    if lalr is None or not lalr.conflicts or not (kind := declared_type(snapshot)):
        return lalr
    # Precedence can settle a conflict in a merged state for an input that never had it.
    tokens = ALL_TOKENS if kind == "canonical-lr" else _contested(lalr, with_shifts=True)
    return snapshot.derived_for(split_by, tokens) or as_strong_as_lr1(snapshot)
