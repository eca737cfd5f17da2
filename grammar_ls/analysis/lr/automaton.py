"""The LR(0) automaton, with LALR(1) lookaheads after DeRemer and Pennello."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from grammar_ls.analysis.lr.grammar import LrGrammar, lr_grammar
from grammar_ls.analysis.sets.first_follow import FirstFollow
from grammar_ls.analysis.sets.structure import Structure
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import reach, spread
from grammar_ls.grammar.model import END, Symbols, mask_of
from grammar_ls.work.budget import Budget, OutOfBudget
from grammar_ls.work.lazy_property import lazy_property
from grammar_ls.work.pausing import WithPauses, pause_point

_AUTOMATON_STEPS = 6_000_000


class Production(NamedTuple):
    symbol: int
    alternative: int
    rhs: Symbols


class Conflict(NamedTuple):
    state: int
    reduction: Production
    #: The other reduction, or None for a shift.
    rival: Production | None
    tokens: int


class Automaton:
    """An item is a number: the items of a production follow each other, one for each place of the dot."""

    def __init__(self, grammar: LrGrammar, budget: Budget) -> None:
        self.grammar = grammar
        self.budget = budget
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
        self._leads_to = [{rhs[0] for rhs in rule if rhs and rhs[0] >= 0} for rule in grammar.productions]
        self.kernels: list[tuple[int, ...]] = [tuple(self.starts[grammar.root])]
        self.moves: list[dict[int, int]] = []
        self.reductions: list[list[Production]] = []
        self._build()

    def closure(self, kernel: tuple[int, ...]) -> list[int]:
        expected = {symbol for item in kernel if (symbol := self.next_symbol[item]) is not None and symbol >= 0}
        return [*kernel, *(item for symbol in sorted(reach(self._leads_to, expected)) for item in self.starts[symbol])]

    def _build(self) -> None:
        numbers = {self.kernels[0]: 0}
        for kernel in self.kernels:
            advanced: dict[int, list[int]] = {}
            self.reductions.append([])
            items = self.closure(kernel)
            self.budget.spend(len(items))
            for item in items:
                if (symbol := self.next_symbol[item]) is None:
                    self.reductions[-1].append(self.items[item][0])
                else:
                    advanced.setdefault(symbol, []).append(item + 1)
            self.moves.append({})
            for symbol, successors in advanced.items():
                target = tuple(sorted(successors))
                self.moves[-1][symbol] = numbers.setdefault(target, len(numbers))
                if len(numbers) > len(self.kernels):
                    self.kernels.append(target)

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

    @lazy_property
    def lookaheads(self) -> dict[tuple[int, Production], int]:
        moves, nullable, root = self.moves, self.nullable, self.grammar.root
        gotos = [(0, root), *((state, symbol) for state, row in enumerate(moves) for symbol in row if symbol >= 0)]
        numbers = {goto: number for number, goto in enumerate(gotos)}
        # What can be read after a move depends only on the state that it leads to.
        over_empty = [[to for symbol, to in row.items() if symbol >= 0 and nullable[symbol]] for row in moves]
        readable = spread(WithPauses(over_empty), list(self.shifts))
        follow = [1 << ~END, *(readable[moves[state][symbol]] for state, symbol in gotos[1:])]
        includes: list[list[int]] = [[] for _ in gotos]
        lookback: dict[tuple[int, int], list[int]] = {}
        for number, (origin, symbol) in enumerate(gotos):
            self.budget.spend(len(self.starts[symbol]))
            for start, rhs in zip(self.starts[symbol], self.grammar.productions[symbol], strict=True):
                state = origin
                enders: list[int] = []
                for item in rhs:
                    if item < 0 or not nullable[item]:
                        enders = []
                    if item >= 0:
                        enders.append(numbers[state, item])
                    state = moves[state][item]
                for ender in enders:
                    includes[ender].append(number)
                lookback.setdefault((state, start), []).append(number)
        del numbers, gotos  # The memory that the server needs is at its peak here.
        spread(WithPauses(includes), follow)
        result = {}
        for (state, start), numbered in lookback.items():
            pause_point()
            tokens = 0
            for number in numbered:
                tokens |= follow[number]
            result[state, self.items[start][0]] = tokens
        return result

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
                    yield Conflict(state, production, rival, tokens & others)
            earlier.append((production, tokens))
            seen |= tokens

    def conflicts_with(self, lookahead: Callable[[int, Production], int]) -> Iterator[Conflict]:
        budget = Budget(_AUTOMATON_STEPS)
        return (conflict for state in range(len(self.moves)) for conflict in self.clashes(state, lookahead, budget))

    @lazy_property
    def conflicts(self) -> list[Conflict]:
        """Those of LALR(1)."""
        return list(self.conflicts_with(lambda state, production: self.lookaheads[state, production]))


def automaton_of(snapshot: Snapshot) -> Automaton | None:
    """With its conflicts worked out. None if the grammar is too large."""
    try:
        automaton = Automaton(lr_grammar(snapshot), Budget(_AUTOMATON_STEPS))
        return automaton if automaton.conflicts is not None else None
    except OutOfBudget:
        return None
