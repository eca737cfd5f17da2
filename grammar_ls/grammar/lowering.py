"""Lowers rule trees to plain productions. Repetitions recurse on the right."""

from bisect import bisect_left
from collections.abc import Hashable
from copy import copy
from dataclasses import fields, replace
from functools import partial
from typing import NamedTuple

from grammar_ls.grammar.alphabet import Alphabet, letters_of
from grammar_ls.grammar.exceptions import Expressions
from grammar_ls.grammar.model import END, Grammar, Origins, Source, Symbols, Terminal
from grammar_ls.grammar.numbering import Numbering
from grammar_ls.grammar.references import References
from grammar_ls.grammar.repetition import written_out
from grammar_ls.grammar.reuse import differing, put_if_new, resized
from grammar_ls.grammar.token_rules import TokenRules
from grammar_ls.grammar.written_patterns import can_be_empty
from grammar_ls.syntax.features.notation import Notation
from grammar_ls.syntax.tree import (
    CharSet,
    Choice,
    Empty,
    Except,
    Literal,
    Lookahead,
    Marker,
    Name,
    Node,
    Opaque,
    Repeat,
)

#: A count beyond this is one opaque terminal, rather than so many symbols.
LARGEST_COUNT = 1000

_Lowered = list[tuple[int, Node]]


#: A row that is out of use terminates and is not nullable, so that it disturbs no later stage.
_UNUSED: list[Symbols] = [(END,)]


class Lowered(NamedTuple):
    grammar: Grammar
    #: What it was made from. Terminals depend on the spelling alone, so they outlast the numbers of the rules.
    spelling: object
    lineage: object
    readings: list[object]
    tokens: TokenRules
    #: For each rule, the helpers that it has had, in use or not.
    slots: list[list[int]]
    with_exceptions: dict[int, None]
    #: How many terminals and nonterminals there were when they were last numbered afresh.
    first_size: int


def lower(references: References, tokens: TokenRules, alphabet: Alphabet | None, earlier: Lowered | None) -> Lowered:
    """With an alphabet, strings and classes are spelled out in its letters."""
    document = references.document
    spelling = (document.notation, document.any_case_spellings)
    lender = earlier if earlier and earlier.spelling == spelling and _is_tidy(earlier) else None
    numbering, names = references.numbering, references.names
    earlier = lender if lender and lender.lineage is numbering.lineage else None
    renamed = []
    with_exceptions = {rule: None for rule in earlier.with_exceptions if rule < len(names)} if earlier else {}
    if earlier:
        grammar, slots = _copy(earlier.grammar, numbering), list(earlier.slots)
        rules = differing(earlier.readings, references.readings)
        renamed = [rule for rule in rules if earlier.grammar.names[rule : rule + 1] != [names[rule]]]
        for gone in range(len(names), len(earlier.readings)):
            _retire(grammar, [gone, *slots[gone]])
        # What an exception becomes depends on other rules too.
        rules += with_exceptions if rules or len(names) < len(earlier.readings) else ()
    else:
        rules = list(range(len(names)))
        grammar, slots = _blank(numbering, lender.grammar if lender else None), [[]] * numbering.room
    for rule in _change_tokens(grammar, earlier.tokens if earlier else TokenRules(frozenset(), {}), tokens, renamed):
        rules += (rule, *references.users[rule]) if rule < len(names) else ()
    owners = grammar.owners
    grammar.origins = Origins(grammar.sources, lambda symbol: document.rules[names[owners[symbol]]])
    for rule in dict.fromkeys(rules):
        lowering = _Lowering(grammar, references, names[rule], slots[rule], alphabet)
        slots[rule] = lowering.run()
        if lowering.has_exception:
            with_exceptions[rule] = None
    first_size = lender.first_size if lender else _size(grammar)
    return Lowered(
        grammar, spelling, numbering.lineage, references.readings, tokens, slots, with_exceptions, first_size
    )


def _retire(grammar: Grammar, symbols: list[int]) -> None:
    for symbol in symbols:
        grammar.productions[symbol], grammar.sources[symbol], grammar.owners[symbol] = _UNUSED, [], 0
        for table in (grammar.helpers, grammar.mentions, grammar.exceptions):
            table.pop(symbol, None)


