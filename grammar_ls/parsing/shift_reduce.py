"""A parse step by step, as an LR parser goes."""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.analysis.lr.actions import Actions, origin_of
from grammar_ls.analysis.lr.states import Production
from grammar_ls.grammar.model import END
from grammar_ls.parsing.branches import lr_symbol_text
from grammar_ls.parsing.compiling import Compiled
from grammar_ls.parsing.tracing import MOST_SYMBOLS_SHOWN, after_row
from grammar_ls.parsing.trying import CannotTry, Trial, Word, as_tokens
from grammar_ls.syntax.tree import Code


class Move(NamedTuple):
    #: From the bottom up.
    stack: list[str]
    rest: list[str]
    action: str
    states: list[int]


def shift_reduce_steps(trial: Trial) -> list[Move]:
    """Until the parser accepts or fails. As in yacc, a conflict goes to the shift, or else to the earlier rule."""
    trial = as_tokens(trial)
    if not isinstance(trial.compiled, Compiled) or (actions := trial.compiled.actions) is None:
        raise CannotTry("there is no LR table for it")
    moves: list[Move] = []
    for move in _Parser(trial, actions, moves).run():
        moves.append(move)
    if trial.is_accepted and moves[-1].action == "error":
        moves[-1] = moves[-1]._replace(action="error: the sentence is right, but a conflict above went the wrong way")
    return moves


class _Parser:
    def __init__(self, trial: Trial, actions: Actions, moves: list[Move]) -> None:
        self.snapshot, self.actions, self.automaton = trial.snapshot, actions, actions.automaton
        self.words = [*trial.words, Word(0, "$end", frozenset({END}))]
        self.states, self.symbols = [0], list[str]()
        #: The moves so far, and for each symbol on the stack, the one that put it there.
        self.moves, self.made_by = moves, list[int]()

    def text(self, production: Production) -> str:
        head, *body = (
            lr_symbol_text(self.snapshot, self.automaton.grammar, one) for one in (production.symbol, *production.rhs)
        )
        return f"{head} → {' '.join(body) or 'ε'}"

    def run(self) -> Iterator[Move]:
        automaton, states, position, room = self.automaton, self.states, 0, MOST_SYMBOLS_SHOWN
        while True:
            room = after_row(room, len(states) + len(self.words) - position, "table of steps")
            word, moves = self.words[position], self.actions.moves(states[-1])
            shifts = [moves[kind] for kind in sorted(word.terminals) if kind in moves]
            reductions = [
                one
                for one in sorted(automaton.reductions[states[-1]])
                if any(self.actions.lookahead(states[-1], one) >> ~kind & 1 for kind in word.terminals)
            ]
            row = Move(list(self.symbols), [one.text for one in self.words[position:]], "error", list(states))
            rivals = reductions[not shifts :]
            conflict = f" (a conflict with: reduce {self.text(rivals[0])})" if rivals else ""
            if shifts:
                yield row._replace(action=f"shift {word.text}{conflict}")
                self.push(shifts[0], word.text)
                position += 1
            elif not reductions or reductions[0].symbol == automaton.grammar.root:
                yield row._replace(action="accept") if reductions else row
                return
            else:
                yield row._replace(action=f"reduce {self.text(reductions[0])}{conflict}")
                self.reduce(reductions[0])

    def push(self, state: int, symbol: str) -> None:
        self.states.append(state)
        self.symbols.append(symbol)
        self.made_by.append(len(self.moves) - 1)

    def reduce(self, production: Production) -> None:
        first = len(self.symbols) - len(production.rhs)
        self.note_actions(production, first)
        del self.states[first + 1 :], self.symbols[first:], self.made_by[first:]
        name = lr_symbol_text(self.snapshot, self.automaton.grammar, production.symbol)
        self.push(self.automaton.moves[self.states[-1]][production.symbol], name)

    def note_actions(self, production: Production, first: int) -> None:
        """One before the end runs when the symbols before it are on the stack, which is known only now."""
        origin = origin_of(self.snapshot, self.automaton, production)
        for code in (node for node in origin.node.children() if type(node) is Code):
            before = sum(part.start < code.start for part in origin.parts)
            is_inside = before < len(origin.parts) == len(production.rhs) and first + before > 0
            index = self.made_by[first + before - 1] if is_inside else -1
            self.moves[index] = self.moves[index]._replace(action=f"{self.moves[index].action}, then run {code.text}")
