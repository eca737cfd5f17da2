"""Lowers rule trees to plain productions. Repetitions recurse on the right."""

from bisect import bisect_left
from collections.abc import Hashable

from grammar_ls.grammar.model import Grammar, Origin, Symbols, Terminal
from grammar_ls.grammar.references import ABNF_CORE, References
from grammar_ls.syntax.document import Definition
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.tree import (
    CharSet,
    Choice,
    Empty,
    Literal,
    Lookahead,
    Name,
    Node,
    Opaque,
    Repeat,
)

#: A count beyond this is one opaque terminal, rather than so many symbols.
LARGEST_COUNT = 1000

_Lowered = list[tuple[int, Node]]


def lower(references: References, starts: tuple[int, ...]) -> Grammar:
    count = len(references.names)
    grammar = Grammar(
        names=references.names,
        terminals=[Terminal("$end")],
        terminal_symbols={},
        productions=[[] for _ in range(count)],
        origins=[[] for _ in range(count)],
        owners=list(range(count)),
        helpers={},
        mentions={},
        starts=starts,
    )
    for definition in references.document.definitions:
        _Lowering(grammar, references, definition).rule()
    return grammar


def terminal_key(node: Node, notation: Notation) -> Hashable:
    """Equal for all the ways to write one terminal."""
    if type(node) is Name:
        if notation.abnf and node.name.upper() in ABNF_CORE:
            return ("core", node.name.upper())
        if not node.angled and (notation.bare_words or node.name.isdigit()):
            return ("literal", node.name)
    return node.shape()


class _Lowering:
    def __init__(self, grammar: Grammar, references: References, definition: Definition) -> None:
        self.grammar = grammar
        self.references = references
        self.definition = definition
        self.owner = references.numbers[definition.name]

    def rule(self) -> None:
        rule = self.definition.rule
        self.add_alternatives(self.owner, rule.body)
        if rule.damaged:
            self.mention(rule.references)

    def add_alternatives(self, symbol: int, choice: Choice) -> None:
        for alternative in choice.alternatives:
            self.add(symbol, alternative, self.sequence(alternative.items))

    def add(self, symbol: int, node: Node, lowered: _Lowered) -> None:
        symbols: Symbols
        symbols, parts = zip(*lowered, strict=True) if lowered else ((), ())
        self.grammar.productions[symbol].append(symbols)
        self.grammar.origins[symbol].append(Origin(self.definition, node, parts))

    def helper(self, node: Node) -> int:
        grammar = self.grammar
        grammar.helpers[len(grammar.owners)] = (self.definition, node)
        grammar.owners.append(self.owner)
        grammar.productions.append([])
        grammar.origins.append([])
        return len(grammar.owners) - 1

    def sequence(self, items: tuple[Node, ...]) -> _Lowered:
        lowered: _Lowered = []
        for item in items:
            if type(item) is Name or type(item) is Literal:
                lowered.append((self.leaf(item), item))
            else:
                lowered += self.compound(item)
        return lowered

    def compound(self, node: Node) -> _Lowered:
        match node:
            case Empty():
                return []
            case Choice(alternatives=(only,)):
                return self.sequence(only.items)
            case Choice():
                group = self.helper(node)
                self.add_alternatives(group, node)
                return [(group, node)]
            case Repeat() if max(node.least, node.most or 0) <= LARGEST_COUNT:
                return self.repeat(node)
        uses = self.definition.rule.references
        first, last = (bisect_left(uses, offset, key=lambda use: use.start) for offset in (node.start, node.end))
        self.mention(uses[first:last])
        return [] if isinstance(node, Lookahead) else [(self.leaf(node), node)]

    def repeat(self, node: Repeat) -> _Lowered:
        body = self.sequence((node.body,))
        if node.separator:
            return self.separated(node, body, self.sequence((node.separator,)))
        if len(body) > 1 and (node.least or (node.most or 0) > 1):
            # One symbol for the body keeps nested counts from multiplying.
            group = self.helper(node.body)
            self.add(group, node.body, body)
            body = [(group, node.body)]
        if node.most is None:
            return [*body * node.least, self.optional(node, body, loops=True)]
        rest: _Lowered = []
        for _ in range(node.most - node.least):
            rest = [self.optional(node, body + rest)]
        return body * node.least + rest

    def separated(self, node: Repeat, body: _Lowered, separator: _Lowered) -> _Lowered:
        whole = [*body, self.optional(node, separator + body, loops=True)]
        return whole if node.least else [self.optional(node, whole)]

    def optional(self, node: Repeat, body: _Lowered, loops: bool = False) -> tuple[int, Node]:
        symbol = self.helper(node)
        self.add(symbol, node.body, [*body, (symbol, node)] if loops else body)
        self.add(symbol, node, [])
        return symbol, node

    def leaf(self, node: Node) -> int:
        document, grammar = self.references.document, self.grammar
        if type(node) is Name and (name := document.resolve(node)) is not None:
            return self.references.numbers[name]
        key = terminal_key(node, document.notation)
        if key not in grammar.terminal_symbols:
            grammar.terminal_symbols[key] = ~len(grammar.terminals)
            grammar.terminals.append(self.terminal(node, key))
        return grammar.terminal_symbols[key]

    def terminal(self, node: Node, key: Hashable) -> Terminal:
        match node, key:
            case _, ("literal", str(text)):
                return Terminal(text, ((ord(text), ord(text)),) if len(text) == 1 else (), is_literal=True)
            case _, ("core", str(name)):
                return Terminal(name, ABNF_CORE[name])
            case CharSet(text=text, ranges=ranges), _:
                return Terminal(text, ranges)
            case ((Name(name=text) | Opaque(text=text)), _):
                return Terminal(text)
        return Terminal(" ".join(self.references.document.source(self.definition.span(node)).split()))

    def mention(self, uses: tuple[Name, ...]) -> None:
        names = map(self.references.document.resolve, uses)
        if rules := {self.references.numbers[name] for name in names if name is not None}:
            self.grammar.mentions.setdefault(self.owner, set()).update(rules)
