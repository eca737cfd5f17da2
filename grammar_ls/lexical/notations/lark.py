"""Lark's priorities, and what `%ignore` skips."""

import re

from grammar_ls.lexical.guesses import imported_name
from grammar_ls.lexical.lexing import Lexing, TokenTraits
from grammar_ls.syntax.document import Document
from grammar_ls.syntax.tree import Choice, Literal, Name, Node, Opaque, Repeat, Sequence
from grammar_ls.work.lazy_pattern import lazy_pattern

_PRIORITY = lazy_pattern(r"\.\s*([-+]?\d{1,9})")
#: Lark undoes those that are not in the group.
_ESCAPE = lazy_pattern(r'\\(?:[nftr"]|x..|u....|U.{8})|(\\.)')
_DEEPEST = 8
#: What `_length` would give for the tokens of `common`.
_LENGTHS = {
    "DIGIT": 5,
    "HEXDIGIT": 21,
    "INT": 10,
    "DECIMAL": 44,
    "FLOAT": 126,
    "NUMBER": 141,
    "ESCAPED_STRING": 20,
    "SIGNED_INT": 24,
    "SIGNED_FLOAT": 140,
    "SIGNED_NUMBER": 155,
    "WS_INLINE": 13,
    "WS": 12,
    "NEWLINE": 12,
    "LCASE_LETTER": 5,
    "UCASE_LETTER": 5,
    "LETTER": 15,
    "WORD": 20,
    "CNAME": 53,
    "CR": 1,
    "LF": 1,
    "SH_COMMENT": 6,
    "CPP_COMMENT": 9,
    "C_COMMENT": 13,
    "SQL_COMMENT": 7,
}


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


def _as_compiled(source: str) -> str:
    """Lark drops even an escaped backslash before a double quote."""
    return re.sub(r'(?s)\\\\(")|\\.', lambda piece: piece[1] or piece[0], source)


def _length(document: Document, name: str, around: tuple[str, ...] = ()) -> int:
    """Of the one pattern that Lark makes of a token. It puts each choice and each repeated part into `(?:` and `)`."""

    def of(node: Node, is_whole: bool) -> int:
        parts = node.children()
        match node:
            case Name():
                return _length(document, node.name, (*around, name))
            case Literal(text=text):
                return len(text) if is_whole else len(re.escape(text)) + len("(?i:)") * node.any_case
            case Opaque(text=text):
                body, _, flags = text[1:].rpartition("/")
                return len(_ESCAPE.sub(lambda one: one[1] or "x", body)) + len("(?i:)") * len(flags) * (not is_whole)
            case Repeat(least=least, most=most):
                numbers = f"{{{least}}}" if least == most else f"{{{least},{most}}}"
                count = "+" if least < 2 and most in (1, None) else numbers
                return len(f"(?:){count}") + of(node.body, False)
            case Choice() | Sequence():
                marks = len("(?:)") + len(parts) - 1 if isinstance(node, Choice) and parts[1:] else 0
                return marks + sum(of(part, is_whole and not parts[1:]) for part in parts)
        return len("[a-z]")

    if name in document.rules and name not in around and len(around) < _DEEPEST:
        return sum(of(one.rule.body, not around) for one in document.rules[name])
    return _LENGTHS.get(imported_name(document, name), 0)


LEXING = Lexing("ranked", _traits, _skipped, rules_are_patterns=True, as_compiled=_as_compiled, tie_break=_length)
