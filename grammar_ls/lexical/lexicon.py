"""The tokens of one grammar."""

import sys
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

from grammar_ls.grammar.imports import Imported, document_of
from grammar_ls.grammar.model import Grammar
from grammar_ls.grammar.references import References
from grammar_ls.grammar.written_patterns import source_of
from grammar_ls.lexical.guesses import (
    END_NAMES,
    described_by_its_alias,
    guessed_pattern,
    known_pattern,
    looks_like_a_token,
)
from grammar_ls.lexical.lexing import TokenTraits, lexing_of
from grammar_ls.lexical.skipping import Skipped
from grammar_ls.lexical.tokens import LexicalToken
from grammar_ls.lexical.translation import Home, Translator, pattern_for
from grammar_ls.runtime.expressions import any_of, string
from grammar_ls.runtime.scanning import KEYWORD_RANK, PATTERN_RANK, SKIPPED_RANK
from grammar_ls.syntax.document import Document
from grammar_ls.syntax.tree import Choice, Literal, Name, Node, Opaque, Sequence
from grammar_ls.work.lazy_property import lazy_property


class _Files:
    """What translators ask about rules. Were it the lexicon, a cycle would keep each version until a collection."""

    def __init__(self, references: References, files: dict[Path, Document], shares_tokens: bool) -> None:
        self.document, self._outside, self._files = references.document, references.outside, files
        self._lexing, self._shares_tokens = lexing_of(self.document.notation.dialect), shares_tokens
        self._traits: dict[Document, dict[str, TokenTraits]] = {}

    def traits(self, home: Home) -> TokenTraits:
        document, name = home
        if document not in self._traits:
            self._traits[document] = self._lexing.traits(document) if self._lexing.traits else {}
        return self._traits[document].get(name) or self._traits[document].get("") or TokenTraits()

    def ignores_case(self, home: Home) -> bool:
        return self.traits(home).any_case

    def imported(self, name: str) -> Home | None:
        home = self._outside.homes.get(name)
        if name in self.document.rules and self._shares_tokens:
            return self.document, name
        return (self._files[home.path], home.name) if home and home.name in self._files[home.path].rules else None


