"""An LR parser's states and actions under one method. Its states are counted as in the Dragon Book."""

from copy import copy
from typing import NamedTuple

from grammar_ls.analysis.lr.actions import Actions, actions_of
from grammar_ls.analysis.lr.automaton import LrAutomaton, automaton_of
from grammar_ls.analysis.lr.canonical import ALL_TOKENS, SplitAutomaton, split_by
from grammar_ls.analysis.lr.states import Production
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import END
from grammar_ls.parsing.branches import lr_symbol_text
from grammar_ls.work.budget import Budget, OutOfBudget
from grammar_ls.work.lazy_property import lazy_property

METHODS = {"lr0": "LR(0)", "slr1": "SLR(1)", "lalr1": "LALR(1)", "lr1": "LR(1)"}
_STEPS_FOR_A_STATE = 1_000_000


class Cell(NamedTuple):
    """What a state can do on a terminal: a state to shift to, or a production to reduce by."""

    actions: list[int | Production]
    #: Those that precedence has taken away.
    losers: list[int | Production]


class LrTable:
    def __init__(self, snapshot: Snapshot, method: str, actions: Actions) -> None:
        self.snapshot, self.method, self.actions = snapshot, method, actions
        self.automaton = automaton = actions.automaton
        self.root = automaton.grammar.root
        #: For each state, the tokens on which it has several actions after precedence is applied.
        self.open_tokens: dict[int, int] = {}
        for conflict in actions.conflicts:
            self.open_tokens[conflict.state] = self.open_tokens.get(conflict.state, 0) | conflict.tokens

    @lazy_property
    def numbers(self) -> dict[Production, int]:
        """In the order of the file, from 1, as textbooks count them. The new start's come last."""
        return {one: number for number, one in enumerate(dict.fromkeys(one for one, _ in self.automaton.items), 1)}

    @lazy_property
    def terminals(self) -> list[int]:
        return terminals_as_written(self.automaton.grammar.productions)

    def symbol(self, symbol: int) -> str:
        return lr_symbol_text(self.snapshot, self.automaton.grammar, symbol)

    def words(self, production: Production, dot: int | None = None) -> list[str]:
        words = [self.symbol(symbol) for symbol in production.rhs]
        return (words or ["ε"]) if dot is None else [*words[:dot], "•", *words[dot:]]

    def text(self, production: Production, dot: int | None = None) -> str:
        return " ".join([self.symbol(production.symbol), "→", *self.words(production, dot)])

    def items(self, state: int) -> dict[int, int | None]:
        """The kernel first. Each has its lookahead where the method gives it one."""
        automaton = self.automaton
        closure = automaton.closure(automaton.kernels[state])
        if isinstance(automaton, SplitAutomaton):
            tokens = automaton.tokens_of_items(state, Budget(_STEPS_FOR_A_STATE))
            return {item: tokens[item] for item in closure}
        has_lookahead = self.method != "lr0"
        return {
            item: automaton.lookaheads.get((state, automaton.items[item][0]))
            if has_lookahead and automaton.next_symbol[item] is None
            else None
            for item in closure
        }

    def cell(self, state: int, terminal: int) -> Cell:
        automaton, lost = self.automaton, self.actions.lost
        cell = Cell([], [])
        if terminal in automaton.moves[state]:
            cell[lost.get((state, None), 0) >> ~terminal & 1].append(automaton.moves[state][terminal])
        for production in automaton.reductions[state]:
            if automaton.lookaheads[state, production] >> ~terminal & 1:
                cell[lost.get((state, production), 0) >> ~terminal & 1].append(production)
        return cell

    def action_text(self, action: int | Production) -> str:
        if isinstance(action, int):
            return f"s{action}"
        return "acc" if action.symbol == self.root else f"r{self.numbers[action]}"


def terminals_as_written(productions: list[list[tuple[int, ...]]]) -> list[int]:
    """In the order in which they first occur, and then the end of the input."""
    return [*dict.fromkeys(item for rows in productions for rhs in rows for item in rhs if item < END), END]


def lr_table(snapshot: Snapshot, method: str) -> LrTable | None:
    """None if it is too large."""
    return snapshot.derived_for(_built, method)


def _built(snapshot: Snapshot, method: str) -> LrTable | None:
    automaton = snapshot.derived_for(split_by, ALL_TOKENS) if method == "lr1" else snapshot.derived(automaton_of)
    if automaton is None:
        return None
    if method == "lalr1" and (own := snapshot.derived(actions_of)) and own.automaton is automaton:
        return LrTable(snapshot, method, own)
    try:
        return LrTable(snapshot, method, Actions(snapshot, _weakened(automaton, method)))
    except OutOfBudget:
        return None


def _weakened(automaton: LrAutomaton, method: str) -> LrAutomaton:
    """LR(0) reduces on any terminal, and SLR(1) on those that can follow the rule anywhere."""
    if method not in ("lr0", "slr1"):
        return automaton
    weak, root = copy(automaton), automaton.grammar.root
    every = sum(1 << ~terminal for terminal in terminals_as_written(automaton.grammar.productions))
    weak.lookaheads = {
        (state, one): every if method == "lr0" and one.symbol != root else automaton.follow[one.symbol]
        for state, one in automaton.lookaheads
    }
    weak.conflicts = list(weak.conflicts_with(lambda state, production: weak.lookaheads[state, production]))
    return weak
