"""Earley's parser, which gives one parse tree, or two if there are more.

Each item keeps only its first two derivations, so memory is quadratic at worst. Lark's parser keeps them all,
and cannot be given a budget.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from grammar_ls.analysis.sets.first_follow import FirstFollow
from grammar_ls.analysis.sets.nullable import first_of, is_nullable
from grammar_ls.analysis.sets.structure import Structure
from grammar_ls.grammar.model import END, Symbols, mask_of
from grammar_ls.work.budget import Budget

#: In a longer input, lists would take quadratic time without a look at the next word.
_LONGEST_WITHOUT_LOOKAHEAD = 50
_LONGEST_WITH_A_FORK = 200
#: A node is several objects, and lives as long as the chart.
_STEPS_TO_KEEP = 5


class Tree(NamedTuple):
    symbol: int
    #: The number of the production. For a terminal, its place in the input.
    choice: int
    children: tuple["Tree", ...] = ()


@dataclass(frozen=True)
class Accepted:
    tree: Tree
    other: Tree | None = None
    #: The subtrees at which the two part.
    fork: tuple[Tree, Tree] | None = None


@dataclass(frozen=True)
class Rejected:
    position: int
    expected: frozenset[int]


#: For each nonterminal that is wanted, its productions by their numbers.
Subgrammar = Mapping[int, Mapping[int, Symbols]]


#: For some symbols, whether one must not match the words from one place to another.
Vetoes = Mapping[int, Callable[[int, int, int], bool]]
#: A nonterminal, the number of its production, the place of the dot, and where in the input it began.
_Key = tuple[int, int, int, int]


class _Node:
    """An item, or a whole symbol, over one stretch of the input."""

    __slots__ = ("key", "ways", "width")

    def __init__(self, key: _Key, width: int) -> None:
        self.key = key
        self.width = width
        #: For an item, the item before it and the symbol or word that was read. For a symbol, a finished item.
        #: The first way was made of older nodes, so following first ways always ends.
        self.ways: list[tuple[_Node, _Node | Tree | None]] = []


def parse(
    grammar: Subgrammar,
    start: int,
    words: Sequence[Collection[int]],
    budget: Budget,
    vetoes: Vetoes | None = None,
    next_word: "NextWord | None" = None,
) -> Accepted | Rejected:
    """Each word is the terminals that it may be. Every symbol of the grammar must terminate.

    A caller with many inputs for one grammar can keep `next_word` for them all.
    """
    chart = _Chart(grammar, budget, vetoes or {})
    follow = (next_word or NextWord(grammar, start)) if len(words) > _LONGEST_WITHOUT_LOOKAHEAD else None
    seeds = [_Node((start, index, 0, 0), 0) for index in grammar[start]]
    for position, word in enumerate([*words, (END,)]):
        expecting, whole = chart.close(position, seeds, start, follow, mask_of(word))
        if position == len(words) and whole:
            return _trees(whole, budget, len(words) <= _LONGEST_WITH_A_FORK)
        read = [
            _advanced(item, Tree(terminal, position), position + 1)
            for terminal in sorted(word)
            for item in expecting.get(terminal, ())
        ]
        if not read:
            expecting, whole = chart.close(position, seeds, start, None, 0) if follow else (expecting, whole)
            return Rejected(
                position, frozenset([*(symbol for symbol in expecting if symbol < 0), *[END] * bool(whole)])
            )
        seeds = read
    raise AssertionError("no production holds the end of the input")


class NextWord:
    """What a look at the next word rules out."""

    def __init__(self, grammar: Subgrammar, start: int) -> None:
        self.grammar = grammar
        productions = [list(grammar.get(symbol, {}).values()) for symbol in range(max(grammar) + 1)]
        self.sets = FirstFollow(Structure(productions), (start,), {})
        self._known: dict[tuple[int, int], list[int]] = {}

    def predicted(self, symbol: int, word: int) -> list[int]:
        """The productions that can start with the word, or be empty."""
        if (symbol, word) not in self._known:
            first, nullable = self.sets.first, self.sets.structure.nullable
            self._known[symbol, word] = [
                number
                for number, rhs in self.grammar[symbol].items()
                if first_of(rhs, first, nullable) & word or is_nullable(rhs, nullable)
            ]
        return self._known[symbol, word]


def _advanced(item: _Node, over: "_Node | Tree", position: int) -> _Node:
    symbol, index, dot, origin = item.key
    node = _Node((symbol, index, dot + 1, origin), position - origin)
    node.ways.append((item, over))
    return node


class _Chart:
    def __init__(self, grammar: Subgrammar, budget: Budget, vetoes: Vetoes) -> None:
        self.vetoes = vetoes
        self.grammar = grammar
        self.budget = budget
        #: For each place in the input, the items there by the symbol that they expect.
        self.columns: dict[int, dict[int, list[_Node]]] = {}

    def close(
        self, position: int, seeds: list[_Node], start: int, follow: NextWord | None, word: int
    ) -> tuple[dict[int, list[_Node]], _Node | None]:
        """The column that grows from some items, and the start symbol if it can end here."""
        expecting = self.columns[position] = {} if position else {start: []}
        items = list(seeds)
        known: dict[_Key, _Node] = {}
        finished: dict[tuple[int, int], _Node] = {}

        def advance(waiting: Sequence[_Node], over: _Node) -> None:
            self.budget.spend(len(waiting))
            for item in waiting:
                symbol, index, dot, origin = item.key
                if (twin := known.get((symbol, index, dot + 1, origin))) is None:
                    items.append(twin := _advanced(item, over, position))
                    known[twin.key] = twin
                elif len(twin.ways) < 2:
                    twin.ways.append((item, over))

        for item in items:
            self.budget.spend(_STEPS_TO_KEEP)
            symbol, index, dot, origin = item.key
            rhs = self.grammar[symbol][index]
            if dot < len(rhs):
                wanted = rhs[dot]
                if wanted >= 0 and wanted not in expecting:
                    numbers = follow.predicted(wanted, word) if follow else self.grammar[wanted]
                    items += [_Node((wanted, number, 0, position), 0) for number in numbers]
                expecting.setdefault(wanted, []).append(item)
                if empty := finished.get((wanted, position)):
                    advance([item], empty)
            elif whole := finished.get((symbol, origin)):
                whole.ways[1:] = whole.ways[1:] or [(item, None)]
            elif symbol in self.vetoes and self.vetoes[symbol](symbol, origin, position):
                continue
            elif follow is None or follow.sets.follow[symbol] & word:
                whole = finished[symbol, origin] = _Node(item.key, position - origin)
                whole.ways.append((item, None))
                advance(self.columns[origin].get(symbol, ()), whole)
        if follow:
            # Only items that wait for a rule are looked at again.
            self.columns[position] = {symbol: waiting for symbol, waiting in expecting.items() if symbol >= 0}
        return expecting, finished.get((start, 0))


def _trees(root: _Node, budget: Budget, finds_fork: bool) -> Accepted:
    forks: list[_Node] = []
    tree = _tree(root, None, forks, budget)
    if not forks:
        return Accepted(tree)
    # The narrowest place shows the difference best.
    other = _tree(root, min(forks, key=lambda node: node.width), [], budget)
    return Accepted(tree, other, _fork(tree, other) if finds_fork else None)


def _tree(whole: _Node, fork: _Node | None, forks: list[_Node], budget: Budget) -> Tree:
    """At `fork` the second way is taken, once. The nodes met that have a second way are added to `forks`."""

    def way(node: _Node) -> tuple[_Node, "_Node | Tree | None"]:
        nonlocal fork
        if len(node.ways) == 1:
            return node.ways[0]
        forks.append(node)
        is_fork, fork = node is fork, None if node is fork else fork
        return node.ways[is_fork]

    def opened(node: _Node) -> tuple[int, int, list["_Node | Tree"], list[Tree]]:
        """Its symbol and production, its parts from the last to the first, and room for their trees."""
        item = way(node)[0]
        symbol, index = item.key[:2]
        parts = []
        while item.ways:
            item, part = way(item)
            if part:
                parts.append(part)
        budget.spend(_STEPS_TO_KEEP * (1 + len(parts)))
        return symbol, index, parts, []

    # A long list is a deep tree.
    path = [opened(whole)]
    while True:
        symbol, index, parts, children = path[-1]
        if parts:
            part = parts.pop()
            if isinstance(part, _Node):
                path.append(opened(part))
            else:
                children.append(part)
            continue
        path.pop()
        if not path:
            return Tree(symbol, index, tuple(children))
        path[-1][3].append(Tree(symbol, index, tuple(children)))


def _fork(one: Tree, other: Tree) -> tuple[Tree, Tree]:
    while one.choice == other.choice:
        differing = [(a, b) for a, b in zip(one.children, other.children, strict=True) if a != b]
        if not differing or leaves(differing[0][0]) != leaves(differing[0][1]):
            break
        one, other = differing[0]
    return one, other


def leaves(tree: Tree) -> list[Tree]:
    found, pending = [], [tree]
    while pending:
        node = pending.pop()
        found += [node] * (node.symbol < 0)
        pending += reversed(node.children)
    return found