def _size(grammar: Grammar) -> int:
    return len(grammar.terminals) + len(grammar.productions)


def _is_tidy(lowered: Lowered) -> bool:
    """Each prefix of a terminal that is being typed takes a number, so now and then they are given out anew."""
    return _size(lowered.grammar) <= 1.25 * lowered.first_size + 100


def _copy(grammar: Grammar, numbering: Numbering) -> Grammar:
    shared = ("names", "places", "numbering", "origins", "stand_ins")
    other = replace(grammar, **{name: copy(table) for name, table in vars(grammar).items() if name not in shared})
    other.names, other.places = numbering.names, numbering.places
    other.helpers_of = resized(other.helpers_of, len(other.names), [])
    return other


def _blank(numbering: Numbering, lender: Grammar | None) -> Grammar:
    return Grammar(
        names=numbering.names,
        places=numbering.places,
        numbering=object(),
        terminals=list(lender.terminals) if lender else [Terminal("$end")],
        terminal_symbols=dict(lender.terminal_symbols) if lender else {},
        productions=[_UNUSED] * numbering.room,
        sources=[[]] * numbering.room,
        origins=Origins([], lambda _: ()),
        owners=[0] * numbering.room,
        helpers_of=[[]] * len(numbering.names),
        helpers={},
        stand_ins={},
        mentions={},
        exceptions={},
    )


def _change_tokens(grammar: Grammar, old: TokenRules, new: TokenRules, renamed: list[int]) -> list[int]:
    """Gives each new or altered token rule a terminal and a stand-in. Returns the rules that changed."""
    if old == new and not renamed:
        return []
    altered = {rule for rule, _ in old.characters.items() ^ new.characters.items()} | new.rules.intersection(renamed)
    changed = sorted((old.rules ^ new.rules) | altered)
    grammar.stand_ins = dict(grammar.stand_ins)
    for rule in changed:
        if rule in old.rules:
            _retire(grammar, [grammar.stand_ins.pop(rule)[0]])
        if rule in new.rules:
            terminal = Terminal(grammar.names[rule], new.characters.get(rule, ()))
            if ("token", terminal) not in grammar.terminal_symbols:
                grammar.terminal_symbols["token", terminal] = ~len(grammar.terminals)
                grammar.terminals.append(terminal)
            grammar.stand_ins[rule] = (len(grammar.productions), grammar.terminal_symbols["token", terminal])
            grammar.productions.append([(rule,)])
            grammar.sources.append([])
            grammar.owners.append(rule)
    return changed


def terminal_key(node: Node, notation: Notation) -> Hashable:
    """Equal for all the ways to write one terminal."""
    if type(node) is Name:
        if builtin := notation.dialect.declarations.builtins.get(node.name.upper()):
            return terminal_key(builtin, notation)
        if not node.angled and (notation.bare_words or node.name.isdigit()):
            return ("literal", node.name)
    return ("characters", node.text, node.ranges) if type(node) is CharSet else node.shape()


def _placed(template: Node, use: Node) -> Node:
    """A copy of a built-in rule or a template, all of which stands where its name does."""
    node = replace(template, start=use.start, end=use.end)
    for name, value in ((field.name, getattr(node, field.name)) for field in fields(node)):
        if isinstance(value, Node):
            setattr(node, name, _placed(value, use))
        elif name in ("items", "alternatives"):
            setattr(node, name, tuple(_placed(child, use) for child in value))
    return node


