"""What ANTLR 4 refuses, for every target language. What one version refuses and another takes is left out."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from grammar_ls.grammar.exceptions import can_be_empty
from grammar_ls.refusals.antlr_rules import in_a_rule
from grammar_ls.refusals.parts import ToolFile, body_of, refusal, repeated
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.syntax.features.exact import COMMENT
from grammar_ls.syntax.features.mentions import DECLARING, Role
from grammar_ls.syntax.tokens import Token
from grammar_ls.syntax.tree import Literal, Name, Problem
from grammar_ls.text.wording import quoted
from grammar_ls.work.lazy_pattern import lazy_pattern

_NAME = r"[^\W\d_]\w*"
_DIRECTIVE = lazy_pattern(
    rf"(?:(?:lexer|parser)\s+)?grammar\s+{_NAME}\s*;|mode\s+{_NAME}\s*;"
    rf"|import\s+{_NAME}(?:\s*[,=]\s*{_NAME})*\s*;"
    rf"|tokens\s*\{{\s*(?:[A-Z]\w*\s*(?:,\s*[A-Z]\w*\s*)*,?\s*)?\}}|channels\s*\{{\s*(?:{_NAME}\s*(?:,\s*{_NAME}\s*)*,?\s*)?\}}"
    rf"|options\s*\{{(?:\s*{_NAME}\s*=\s*(?:[\w.]+|'[^']*'|\{{.*?\}})\s*;)*\s*\}}",
    re.DOTALL,
)
_CONSTANTS = frozenset(
    {"EOF", "SKIP", "MORE", "HIDDEN", "DEFAULT_MODE", "DEFAULT_TOKEN_CHANNEL", "MAX_CHAR_VALUE", "MIN_CHAR_VALUE"}
)
_COMMAND = lazy_pattern(r"(type|channel|mode|pushMode)\s*\(\s*([^\W\d]\w*)")


def refusals(file: ToolFile) -> Iterator[Problem]:
    document = file.document
    yield from file.in_each_piece(in_a_rule)
    directives = [
        Token(one.kind, offset + one.start, offset + one.end, re.sub(COMMENT, " ", one.text))
        for offset, piece in document.unusual_pieces
        for one in piece.directives
    ]
    heading = re.match(r"(lexer|parser|)\s*grammar\b", directives[0].text) if directives else None
    if not heading and document.definitions:
        yield refusal(document.definitions[0].head, "ANTLR needs a line `grammar NAME;` before the rules")
    kind = heading[1] if heading else ""
    yield from _in_directives(document, directives, kind)
    yield from _in_labels(document)
    has_imports = any(one.text.startswith("import") for one in directives)
    names = {
        word for one in directives if one.text.startswith(("mode", "channels")) for word in re.findall(r"\w+", one.text)
    }
    names |= document.rules.keys() | document.mentioned(*DECLARING) | _CONSTANTS
    for definition in document.definitions:
        name, is_a_token = definition.name, definition.name[0].isupper()
        if kind == ("parser" if is_a_token else "lexer"):
            yield refusal(definition.head, f"A {kind} grammar cannot have the rule {quoted(name)}", habit="kind")
        elif name in _CONSTANTS:
            yield refusal(definition.head, f"ANTLR reserves the name {quoted(name)}")
        elif is_a_token:
            yield from _in_a_token(file, definition, None if has_imports else names)
        elif not definition.rule.damaged:
            yield from _in_left_recursion(file, definition)
            yield from _in_arguments(document, definition)
            yield from _fragments_in(document, definition)
            if kind == "parser" and not has_imports and not any("tokenVocab" in one.text for one in directives):
                strings = (one for one in definition.piece.tokens if type(one.node) is Literal)
                message = "A parser grammar can use a string only if its `tokenVocab` has that token"
                yield from (refusal(definition.span(one), message, habit="string") for one in strings)


def _in_directives(document: Document, directives: list[Token], kind: str) -> Iterator[Problem]:
    first_rule = document.definitions[0].offset if document.definitions else len(document.text)
    words = [re.findall(r"\w+", one.text)[0] for one in directives]
    for word, directive in zip(words, directives, strict=True):
        if not _DIRECTIVE.fullmatch(directive.text):
            yield refusal(directive, f"ANTLR cannot read this {quoted(word)}")
        elif word in ("mode", "channels") and kind != "lexer":
            yield refusal(directive, f"Only a lexer grammar can have {quoted(word)}", habit=word)
        elif word != "mode" and directive.start > first_rule:
            yield refusal(directive, f"ANTLR takes {quoted(word)} only before the rules")
        elif word in ("grammar", "lexer", "parser") and directive is not directives[0]:
            yield refusal(directive, "ANTLR takes one line that names the grammar, before all else")
    once = ((word, one) for word, one in zip(words, directives, strict=True) if word in ("options", "tokens", "import"))
    yield from (refusal(place, f"ANTLR takes only one {quoted(word)}") for word, place in repeated(once))
    modes = [one for one in directives if one.text.startswith("mode")]
    tokens = [one.offset for one in document.definitions if not one.is_marked("fragment")] if modes else []
    for mode, end in zip(modes, [*(one.start for one in modes[1:]), len(document.text)], strict=False):
        name = mode.text[len("mode") : -1].strip()
        is_alone = sum(one.text == mode.text for one in modes) == 1 and name != "DEFAULT_MODE"
        if is_alone and not any(mode.start < offset < end for offset in tokens):
            yield refusal(mode, f"The mode {quoted(name)} needs a rule that is no fragment")
        elif name in document.rules and not document.rules[name][0].is_marked("fragment"):
            yield refusal(mode, f"The mode {quoted(name)} has the name of a token")


def _in_labels(document: Document) -> Iterator[Problem]:
    owners: dict[str, str] = {}
    tokens = document.mentioned(*DECLARING)
    for definition in document.definitions:
        for label in (one for one in definition.piece.mentions if one.role is Role.LABEL):
            span = definition.span(label)
            written = quoted(document.source(span))
            if label.start > definition.rule.end:
                continue
            if not document.text[: span.start][-40:].rstrip().endswith("#"):
                if label.name in document.rules or label.name in tokens:
                    yield refusal(span, f"ANTLR refuses the label {written}, as a rule has that name")
            elif label.name in document.rules:
                yield refusal(span, f"ANTLR refuses the label {written}, as its class would be that of a rule")
            elif owners.setdefault(label.name, definition.name) != definition.name:
                yield refusal(span, f"ANTLR refuses the label {written}, as {quoted(owners[label.name])} has it")


def _in_a_token(file: ToolFile, definition: Definition, names: set[str] | None) -> Iterator[Problem]:
    for use in definition.rule.references:
        if not use.name[0].isupper():
            yield refusal(definition.span(use), f"A lexer rule cannot use the parser rule {quoted(use.name)}")
        elif names and use.name not in file.document.rules and use.name != "EOF":
            yield refusal(definition.span(use), f"A lexer rule cannot use {quoted(use.name)}, which has no rule")
    for token in body_of(definition.piece) if names and definition.rule.annotated else ():
        for command, name in _COMMAND.findall(token.text) if token.text.startswith("->") else ():
            if name not in (names or ()) and not file.is_imported(name):
                what = {"type": "token", "channel": "channel"}.get(command, "mode")
                yield refusal(definition.span(token), f"There is no {what} {quoted(name)}")


def _fragments_in(document: Document, definition: Definition) -> Iterator[Problem]:
    """ANTLR only warns, and takes it for a token that never comes."""
    for use in definition.rule.references:
        if (
            (rules := document.rules.get(use.name))
            and rules[0].is_marked("fragment")
            and f"type({use.name})" not in document.text
        ):
            message = f"{quoted(use.name)} is a fragment, so the lexer never gives it to this rule"
            yield replace(refusal(definition.span(use), message, habit=use.name), severity="warning")


def _in_left_recursion(file: ToolFile, definition: Definition) -> Iterator[Problem]:
    name, alternatives = definition.name, definition.rule.body.alternatives
    recursive = [one for one in alternatives if one.items and getattr(one.items[0], "name", "") == name]
    if len(recursive) == len(alternatives):
        yield refusal(definition.head, f"ANTLR needs an alternative of {quoted(name)} that does not start with it")
    for alternative in recursive:
        if all(
            can_be_empty(item, lambda use: use.name[0].islower() and file.is_nullable(use.name))
            for item in alternative.items[1:]
        ):
            message = f"ANTLR needs something that cannot be empty after the {quoted(name)} that starts this"
            yield refusal(definition.span(alternative), message)


def _in_arguments(document: Document, definition: Definition) -> Iterator[Problem]:
    tokens = body_of(definition.piece) if "[" in document.text else []
    for token, after in pairwise([*tokens, None]):
        if token and type(token.node) is Name and not token.text[0].isupper() and token.text in document.rules:
            called = document.rules[token.text][0]
            head = called.piece.tokens[:4]
            takes = any(one.text[0] == "[" and one.start < called.rule.operator.start for one in head)
            if takes != (after is not None and after.text[0] == "["):
                message = f"{quoted(token.text)} {'needs' if takes else 'takes no'} arguments"
                yield refusal(definition.span(token), message)
