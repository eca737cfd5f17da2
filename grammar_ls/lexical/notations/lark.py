"""Lark's priorities, and what `%ignore` skips."""

from grammar_ls.lexical.lexing import Lexing, TokenTraits
from grammar_ls.syntax.document import Document
from grammar_ls.syntax.tree import Node
from grammar_ls.work.lazy_pattern import lazy_pattern

_PRIORITY = lazy_pattern(r"\.\s*([-+]?\d{1,9})")


def _traits(document: Document) -> dict[str, TokenTraits]:
    text = document.text
    heads = (
        (one.name, _PRIORITY.search(text, one.offset, one.span(one.rule.operator).end)) for one in document.definitions
    )
    return {name: TokenTraits(priority=int(mark[1])) for name, mark in heads if mark}


def _skipped(document: Document) -> list[Node]:
    """Each directive holds what a terminal's rule could."""
    bodies = document.directives(("%ignore",))
    read = (Document(f"SKIPPED: {body.strip()}\n", ".lark") for body in bodies)
    options = (
        option for one in read for rule in one.trees[:1] if not rule.damaged for option in rule.body.alternatives
    )
    return [option.items[0] if len(option.items) == 1 else option for option in options]


LEXING = Lexing("ranked", _traits, _skipped, rules_are_patterns=True)