class Lexicon:
    """Nothing is worked out until it is asked for."""

    def __init__(
        self, references: References, grammar: Grammar, skipped: Skipped, imports: Imported, target: str
    ) -> None:
        self.references = references
        self.grammar = grammar
        self.skipped = skipped
        self.document = document = references.document
        files = {path: document_of(text, document.suffix) for _, path, text in imports.files}
        #: This file, and those that it takes tokens from.
        self.documents = list(dict.fromkeys([document, *files.values()]))
        self.lexing = lexing_of(document.notation.dialect)
        self.manner: str = self.lexing.manner
        if not document.notation.has_lexer:
            self.manner = "literal"
        elif self.manner == "ranked" and target != "lr":
            self.manner = "each"
        homes = _Files(references, files, len(self.documents) > 1 and self.manner == "ahead")
        self.traits, self._imported, self._ignores_case = homes.traits, homes.imported, homes.ignores_case
        #: One for running, which fills in what a name suggests, and one for proofs.
        self.guessing = Translator(self.documents, homes.imported, homes.ignores_case, guesses=True)
        self.exact = Translator(self.documents, homes.imported, homes.ignores_case, guesses=False)
        self._tokens: dict[int, LexicalToken] = {}

    @lazy_property
    def rules(self) -> dict[int, int]:
        """The rule behind each terminal that is a token's."""
        return {terminal: rule for rule, (_, terminal) in self.grammar.stand_ins.items()}

    @lazy_property
    def nodes(self) -> dict[int, Node]:
        """One place where each other terminal is written."""
        grammar = self.grammar
        return {
            item: part
            for alternatives, sources in zip(grammar.productions, grammar.sources, strict=True)
            for rhs, source in zip(alternatives, sources, strict=False)
            for item, part in zip(rhs, source.parts, strict=True)
            if item < 0
        } | {terminal: grammar.helpers[helper] for helper, terminal in grammar.exceptions.items()}

    @lazy_property
    def syntax_terminals(self) -> list[int]:
        """Those that a rule uses which is no token, by their labels."""
        grammar = self.grammar
        rules = (rule for rule in self.references.numbering.order if rule not in grammar.stand_ins)
        symbols = [symbol for rule in rules for symbol in (rule, *grammar.helpers_of[rule])]
        used = {item for symbol in symbols for rhs in grammar.productions[symbol] for item in rhs}
        found = {terminal for stand_in, terminal in grammar.stand_ins.values() if stand_in in used}
        found.update(grammar.exceptions[helper] for helper in used & grammar.exceptions.keys())
        return sorted(found.union(item for item in used if item < 0), key=lambda item: grammar.terminals[~item])

    def is_end(self, terminal: int) -> bool:
        label, _, is_literal, _ = self.grammar.terminals[~terminal]
        return label in END_NAMES and terminal not in self.rules and (not is_literal or self._is_bare(terminal))

    def _is_bare(self, terminal: int) -> bool:
        return isinstance(self.nodes.get(terminal), Name) and looks_like_a_token(
            self.grammar.terminals[~terminal].label
        )

    def token(self, terminal: int) -> LexicalToken:
        if terminal not in self._tokens:
            label, _, is_literal, _ = self.grammar.terminals[~terminal]
            node = Name(0, 0, label, angled=True) if terminal in self.rules else self.nodes[terminal]
            if is_literal and isinstance(node, Name) and not self._is_bare(terminal):
                node = Literal(0, 0, label) if self.builtin(node) is None else node
            token = self._tokens[terminal] = self.token_at(node, label, (terminal,))
            is_plain = len(token.string) > 1 if token.string else token.is_keyword
            token.rank = KEYWORD_RANK if is_plain and not token.is_guessed else PATTERN_RANK
        return self._tokens[terminal]

    def builtin(self, use: Name) -> Node | None:
        return self.document.notation.dialect.declarations.builtins.get(use.name.upper())

    def token_at(self, node: Node, label: str, kinds: tuple[int, ...]) -> LexicalToken:
        """For a name, or anything else that a rule takes as one terminal."""
        translator, document = self.guessing, self.document
        if isinstance(node, Name) and (document.resolve(node) or self.builtin(node) is None):
            name = document.resolve(node)
            home = (document, name) if name is not None else self._imported(node.name)
            return self.rule_token(home, label, kinds) if home else self._without_a_rule(node.name, kinds)
        if isinstance(node, Opaque) and (source := source_of(node.text)) is not None:
            return LexicalToken(label, translator.pattern(source, node.text), translator, kinds, source=source)
        if isinstance(node, Opaque) and node.text.isidentifier():
            return self._without_a_rule(node.text, kinds)
        expression = translator.of(node, document, self._ignores_case((document, "")))
        return LexicalToken(label, expression, translator, kinds, is_literal=isinstance(node, Literal))

    def _without_a_rule(self, name: str, kinds: tuple[int, ...]) -> LexicalToken:
        known = known_pattern(self.document, name)
        if known and (described := described_by_its_alias(self.document, name)):
            known, source = None, f"{known}|{described}"
        else:
            source = known or guessed_pattern(name) or ""
        expression = pattern_for(source) if source else string(name)
        return LexicalToken(name, expression, self.guessing, kinds, source=source, is_guessed=not known)

    def rule_token(self, home: Home, label: str, kinds: tuple[int, ...]) -> LexicalToken:
        document, name = home
        translator, rule = self.guessing, self.references.numbers[name] if document is self.document else None
        token = LexicalToken(label, translator.rule(home), translator, kinds, rule, traits=self.traits(home))
        only = sole_item(home)
        if isinstance(only, Opaque) and (source := source_of(only.text)) is not None:
            token.expression, token.source = translator.pattern(source, only.text), source
        elif self.lexing.rules_are_patterns:
            token.expression = ("first", token.expression)
        exact = LexicalToken(label, self.exact.rule(home), self.exact, kinds)
        if exact.unknowns and not token.source and self.manner != "ahead":
            token.is_guessed = True
            if (guess := guessed_pattern(name)) and _starts_unknown(token):
                return replace(token, expression=any_of(token.expression, pattern_for(guess)[1]))
        return token

    @lazy_property
    def skipped_tokens(self) -> list[LexicalToken]:
        labels = (node.name if isinstance(node, Name) else getattr(node, "text", "") for node in self.skipped.nodes)
        tokens = [self.token_at(node, label, ()) for node, label in zip(self.skipped.nodes, labels, strict=True)]
        for token in tokens:
            token.rank = SKIPPED_RANK
        return tokens

    def used_by(self, symbols: Collection[int]) -> Iterator[LexicalToken]:
        return (self.token(terminal) for terminal in symbols if not self.is_end(terminal))

    def shown(self, codes: tuple[int, ...]) -> str:
        """A text that was found. An unknown part shows as its name."""
        unknowns = self.exact.unknowns | self.guessing.unknowns
        return "".join(chr(code) if code <= sys.maxunicode else f"‹{unknowns.get(code, '?')[0]}›" for code in codes)


def sole_item(home: Home) -> Node | None:
    """The one item that is all of a rule."""
    definitions = home[0].rules[home[1]]
    node: Node = definitions[0].rule.body
    while isinstance(node, Choice | Sequence) and len(node.children()) == 1:
        [node] = node.children()
    return None if len(definitions) > 1 or isinstance(node, Choice | Sequence) else node


def _starts_unknown(token: LexicalToken) -> bool:
    return any(ranges and ranges[-1][1] > sys.maxunicode for ranges in token.automaton.start.classes())
