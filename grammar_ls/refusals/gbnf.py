"""What llama.cpp refuses."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from grammar_ls.refusals.parts import Slip, Syntax, ToolFile, bad_escapes, body_of, in_double_quotes, refusal
from grammar_ls.syntax.reading.rule_reader import Piece
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.syntax.tree import Name, Problem
from grammar_ls.text.edits import Edit, Span

_TOOL = "llama.cpp"
_SINGLE_QUOTES = "llama.cpp takes only strings in double quotes"
_SYNTAX = Syntax(
    _TOOL,
    {
        "item": r'[\w-]+|"(?:[^"\\]|\\.)*"|\[.*\]|\.|!?<[^<>\s]+>',
        "opener": r"\(",
        "closer": r"\)",
        "bar": r"\|",
        "repeat": r"[?*+]|\{\s*\d+\s*(?:,\s*\d*\s*)?\}",
    },
    {"start opener bar": "item opener closer bar end", "item closer repeat": "item opener closer bar repeat end"},
    (
        Slip(r"\{\s*,\s*(\d+)\s*\}", "llama.cpp needs the lower bound of a count", r"{0,\1}"),
        Slip(r'"(\w)"\s*(?:\.\.\.?|-)\s*"(\w)"', "llama.cpp writes a range as a class", r"[\1-\2]"),
        Slip("'[^']*'", _SINGLE_QUOTES, in_double_quotes),
        Slip("/", "llama.cpp separates alternatives with `|`", "|"),
        Slip(",", "llama.cpp puts no `,` between items", ""),
    ),
)
_ESCAPES = r'x[0-9A-Fa-f]{2}|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|[trn\\"\[\]]'
_IN_A_STRING = {f"\\{mark}": mark for mark in "'/.+*?(){}|$"} | {r"\-": r"\x2D", r"\^": r"\x5E"}
_IN_A_CLASS = _IN_A_STRING | {r"\d": "0-9", r"\w": "A-Za-z0-9_", r"\s": r" \t\r\n"}


def refusals(file: ToolFile) -> Iterator[Problem]:
    yield from file.in_each_piece(_in_a_piece)
    document = file.document
    if document.definitions and "root" not in document.rules:
        yield refusal(document.definitions[0].head, "llama.cpp starts from the rule `root`, and there is none")


def _in_a_piece(text: str, piece: Piece) -> Iterator[Problem]:
    for problem in _SYNTAX.problems(piece):
        yield replace(problem, code="syntax-error") if problem.message == _SINGLE_QUOTES else problem
    yield from _lines_that_go_on(text, piece)
    for token in piece.tokens:
        if token.kind is Kind.COMMENT and token.text[0] != "#":
            mark = Span(token.start, token.start + 2)
            yield refusal(
                mark, "llama.cpp's comments start with `#`", "#" if token.text[:2] == "//" else None, habit="#"
            )
        elif token.kind is Kind.TERMINATOR:
            yield refusal(token, "llama.cpp ends a rule with its line, and takes no mark there", "", habit="terminator")
        elif token.kind in (Kind.PROSE, Kind.DIRECTIVE, Kind.MODIFIER):
            yield refusal(token, "llama.cpp takes only rules, and comments that start with `#`")
        elif token.kind is Kind.DEFINE and token.text != "::=":
            yield refusal(token, "llama.cpp defines a rule with `::=`", "::=")
        elif type(token.node) is Name and "_" in token.text:
            new, title = token.text.replace("_", "-"), "Replace `_` with `-`"
            yield replace(refusal(token, "llama.cpp allows no `_` in a name", new, title, "_"), code="syntax-error")
        elif token.kind is Kind.ATOM and token.text[0] in '"[':
            yield from bad_escapes(_TOOL, token, _ESCAPES, _IN_A_CLASS if token.text[0] == "[" else _IN_A_STRING)


def _lines_that_go_on(text: str, piece: Piece) -> Iterator[Problem]:
    """Outside parentheses, a rule ends with its line, unless that ends in `::=` or a bar."""
    depth, tokens = 0, body_of(piece)
    for before, token in pairwise(tokens):
        depth += (before.kind is Kind.OPEN) - (before.kind is Kind.CLOSE)
        if not depth and before.kind is not Kind.BAR and "\n" in text[before.end : token.start]:
            yield _line_goes_on(text, before, token)


def _line_goes_on(text: str, before: Token, token: Token) -> Problem:
    span = Span(token.start, token.end)
    if token.kind is not Kind.BAR:
        return Problem(span, "llama.cpp ends a rule with its line: put parentheses round the body", damages=False)
    edit = Edit(before.end, token.end, f" |{text[before.end : token.start]} ")
    message = "llama.cpp refuses a bar that opens a line, outside parentheses"
    return Problem(span, message, ("Move the bar to the end of the line above", edit), damages=False, habit="bar")