class _Lowering:
    """Lowers all the definitions of one name. It replaces rows of the grammar, and never changes one."""

    def __init__(
        self, grammar: Grammar, references: References, name: str, slots: list[int], alphabet: Alphabet | None
    ) -> None:
        self.alphabet = alphabet
        self.has_exception = False
        self.grammar = grammar
        self.references = references
        self.document = references.document
        self.owner = references.numbers[name]
        self.definitions = self.document.rules[name]
        self.definition = self.definitions[0]
        self.index = 0
        self.slots = list(slots)
        self.rows: dict[int, tuple[list[Symbols], list[Source]]] = {self.owner: ([], [])}
        self.mentioned: set[int] = set()
        # Inside a token, other tokens are just rules.
        self.stand_ins = {} if self.owner in grammar.stand_ins else grammar.stand_ins

    def run(self) -> list[int]:
        """Returns the rule's slots."""
        grammar = self.grammar
        for slot in self.slots if grammar.exceptions else ():
            grammar.exceptions.pop(slot, None)
        for index, definition in enumerate(self.definitions):
            self.index, self.definition = index, definition
            self.add_alternatives(self.owner, definition.rule.body)
            if definition.rule.damaged:
                self.mention(definition.rule.references)
        for symbol, (alternatives, sources) in self.rows.items():
            put_if_new(grammar.productions, symbol, alternatives)
            grammar.sources[symbol], grammar.owners[symbol] = sources, self.owner
        used = len(self.rows) - 1
        grammar.helpers_of[self.owner] = self.slots[:used]
        _retire(grammar, self.slots[used:])
        if self.owner in grammar.stand_ins:
            head = self.definitions[0].rule.head
            grammar.sources[grammar.stand_ins[self.owner][0]] = [Source(0, head, (head,))]
        grammar.mentions.pop(self.owner, None)
        if self.mentioned:
            grammar.mentions[self.owner] = self.mentioned
        return self.slots

    def add_alternatives(self, symbol: int, choice: Choice) -> None:
        for alternative in choice.alternatives:
            self.add(symbol, alternative, self.sequence(alternative.items))

    def add(self, symbol: int, node: Node, lowered: _Lowered) -> None:
        symbols: Symbols
        parts: tuple[Node, ...]
        if len(lowered) == 1:
            symbols, parts = lowered[0][:1], lowered[0][1:]
        else:
            symbols, parts = zip(*lowered, strict=True) if lowered else ((), ())
        alternatives, sources = self.rows[symbol]
        alternatives.append(symbols)
        sources.append(Source(self.index, node, parts))

    def helper(self, node: Node) -> int:
        grammar = self.grammar
        if len(self.rows) > len(self.slots):
            self.slots.append(len(grammar.owners))
            grammar.owners.append(self.owner)
            grammar.productions.append(_UNUSED)
            grammar.sources.append([])
        symbol = self.slots[len(self.rows) - 1]
        self.rows[symbol] = ([], [])
        grammar.helpers[symbol] = node
        return symbol

    def sequence(self, items: tuple[Node, ...]) -> _Lowered:
        lowered: _Lowered = []
        for item in items:
            if not self.document.notation.has_lexer:
                lowered += self.spelled(item)
            elif type(item) is Name or type(item) is Literal:
                lowered.append((self.leaf(item), item))
            else:
                lowered += self.compound(item)
        return lowered

    def spelled(self, node: Node) -> _Lowered:
        builtins = self.document.notation.dialect.declarations.builtins
        if type(node) is Name and self.document.resolve(node) is None and node.name.upper() in builtins:
            node = _placed(builtins[node.name.upper()], node)
        if not self.alphabet or not isinstance(node, Literal | CharSet):
            return [(self.leaf(node), node)] if isinstance(node, Name | Literal) else self.compound(node)
        lowered: _Lowered = []
        for ranges in letters_of(node) if isinstance(node, Literal) else (node.ranges,):
            letters = [self.leaf(Literal(node.start, node.end, letter)) for letter in self.alphabet.within(ranges)]
            lowered.append((letters[0] if len(letters) == 1 else self.helper(node), node))
            for letter in letters if len(letters) > 1 else ():
                self.add(lowered[-1][0], node, [(letter, node)])
        return lowered

    def exception(self, node: Except) -> _Lowered:
        """Exact for single characters. Otherwise it has the sets of its base, unless it takes the empty string away."""
        self.has_exception = True
        base = node.base
        if ranges := Expressions(self.document).characters(node):
            return self.sequence((CharSet(node.start, node.end, self.text_of(node), ranges),))
        if base is None or (
            Expressions(self.document).can_be_empty(node.excluded) and Expressions(self.document).can_be_empty(base)
        ):
            return [(self.leaf(node), node)]
        helper = self.helper(node)
        self.add(helper, base, self.sequence((base,)))
        self.grammar.exceptions[helper] = self.leaf(node)
        return [(helper, node)]

    def text_of(self, node: Node) -> str:
        return " ".join(self.document.source(self.definition.span(node)).split())

    def compound(self, node: Node) -> _Lowered:
        match node:
            case Marker():
                self.add(marker := self.helper(node), node, [])
                return [(marker, node)]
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
            case Opaque() if meaning := self.instance(node):
                self.mention_all_in(node)
                return self.sequence((_placed(meaning, node),))
        self.mention_all_in(node)
        if isinstance(node, Except):
            return self.exception(node)
        if isinstance(node, Lookahead):
            return []
        whole = [(self.leaf(node), node)]
        is_optional = (
            can_be_empty(node.text) if isinstance(node, Opaque) else isinstance(node, Repeat) and not node.least
        )
        return self.optional(Repeat(node.start, node.end, node, 0, 1), False, whole) if is_optional else whole

    def mention_all_in(self, node: Node) -> None:
        uses = self.definition.rule.references
        first, last = (bisect_left(uses, offset, key=lambda use: use.start) for offset in (node.start, node.end))
        self.mention(uses[first:last])

    def instance(self, use: Opaque) -> Node | None:
        notation = self.document.notation
        expand = notation.dialect.instance if notation.template_rules and use.text[-1:] == "}" else None
        return expand(notation.template_rules, use.text) if expand else None

    def repeat(self, node: Repeat) -> _Lowered:
        if node.separator:
            self.mention_all_in(node)
            return self.sequence((node.written_out(),))
        body = self.sequence((node.body,))
        if len(body) > 1 and (node.least or (node.most or 0) > 1):
            # One symbol for the body keeps nested counts from multiplying.
            group = self.helper(node.body)
            self.add(group, node.body, body)
            body = [(group, node.body)]
        return written_out(
            body, node.least, node.most, partial(self.optional, node, False), partial(self.optional, node, True)
        )

    def optional(self, node: Repeat, loops: bool, body: _Lowered) -> _Lowered:
        symbol = self.helper(node)
        self.add(symbol, node.body, [*body, (symbol, node)] if loops else body)
        self.add(symbol, node, [])
        return [(symbol, node)]

    def leaf(self, node: Node) -> int:
        document, grammar = self.document, self.grammar
        if type(node) is Name and (name := document.resolve(node)) is not None:
            rule = self.references.numbers[name]
            return self.stand_ins[rule][0] if rule in self.stand_ins else rule
        key = terminal_key(node, document.notation)
        if node.children():
            # Its label is its text, which must not depend on which spelling was seen first.
            key = ("text", self.text_of(node))
        if key not in grammar.terminal_symbols:
            grammar.terminal_symbols[key] = ~len(grammar.terminals)
            grammar.terminals.append(self.terminal(node, key))
        return grammar.terminal_symbols[key]

    def terminal(self, node: Node, key: Hashable) -> Terminal:
        has_lexer = self.document.notation.has_lexer
        match node, key:
            case Literal(), ("literal" | "any case" as kind, str(text)):
                letters = letters_of(node)
                label = text if kind == "literal" else self.document.any_case_spellings[text]
                return Terminal(label, letters[0] if len(text) == 1 else (), True, () if has_lexer else letters)
            case _, ("literal", str(text)):
                return Terminal(text, ((ord(text), ord(text)),) if len(text) == 1 else (), is_literal=True)
            case CharSet(text=text, ranges=ranges), _:
                return Terminal(text, ranges, letters=() if has_lexer else (ranges,))
            case _, (_, str(text)):
                return Terminal(text)
        raise AssertionError(key)

    def mention(self, uses: tuple[Name, ...]) -> None:
        names = map(self.document.resolve, uses)
        self.mentioned.update(self.references.numbers[name] for name in names if name is not None)
