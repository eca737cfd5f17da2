"""Shortest ways into a state of the LR automaton, and out of it to the end of a sentence."""

import heapq
from copy import copy
from functools import partial
from itertools import count

from grammar_ls.analysis.lr.automaton import LrAutomaton
from grammar_ls.analysis.lr.canonical import parser_automaton
from grammar_ls.analysis.lr.states import Production
from grammar_ls.analysis.sentences.shortest import Shortest
from grammar_ls.analysis.sets.nullable import first_of, is_nullable
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import END, Symbols
from grammar_ls.work.budget import Budget
from grammar_ls.work.pausing import pause_point

Stack = tuple[int, ...]


class Paths:
    def __init__(self, automaton: LrAutomaton) -> None:
        self.automaton = automaton
        self.shortest = Shortest(automaton.grammar.productions)
        #: For each state, the fewest terminals that lead to it, and the state before it on that way.
        self.costs: dict[int, int] = {}
        self._before: dict[int, int] = {}
        pending = [(0, 0, 0)]
        while pending:
            pause_point()
            cost, state, before = heapq.heappop(pending)
            if state not in self.costs:
                self.costs[state], self._before[state] = cost, before
                for symbol, target in automaton.moves[state].items():
                    if target not in self.costs:
                        heapq.heappush(pending, (cost + self.shortest.length((symbol,)), target, state))

    def stack_to(self, state: int, budget: Budget) -> Stack:
        states = [state]
        while states[-1]:
            budget.spend()
            states.append(self._before[states[-1]])
        return tuple(reversed(states))

    def symbols(self, stack: Stack) -> Symbols:
        return tuple(map(self.automaton.entry_symbol, stack[1:]))

    def reaching(self, state: int, reduction: Production, token: int, budget: Budget) -> Symbols | None:
        """The shortest symbols that lead to a state, such that the token can follow the reduction there."""
        automaton, length = self.automaton, self.shortest.length
        # Each entry is a state, the start of an item that is yet to be walked back over, and what is read after it.
        pending: list[tuple[int, int, int, int, int, Symbols]] = [
            (0, state, reduction.symbol, len(reduction.rhs), 0, ())
        ]
        # Ties must not go by the numbers of terminals, which depend on earlier edits.
        seen, order = set(), count()
        while pending:
            _, at, symbol, dot, _, read = heapq.heappop(pending)
            if (at, symbol, dot) in seen:
                continue
            seen.add((at, symbol, dot))
            if dot:
                read = (automaton.entry_symbol(at), *read)
                steps = [(before, symbol, dot - 1) for before in automaton.predecessors[at]]
            elif symbol == automaton.grammar.root:
                if token == END:
                    return read
                continue
            else:
                users = [automaton.items[item - 1] for item in automaton.kernels[automaton.moves[at][symbol]]]
                rests = [(production.symbol, place, production.rhs[place + 1 :]) for production, place in users]
                if any(first_of(rest, automaton.first, automaton.nullable) >> ~token & 1 for *_, rest in rests):
                    return self.symbols(self.stack_to(at, budget)) + read
                steps = [(at, parent, place) for parent, place, rest in rests if is_nullable(rest, automaton.nullable)]
            for step in steps:
                budget.build(len(read))
                heapq.heappush(pending, (self.costs[step[0]] + length(read), *step, next(order), read))
        return None

    def completion(self, stack: Stack, budget: Budget) -> tuple[Symbols, list[Production]]:
        """The shortest symbols that finish a sentence from a whole stack, and the productions that they finish."""
        automaton = self.automaton
        pending: list[tuple[int, int, int, int, Symbols, list[Production]]] = [
            (0, len(stack) - 1, stack[-1], 0, (), [])
        ]
        seen, order = set(), count(1)
        while True:
            cost, height, top, _, symbols, used = heapq.heappop(pending)
            if top < 0:
                return symbols, used
            if (height, top) in seen:
                continue
            seen.add((height, top))
            for item in automaton.kernels[top]:
                production, dot = automaton.items[item]
                rest, below = production.rhs[dot:], height - dot
                is_done = production.symbol == automaton.grammar.root
                target = -1 if is_done else automaton.moves[stack[below]][production.symbol]
                budget.build(len(symbols) + len(used))
                rank = (cost + self.shortest.length(rest), below + 1, target, next(order))
                heapq.heappush(pending, (*rank, symbols + rest, [*used, production]))


def paths_of(snapshot: Snapshot) -> Paths | None:
    automaton = snapshot.derived(parser_automaton)
    if automaton is None or not automaton.conflicts:
        return None
    paths = copy(
        snapshot.history.kept("paths", (automaton.grammar.productions, automaton.kernels), partial(Paths, automaton))
    )
    paths.automaton = automaton
    return paths
