"""What Peggy refuses. The code of actions is not looked into."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from grammar_ls.refusals.parts import Slip, Syntax, ToolFile, backward_ranges, bad_escapes, body_of, refusal
from grammar_ls.syntax.reading.rule_reader import Piece
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.syntax.tree import Problem
from grammar_ls.text.wording import quoted

_NAME = r"[^\W\d][\w$]*"
_OPENING = "item opener prefix label pluck predicate"
_NEXT = f"{_OPENING} closer bar action end"
_BAR = "Peggy separates alternatives with `/`"
_SYNTAX = Syntax(
    "Peggy",
    {
        "item": rf"""{_NAME}(?:\.{_NAME})?|"(?:[^"\\]|\\.)*"i?|'(?:[^'\\]|\\.)*'i?|\[.*\][iu]*|\.""",
        "opener": r"\(",
        "closer": r"\)",
        "bar": "/",
        "prefix": r"[&!$]",
        "label": rf"{_NAME}\s*:",
        "pluck": "@",
        "repeat": r"[?*+]|\|",
        "count": r".+\|",
        "predicate": r"[&!]\s*\{.*\}",
        "action": r"\{.*\}",
    },
    {
        "start opener bar": _OPENING,
        "prefix": "item opener predicate",
        "label": "item opener prefix predicate",
        "pluck": "item opener prefix label",
        "item closer predicate": f"{_NEXT} repeat",
        "repeat": f"{_NEXT} count",
        "count": _NEXT,
        "action": "closer bar end",
    },
    (Slip(",", "Peggy puts no `,` between items", ""),),
)
_ESCAPES = r"x[0-9A-Fa-f]{2}|u[0-9A-Fa-f]{4}|u\{[0-9A-Fa-f]+\}|0(?!\d)|[^xu\d]"
_RESERVED = frozenset(
    """
    arguments await break case catch class const continue debugger default delete do else enum eval export extends
    false finally for function if implements import in instanceof interface let new null package private protected
    public return static super switch this throw true try typeof var void while with yield
    """.split()  # noqa: SIM905
)


def refusals(file: ToolFile) -> Iterator[Problem]:
    yield from file.in_each_piece(_in_a_piece)
    document = file.document
    for before, definition in zip(document.definitions, document.definitions[1:], strict=False):
        if not before.rule.terminator and not re.search("[\r\n]", document.text[before.extent.end : definition.offset]):
            yield refusal(definition.head, "Peggy needs a line end or a `;` before a new rule")


def _in_a_piece(_text: str, piece: Piece) -> Iterator[Problem]:
    tokens = body_of(piece)
    if bars := [token for token in tokens if token.kind is Kind.BAR and token.text == "|"]:
        yield from (refusal(bar, _BAR, "/", habit="bar") for bar in bars)
        return
    yield from _SYNTAX.problems(piece)
    yield from _in_sequences(tokens)
    for token in tokens:
        if token.kind is Kind.ATOM and token.text[0] in "\"'[":
            yield from bad_escapes("Peggy", token, _ESCAPES)
        if token.kind is Kind.ATOM and token.text[0] == "[":
            yield from backward_ranges("Peggy", token, 1 + (token.text[1] == "^"))
    if piece.rule and piece.rule.terminator:
        late = (one for one in piece.tokens if one.start >= piece.rule.end and one.kind is Kind.ANNOTATION)
        yield from (refusal(token, "Peggy expects a rule here") for token in late)


@dataclass
class _Sequence:
    #: Its own labels, and those before it in the sequences round it.
    labels: set[str] = field(default_factory=set)
    pluck: Token | None = None


def _in_sequences(tokens: list[Token]) -> Iterator[Problem]:
    opened = [_Sequence(), _Sequence()]
    for token in tokens:
        word, own = _SYNTAX.word(token), opened[-1]
        if word in ("bar", "closer"):
            opened.pop()
        if word in ("bar", "opener"):
            opened.append(_Sequence(set(opened[-1].labels)))
        elif word == "pluck":
            own.pluck = token
        elif word == "action" and own.pluck:
            yield refusal(own.pluck, "Peggy does not take `@` in a sequence that has an action", "")
        elif word == "label":
            name = token.text[:-1].strip()
            if name in own.labels or name in _RESERVED:
                reason = "JavaScript reserves the word" if name in _RESERVED else "it is taken already"
                yield refusal(token, f"Peggy refuses the label {quoted(name)}: {reason}")
            own.labels.add(name)
        elif word == "count":
            bounds = re.sub(r"(?s)\{.*?\}", "1", token.text[:-1]).partition(",")[0]
            for name in sorted(set(re.findall(_NAME, bounds)) - own.labels):
                message = f"Between bars Peggy expects a count, and {quoted(name)} is no label\n{_BAR}."
                # Only the generated parser fails.
                yield replace(refusal(token, message), severity="warning")
            if re.fullmatch(r"(?:.*\.\.)?\s*0+\s*", bounds):
                yield refusal(token, "Peggy cannot repeat something 0 times")
