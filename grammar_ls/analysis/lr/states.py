"""The LR(0) automaton."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from grammar_ls.analysis.lr.grammar import LrGrammar
from grammar_ls.analysis.sets.first_follow import FirstFollow
from grammar_ls.analysis.sets.structure import Structure
from grammar_ls.grammar.graphs import reach
from grammar_ls.grammar.model import Symbols, mask_of
from grammar_ls.work.budget import Budget
from grammar_ls.work.lazy_property import lazy_property
from grammar_ls.work.pausing import WithPauses, pause_point


class Production(NamedTuple):
    symbol: int
    alternative: int
    rhs: Symbols


@dataclass(eq=False)
class Closure:
    """What is added to a kernel. All states that expect the same nonterminals share it."""

    #: The items that it leads to over each symbol.
    advanced: dict[int, tuple[int, ...]]
    #: The productions that are finished in it.
    finished: list[Production]
    #: The symbols whose items no state has moved to yet, since each kernel added to them, and the moves on the others.
    unused: list[int]
    moves: dict[int, int] = field(default_factory=dict)


class States:
    """An item is a number: the items of a production follow each other, one for each place of the dot."""

    def __init__(self, grammar: LrGrammar, budget: Budget) -> None:
        self.grammar = grammar
        own_sets = FirstFollow(Structure(WithPauses(grammar.productions)), (grammar.root,), {})
        self.nullable, self.first, self.follow = own_sets.structure.nullable, own_sets.first, own_sets.follow
        self.items: list[tuple[Production, int]] = []
        self.next_symbol: list[int | None] = []
        self.starts: list[list[int]] = [[] for _ in grammar.productions]
        for symbol, alternatives in enumerate(grammar.productions):
            pause_point()
            for index, rhs in enumerate(alternatives):
                self.starts[symbol].append(len(self.items))
                production = Production(symbol, index, rhs)
                self.items += [(production, dot) for dot in range(len(rhs) + 1)]
                self.next_symbol += [*rhs, None]
        self.leads_to = [{rhs[0] for rhs in rule if rhs and rhs[0] >= 0} for rule in grammar.productions]
        self.kernels: list[tuple[int, ...]] = [tuple(self.starts[grammar.root])]
        self.moves: list[dict[int, int]] = []
        self.reductions: list[list[Production]] = []
        self.closures: list[Closure] = []
        self._build(budget)

    def closure(self, kernel: tuple[int, ...]) -> list[int]:
        expected = {symbol for item in kernel if (symbol := self.next_symbol[item]) is not None and symbol >= 0}
        return [*kernel, *(item for symbol in sorted(reach(self.leads_to, expected)) for item in self.starts[symbol])]

    def _build(self, budget: Budget) -> None:
        numbers = {self.kernels[0]: 0}
        shared: dict[frozenset[int], Closure] = {}

        def state_of(kernel: tuple[int, ...]) -> int:
            if kernel not in numbers:
                numbers[kernel] = len(self.kernels)
                self.kernels.append(kernel)
            return numbers[kernel]

        for kernel in self.kernels:
            own = self.advanced(kernel)
            expected = frozenset(symbol for symbol in own.advanced if symbol >= 0)
            if expected not in shared:
                budget.spend(len(added := self.closure(kernel)[len(kernel) :]))
                shared[expected] = self.advanced(added)
            closure = shared[expected]
            budget.spend(len(kernel) + len(closure.advanced))
            moves = {
                symbol: state_of(tuple(sorted(items + closure.advanced.get(symbol, ()))))
                for symbol, items in own.advanced.items()
            }
            for symbol in closure.unused:
                if symbol not in moves:
                    closure.moves[symbol] = state_of(closure.advanced[symbol])
            closure.unused = [symbol for symbol in closure.unused if symbol in moves]
            self.moves.append({**moves, **closure.moves, **moves})
            self.reductions.append(own.finished + closure.finished)
            self.closures.append(closure)

    def advanced(self, items: Sequence[int]) -> Closure:
        advanced: dict[int, list[int]] = {}
        finished = []
        for item in items:
            if (symbol := self.next_symbol[item]) is None:
                finished.append(self.items[item][0])
            else:
                advanced.setdefault(symbol, []).append(item + 1)
        kernels = {symbol: tuple(own) for symbol, own in advanced.items()}
        return Closure(kernels, finished, list(kernels))

    @lazy_property
    def shifts(self) -> list[int]:
        return [mask_of(symbol for symbol in moves if symbol < 0) for moves in self.moves]

    @lazy_property
    def predecessors(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.moves]
        for state, moves in enumerate(self.moves):
            for target in moves.values():
                found[target].append(state)
        return found

    def entry_symbol(self, state: int) -> int:
        """The symbol on every move into a state other than the first."""
        production, dot = self.items[self.kernels[state][0]]
        return production.rhs[dot - 1]
