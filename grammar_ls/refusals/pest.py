"""What pest refuses."""

from collections.abc import Iterator
from itertools import pairwise

from grammar_ls.refusals.parts import Slip, Syntax, ToolFile, bad_escapes, body_of, in_double_quotes, refusal
from grammar_ls.syntax.reading.rule_reader import Piece
from grammar_ls.syntax.tokens import OPERAND_ENDS, Kind
from grammar_ls.syntax.tree import CharSet, Problem
from grammar_ls.text.edits import Edit, Span
from grammar_ls.text.wording import quoted

_OPENING = "item opener prefix tag push"
_SYNTAX = Syntax(
    "pest",
    {
        "push": "PUSH",
        "item": r"""[A-Za-z_]\w*|\^?\s*".*"|'.+'\s*\.\.\s*'.+'|PEEK\s*\[.*\]|PUSH_LITERAL\s*\(.*\)""",
        "opener": r"\(",
        "closer": r"\)",
        "bar": r"\|",
        "join": "~",
        "prefix": "[&!]",
        "tag": r"#\w+\s*=",
        "repeat": r"[?*+]|\{[\d\s,]+\}",
    },
    {
        "start opener": f"{_OPENING} bar",
        "bar join": _OPENING,
        "prefix tag": "item opener prefix push",
        "push": "opener",
        # An item that follows at once has a message of its own.
        "item closer repeat": f"{_OPENING} closer bar join repeat end",
    },
    (
        Slip("'[^']*'", "pest takes single quotes only in a range", in_double_quotes),
        Slip("/", "pest separates alternatives with `|`", "|"),
        Slip(",", "pest joins items with `~`", " ~"),
        Slip(r"\.", "pest writes any character as `ANY`", "ANY"),
        Slip(r"[\[\]]", "pest has no classes: write a range as `'a'..'z'`, and an option as `item?`"),
    ),
)
_ESCAPES = r"""["'\\rnt0]|x[0-9A-Fa-f]{2}|u\{[0-9A-Fa-f]{2,6}\}"""
_KEYWORDS = frozenset({"_", "ANY", "DROP", "EOI", "PEEK", "PEEK_ALL", "POP", "POP_ALL", "PUSH", "SOI"})


def refusals(file: ToolFile) -> Iterator[Problem]:
    yield from file.in_each_piece(_in_a_piece)
    known = file.document.rules.keys() | file.document.notation.dialect.declarations.library.keys()
    for definition in file.document.definitions:
        # Any other name in capitals may be one of Unicode's properties.
        for use in (
            use for use in definition.rule.references if use.name.startswith("ASCII_") and use.name not in known
        ):
            yield refusal(definition.span(use), f"pest has no rule {quoted(use.name)}")
    for name in ("WHITESPACE", "COMMENT"):
        if name in file.document.rules and file.is_nullable(name):
            message = f"pest repeats {quoted(name)} between items, so it must not match the empty string"
            yield refusal(file.document.rules[name][0].head, message)


def _in_a_piece(_text: str, piece: Piece) -> Iterator[Problem]:
    yield from _SYNTAX.problems(piece)
    if piece.rule and piece.rule.head.name in _KEYWORDS:
        yield refusal(piece.rule.head, f"{quoted(piece.rule.head.name)} is a keyword of pest, and cannot be defined")
    tokens = body_of(piece)
    for before, token in pairwise(tokens):
        if before.kind in OPERAND_ENDS and _SYNTAX.word(token) in _OPENING.split():
            cure = ("Insert the `~`", Edit(before.end, before.end, " ~"))
            span = Span(token.start, token.end)
            yield Problem(span, "pest needs a `~` between two items", cure, False, "tool-error", habit="~")
    for token in tokens:
        if token.kind is Kind.ATOM:
            yield from bad_escapes("pest", token, _ESCAPES)
            if type(token.node) is CharSet and token.text[0] == '"':
                yield refusal(token, "pest writes a range with single quotes", token.text.replace('"', "'"))
        elif token.kind is Kind.POSTFIX and token.bounds and token.bounds[1] == 0:
            yield refusal(token, "pest cannot repeat something 0 times")
