"""LALR(1) lookaheads, as the unions along a graph whose nodes are items in states.

A large grammar has hundreds of states with the same closure, which then lead to the same states. Such a group has one
node for each symbol of its closure. Only the moves in which a state's kernel takes part need nodes of the state's own.
"""

from grammar_ls.analysis.lr.states import Closure, Production, States
from grammar_ls.grammar.graphs import spread
from grammar_ls.grammar.model import END
from grammar_ls.work.budget import Budget
from grammar_ls.work.pausing import WithPauses


def lalr_lookaheads(states: States, budget: Budget) -> dict[tuple[int, Production], int]:
    """Uses up the closures of the states. They and the graph's indexes go before the unions, which are as large."""
    reducing, sources, tokens = _Graph(states, budget).linked()
    states.closures.clear()
    spread(WithPauses(sources), tokens)
    return {key: tokens[node] for key, node in reducing.items()}


class _Graph:
    """A node has some tokens of its own, and all those of its sources."""

    def __init__(self, states: States, budget: Budget) -> None:
        self.states, self.budget = states, budget
        self.heads = [production.symbol for production, _ in states.items]
        #: For each item, the tokens that can come next in it, and whether it can end instead.
        self.firsts, self.can_end = [0] * len(states.items), [True] * len(states.items)
        for item in reversed(range(len(states.items))):
            if (symbol := states.next_symbol[item]) is not None:
                is_passed = symbol >= 0 and states.nullable[symbol]
                own = 1 << ~symbol if symbol < 0 else states.first[symbol]
                self.firsts[item] = own | self.firsts[item + 1] if is_passed else own
                self.can_end[item] = is_passed and self.can_end[item + 1]
        self.tokens: list[int] = []
        self.sources: list[list[int]] = []
        self.in_kernel = [{item: self.node() for item in kernel} for kernel in states.kernels]
        for node in self.in_kernel[0].values():
            self.tokens[node] = 1 << ~END

    def node(self) -> int:
        self.tokens.append(0)
        self.sources.append([])
        return len(self.tokens) - 1

    def linked(self) -> tuple[dict[tuple[int, Production], int], list[list[int]], list[int]]:
        """The node of each reduction in each state, and the sources and own tokens of all nodes."""
        states = self.states
        reducing: dict[tuple[int, Production], int] = {}
        groups: dict[tuple[Closure, frozenset[int]], list[int]] = {}
        for state, closure in enumerate(states.closures):
            next_symbols = set()
            for item, node in self.in_kernel[state].items():
                if (symbol := states.next_symbol[item]) is None:
                    reducing[state, states.items[item][0]] = node
                else:
                    self.sources[self.in_kernel[states.moves[state][symbol]][item + 1]].append(node)
                    next_symbols.add(symbol)
            mixed = frozenset(closure.advanced.keys() & next_symbols)
            groups.setdefault((closure, mixed), []).append(state)
            own = self.link([state], list(mixed), [production.symbol for production in closure.finished])
            reducing |= {(state, production): own[production.symbol] for production in closure.finished}
        for (closure, mixed), members in groups.items():
            self.link(members, [symbol for symbol in closure.advanced if symbol not in mixed], [])
        return reducing, self.sources, self.tokens

    def link(self, members: list[int], symbols: list[int], wanted: list[int]) -> dict[int, int]:
        """Leads the closure of some states over some symbols. Returns the nodes for what follows its nonterminals."""
        states, heads, tokens, sources = self.states, self.heads, self.tokens, self.sources
        advanced, moves = states.closures[members[0]].advanced, states.moves[members[0]]
        wanted = list(dict.fromkeys([*wanted, *(heads[item] for symbol in symbols for item in advanced[symbol])]))
        follow = {symbol: self.node() for symbol in wanted}
        for symbol in wanted:
            for item in advanced.get(symbol, ()):
                tokens[follow[symbol]] |= self.firsts[item]
                if self.can_end[item]:
                    if heads[item] not in follow:
                        follow[heads[item]] = self.node()
                        wanted.append(heads[item])
                    sources[follow[symbol]].append(follow[heads[item]])
        for symbol in symbols:
            targets = self.in_kernel[moves[symbol]]
            for item in advanced[symbol]:
                sources[targets[item]].append(follow[heads[item]])
        for state in members if follow else ():
            for item, node in self.in_kernel[state].items():
                if (expected := states.next_symbol[item]) is not None and expected in follow:
                    tokens[follow[expected]] |= self.firsts[item + 1]
                    sources[follow[expected]] += [node] * self.can_end[item + 1]
        self.budget.spend(len(symbols) + len(wanted))
        return follow
