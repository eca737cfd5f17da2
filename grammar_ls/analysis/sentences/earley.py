"""Parses with lark's Earley parser, and takes one parse tree, or two, from its forest."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any, NamedTuple

import lark
from lark.common import ParserConf
from lark.grammar import NonTerminal, Rule, Terminal
from lark.parsers.earley import Parser
from lark.parsers.earley_forest import SymbolNode

from grammar_ls.analysis.budget import pause_point
from grammar_ls.analysis.sentences.shortest import Shortest
from grammar_ls.grammar.model import END, Symbols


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


def parse(grammar: Subgrammar, start: int, words: Sequence[Collection[int]]) -> Accepted | Rejected:
    """Each word is the terminals that it may be. Every symbol of the grammar must terminate."""
    tokens = [lark.Token("WORD", str(index)) for index in range(len(words) + 1)]
    kinds = [*words, (END,)]
    lexer: Any = SimpleNamespace(lex=lambda _: tokens, lexer_type="basic", terminals_by_name={})

    def matches(terminal: Terminal, token: lark.Token) -> bool:
        pause_point()
        return int(terminal.name) in kinds[int(token)]

    parser = Parser(
        lexer,
        ParserConf(_rules(grammar, start), {}, ["root"]),
        matches,
        resolve_ambiguity=False,
        tree_class=None,
    )
    try:
        return _Forest(parser.parse(lexer, "root")).trees()
    except lark.UnexpectedToken as error:
        return Rejected(int(error.token), frozenset(map(int, error.expected)))


def _rules(grammar: Subgrammar, start: int) -> list[Rule]:
    def symbols(rhs: Symbols) -> list[Terminal | NonTerminal]:
        return [Terminal(str(item)) if item < 0 else NonTerminal(str(item)) for item in rhs]

    rules = [Rule(NonTerminal("root"), symbols((start, END)))]
    for symbol, alternatives in grammar.items():
        seen = set()
        for index, rhs in alternatives.items():
            expansion = symbols(rhs)
            if rhs in seen:
                # Lark refuses a production that is written twice, so the repeat gets an empty mark of its own.
                mark = NonTerminal(f"mark {symbol} {index}")
                expansion.append(mark)
                rules.append(Rule(mark, []))
            seen.add(rhs)
            rules.append(Rule(NonTerminal(str(symbol)), expansion, order=index))
    return rules


class _Forest:
    """A packed forest is a grammar of its own, so its shortest derivations are finite trees even with cycles."""

    def __init__(self, root: SymbolNode) -> None:
        self.nodes: list[Any] = [root]
        numbers = {id(root): 0}
        self.families: list[list[Any]] = []
        self.productions: list[list[Symbols]] = []
        for node in self.nodes:
            self.families.append(node.children)
            for part in (part for family in node for part in family.children):
                if isinstance(part, SymbolNode) and id(part) not in numbers:
                    numbers[id(part)] = len(self.nodes)
                    self.nodes.append(part)
            self.productions.append(
                [tuple(numbers.get(id(part), END) for part in family.children) for family in self.families[-1]]
            )
        self.best = Shortest(self.productions).best

    def trees(self) -> Accepted:
        [root] = self.build(0, None)
        chosen = list(self.chosen())
        forks = [number for number in chosen if len(self.productions[number]) > 1]
        if not forks:
            return Accepted(root.children[0])
        # The narrowest place shows the difference best.
        [other] = self.build(0, min(forks, key=lambda number: self.nodes[number].end - self.nodes[number].start))
        return Accepted(root.children[0], other.children[0], _fork(root, other))

    def chosen(self) -> Iterator[int]:
        pending, seen = [0], {0}
        while pending:
            yield (number := pending.pop())
            fresh = [part for part in self.productions[number][self.best[number]] if part >= 0 and part not in seen]
            seen.update(fresh)
            pending += fresh

    def build(self, number: int, fork: int | None) -> list[Tree]:
        """At the node `fork`, another family is taken once."""
        index = self.best[number]
        if number == fork:
            index, fork = int(index == 0), None
        node, family = self.nodes[number], self.families[number][index]
        children: list[Tree] = []
        for part, inner in zip(family.children, self.productions[number][index], strict=True):
            if inner >= 0:
                children += self.build(inner, fork)
            else:
                dot = node.s[1] if node.is_intermediate else len(family.rule.expansion)
                children.append(Tree(int(family.rule.expansion[dot - 1].name), int(part.token)))
        if node.is_intermediate or node.s.name.startswith("mark"):
            return children
        return [Tree(0 if node.s.name == "root" else int(node.s.name), family.rule.order, tuple(children))]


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
