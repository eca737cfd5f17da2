"""What the reader took a mark or a rule for, where a person might take it for something else."""

import json

from grammar_ls.analysis.guesses import meanings
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.syntax.reading.pairs import SETTINGS
from grammar_ls.syntax.tokens import Bounds, Kind, Token
from grammar_ls.syntax.tree import (
    CharSet,
    Choice,
    Code,
    Empty,
    Except,
    Literal,
    Lookahead,
    Name,
    Node,
    Opaque,
    Repeat,
    Sequence,
)

_OPENERS = {"]": "[", "}": "{", ")": "("}
_BOUNDS: dict[Bounds | None, tuple[str, str]] = {
    (0, 1): ("an option", "?"),
    (0, None): ("a repetition, of any number of rounds", "*"),
    (1, None): ("a repetition, of at least one round", "+"),
}
_KINDS = {
    Kind.BAR: "the mark between alternatives",
    Kind.COMMA: "the mark between items",
    Kind.MINUS: "an exception",
    Kind.PREFIX: "a condition on what stands here",
    Kind.TERMINATOR: "the end of the rule",
    Kind.DECORATION: "layout, with no empty alternative",
    Kind.ANNOTATION: "an action or a label, which matches nothing",
    Kind.PROSE: "prose, and skipped",
}


def mark_as_read(document: Document, tokens: list[Token], token: Token) -> str:
    """Empty for a name or a string in quotes."""
    if token.kind is Kind.CLOSE:
        token = _opener_of(tokens, token)
    if token.kind in (Kind.OPEN, Kind.POSTFIX) or (token.kind is Kind.PREFIX and token.bounds):
        meaning = _BOUNDS.get(token.bounds, ("a count" if token.bounds else "a group",))[0]
    elif token.node is None:
        meaning = _KINDS.get(token.kind, "")
    else:
        by_type = {
            Literal: "a terminal",
            Empty: "the empty string",
            CharSet: "a class of characters",
            Opaque: "one unknown terminal",
        }
        meaning = by_type.get(type(token.node), "") * (not _is_quoted(token))
    setting = (
        SETTINGS.get(_OPENERS.get(token.text, token.text[:1]))
        if len(token.text) == 1 or token.text[-1] in "]}"
        else None
    )
    advice = f" The setting {setting} decides that." if setting and not document.notation.exact else ""
    return f"Read as {meaning}.{advice}" * bool(meaning)


def _opener_of(tokens: list[Token], closer: Token) -> Token:
    opened = []
    for token in tokens[: tokens.index(closer)]:
        if token.kind is Kind.OPEN:
            opened.append(token)
        elif token.kind is Kind.CLOSE:
            del opened[-1:]
    return opened[-1] if opened else closer


def _is_quoted(token: Token) -> bool:
    return len(token.text) > 1 and token.text[0] in "\"'`“‘"


def rule_as_read(document: Document, name: str) -> str:
    """In the W3C's notation. Empty if it looks as it was read."""
    definitions = document.rules[name]
    if any(one.rule.damaged for one in definitions) or not any(_may_mislead(document, one) for one in definitions):
        return ""
    rows = (_written(document, row) for one in definitions for row in one.rule.body.alternatives)
    return f"{_as_a_name(name)} ::= {' | '.join(rows)}"


def _may_mislead(document: Document, definition: Definition) -> bool:
    notation, body = document.notation, definition.rule.body
    if notation.exact or notation.is_strict:
        return False
    usual = {"brackets": "option", "braces": "repetition", "parentheses": "group"}
    unusual = {mark for mark, key in SETTINGS.items() if meanings(document)[key] != usual[key]}
    tokens = [token for token in definition.piece.tokens if body.start <= token.start < definition.rule.end]
    return bool(
        definition.rule.doubt or notation.glued or (notation.line_alternatives and body.alternatives[1:])
    ) or any(
        token.kind in (Kind.DECORATION, Kind.ANNOTATION)
        or (token.kind is Kind.OPEN and token.text in unusual - {"("})
        or (type(token.node) in (Literal, Opaque, Empty) and not _is_quoted(token) and token.text[0] not in "ε/?#")
        or (type(token.node) is Name and _is_a_keyword(document, token.node))
        for token in tokens
    )


def _is_a_keyword(document: Document, use: Name) -> bool:
    return document.notation.bare_words and not use.angled and document.resolve(use) is None


def _as_a_name(name: str) -> str:
    return f"<{name}>" if " " in name else name


def _written(document: Document, node: Node) -> str:
    def operand(inner: Node) -> str:
        while isinstance(inner, Choice | Sequence) and len(inner.children()) == 1:
            inner = inner.children()[0]
        text = _written(document, inner)
        return f"({text})" if isinstance(inner, Sequence | Repeat | Except) else text

    match node:
        case Name() if not _is_a_keyword(document, node):
            return _as_a_name(node.name)
        case Name(name=text) | Literal(text=text):
            return json.dumps(text, ensure_ascii=False)
        case CharSet(text=text) | Code(text=text):
            return text
        case Opaque():
            return f"? {node.text.strip('? ')} ?"
        case Sequence():
            return " ".join(_written(document, item) for item in node.items) or "ε"
        case Choice():
            return f"({' | '.join(_written(document, row) for row in node.alternatives)})"
        case Repeat(separator=Node()):
            return _written(document, node.written_out())
        case Repeat():
            return (
                operand(node.body)
                + _BOUNDS.get((node.least, node.most), ("", f"{{{node.least},{node.most or ''}}}"))[1]
            )
        case Except():
            return f"{operand(node.base) if node.base else '.'} - {operand(node.excluded)}"
        case Lookahead():
            return "!&"[node.positive] + operand(node.body)
    return "ε"
