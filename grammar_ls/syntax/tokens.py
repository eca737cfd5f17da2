"""The one vocabulary of tokens that every notation is read into."""

import re
from dataclasses import dataclass
from enum import StrEnum

from grammar_ls.syntax.tree import Literal, Node
from grammar_ls.text.edits import Span


class Kind(StrEnum):
    # The terminals of the rule grammar.
    ATOM = "ATOM"
    BAR = "BAR"
    COMMA = "COMMA"
    OPEN = "OPEN"
    CLOSE = "CLOSE"
    POSTFIX = "POSTFIX"
    PREFIX = "PREFIX"
    MINUS = "MINUS"
    JOIN = "JOIN"

    # What surrounds a body.
    MODIFIER = "MODIFIER"
    HEAD = "HEAD"
    DEFINE = "DEFINE"
    TERMINATOR = "TERMINATOR"

    # What the parser never sees.
    COMMENT = "COMMENT"
    ANNOTATION = "ANNOTATION"
    DECORATION = "DECORATION"
    DIRECTIVE = "DIRECTIVE"
    PROSE = "PROSE"
    ERROR = "ERROR"

    # Marks that the lexer resolves into one of the above.
    DOTS = "DOTS"


TRIVIA = frozenset({Kind.COMMENT, Kind.ANNOTATION, Kind.DECORATION, Kind.DIRECTIVE, Kind.PROSE})
OPERAND_ENDS = frozenset({Kind.ATOM, Kind.CLOSE, Kind.POSTFIX})

CLOSERS = {"(": ")", "[": "]", "{": "}", "(/": "/)", "(:": ":)", "<": ">"}

Bounds = tuple[int, int | None]


@dataclass(slots=True, eq=False)
class Token:
    kind: Kind
    start: int
    end: int
    text: str
    #: The leaf of an atom.
    node: Node | None = None
    #: How often an operator or an opening bracket repeats its operand.
    bounds: Bounds | None = None
    #: What stands between the rounds.
    separator: Node | None = None

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)

    def make_literal(self) -> None:
        self.kind, self.node, self.bounds = Kind.ATOM, Literal(self.start, self.end, self.text), None


def atom_token(node: Node, text: str) -> Token:
    return Token(Kind.ATOM, node.start, node.end, text[node.start : node.end], node)


def leaf_token(match: re.Match[str], node: Node) -> Token:
    return Token(Kind.ATOM, *match.span(), match[0], node)


def mark_token(match: re.Match[str], kind: Kind, bounds: Bounds | None = None) -> Token:
    return Token(kind, *match.span(), match[0], None, bounds)
