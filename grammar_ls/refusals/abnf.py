"""What RFC 5234 and RFC 7405 do not allow. A name without a rule may be another RFC's."""

import re
from collections.abc import Iterator
from itertools import pairwise

from grammar_ls.refusals.parts import Slip, Syntax, ToolFile, body_of, refusal
from grammar_ls.syntax.reading.rule_reader import Piece
from grammar_ls.syntax.tokens import OPERAND_ENDS, Kind
from grammar_ls.syntax.tree import Problem
from grammar_ls.text.edits import Edit, Span
from grammar_ls.text.wording import quoted

_NAME = "[A-Za-z][A-Za-z0-9-]*"
_UNDERSCORE = "ABNF allows no `_` in a name"
_OPENING = "item opener count"
_SYNTAX = Syntax(
    "ABNF",
    {
        "item": rf'{_NAME}|(?:%[siSI])?"[ !#-~]*"|%[xdbXDB][-.0-9A-Fa-f]+|<[^>]*>',
        "opener": r"[(\[]",
        "closer": r"[)\]]",
        "bar": "/",
        "count": r"\d*[*#]\d*|\d+",
    },
    {"start opener bar": _OPENING, "count": "item opener", "item closer": f"{_OPENING} closer bar end"},
    (
        Slip(r"\|", "ABNF separates alternatives with `/`", "/"),
        Slip("'([^\"]*)'", "ABNF takes only strings in double quotes", r'"\1"'),
        Slip("'\"'", "ABNF takes only strings in double quotes", "DQUOTE"),
        Slip(r'(?:%[siSI])?".*"', "A string of ABNF holds only printable ASCII: write the others as `%x…`"),
        Slip(r"[A-Za-z][\w-]*_[\w-]*", _UNDERSCORE, lambda name: name[0].replace("_", "-")),
        Slip(r"\+", "ABNF writes one or more as `1*item`"),
        Slip(r"\?", "ABNF writes an option as `[item]`"),
        Slip("[{}]", "ABNF writes a repetition as `*( … )`"),
        Slip(",", "ABNF puts no `,` between items", ""),
    ),
)


def refusals(file: ToolFile) -> Iterator[Problem]:
    return file.in_each_piece(_in_a_piece)


def _in_a_piece(_text: str, piece: Piece) -> Iterator[Problem]:
    yield from _SYNTAX.problems(piece)
    for one, two in pairwise(body_of(piece)):
        if one.kind is Kind.PREFIX and one.end < two.start:
            yield refusal(Span(one.end, two.start), "ABNF allows no space after a count", "", habit="count")
        elif one.kind in OPERAND_ENDS and two.kind in (Kind.ATOM, Kind.OPEN, Kind.PREFIX) and one.end == two.start:
            cure = ("Insert a space", Edit(one.end, one.end, " "))
            yield Problem(two.span, "ABNF needs a space between two items", cure, False, "tool-error", habit="space")
    for token in piece.tokens:
        if token.kind is Kind.HEAD and "_" in token.text:
            yield refusal(token, _UNDERSCORE, token.text.replace("_", "-"), habit=_UNDERSCORE)
        elif token.kind is Kind.HEAD and not re.fullmatch(_NAME, token.text):
            yield refusal(token, f"ABNF does not take {quoted(token.text)} as a name", habit="name")
        elif token.kind is Kind.DEFINE and token.text not in ("=", "=/"):
            yield refusal(token, "ABNF defines a rule with `=`", "=", habit="operator")
        elif token.kind is Kind.COMMENT and token.text[0] != ";":
            yield refusal(token, "ABNF's comments start with `;`", habit="comment")
