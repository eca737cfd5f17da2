"""The grammars of llama.cpp: `root ::= [a-z]+ ("," [a-z]+)*`."""

from collections.abc import Iterator

from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.dialect import Declarations, Dialect, OwnToken, Sign, Spelling, Style
from grammar_ls.syntax.notation import QUOTED_TERMINALS
from grammar_ls.syntax.tokens import Kind, Token, leaf_token
from grammar_ls.syntax.tree import Empty, Literal, Name, Opaque, Problem
from grammar_ls.syntax.writing import (
    POSTFIX,
    Writing,
    as_in_c,
    character_class,
    double_quoted,
    joined_by,
)
from grammar_ls.text.edits import Edit, Span
from grammar_ls.work.lazy_pattern import lazy_pattern


def _recognise(survey: Survey) -> Sign:
    if survey.operator != "::=":
        return Sign.NONE
    if survey.suffix == ".gbnf":
        return Sign.CERTAIN
    has_root = "root" in survey.names and not survey.terminator
    return Sign.MARKS if has_root and not _has_single_quotes(survey) else Sign.NONE


def _has_single_quotes(survey: Survey) -> bool:
    return any(string[0] == "'" and '"' not in string for string in survey.strings)


def _objections(text: str, tokens: list[Token]) -> Iterator[Problem]:
    """Outside parentheses, llama.cpp ends a rule with its line, unless that ends in `::=` or a bar."""
    depth = 0
    for before, token in zip([None, *tokens], tokens, strict=False):
        span = Span(token.start, token.end)
        if (
            before
            and not depth
            and before.kind not in (Kind.DEFINE, Kind.BAR)
            and "\n" in text[before.end : token.start]
        ):
            yield _line_goes_on(text, before, token)
        if type(token.node) is Name and "_" in token.text:
            cure = ("Replace `_` with `-`", Edit(*span, token.text.replace("_", "-")))
            yield Problem(span, "llama.cpp allows no `_` in a name", cure, damages=False, habit="underscore")
        elif type(token.node) in (Literal, Empty) and token.text[0] != '"':
            yield Problem(span, "llama.cpp takes only strings in double quotes", damages=False, habit="quotes")
        depth += (token.kind is Kind.OPEN) - (token.kind is Kind.CLOSE)


def _line_goes_on(text: str, before: Token, token: Token) -> Problem:
    span = Span(token.start, token.end)
    if token.kind is not Kind.BAR:
        return Problem(span, "llama.cpp ends a rule with its line: put parentheses round the body", damages=False)
    edit = Edit(before.end, token.end, f" |{text[before.end : token.start]} ")
    message = "llama.cpp refuses a bar that opens a line, outside parentheses"
    return Problem(span, message, ("Move the bar to the end of the line above", edit), damages=False, habit="bar")


#: `<think>`, `<[1000]>`, or with `!` any token but that
_TOKEN = OwnToken(lazy_pattern(r"!?<[^<>\s]+>"), lambda match: leaf_token(match, Opaque(*match.span(), match[0])))


_WRITING = Writing(
    "::=",
    double_quoted,
    joined_by("-"),
    comment="# {}",
    group="({})",
    repeats=POSTFIX,
    characters=lambda ranges: f"[{character_class(ranges, as_in_c)}]",
    lexer="none",
    entry=("root", ""),
)

DIALECT = Dialect(
    "gbnf",
    objections=_objections,
    recognise=_recognise,
    suffix=".gbnf",
    fixes={
        **QUOTED_TERMINALS,
        "square": "class",
        "escapes": True,
        "leading_bar_is_decoration": False,
        "target": "top-down",
        "start_name": "root",
        "has_lexer": False,
    },
    spelling=Spelling(tokens=(_TOKEN,), legal_name=("[A-Za-z0-9-]+", "letters, digits and hyphens")),
    declarations=Declarations(needs_start_name=True),
    style=Style(joiner="-", groups="always", wraps_lines=False, bar_ends_line=True),
    writing=_WRITING,
)
