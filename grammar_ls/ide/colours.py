"""What each token is, by our own reading, so that colours are right in any notation."""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.syntax.tree import CharSet, Empty, Literal, Name, Opaque
from grammar_ls.text.edits import Span
from grammar_ls.work.pausing import pause_point

ROLES = (
    "function",
    "type",
    "string",
    "regexp",
    "keyword",
    "operator",
    "comment",
    "macro",
    "modifier",
    "number",
)

_BY_KIND = {
    Kind.COMMENT: "comment",
    Kind.PROSE: "comment",
    Kind.ANNOTATION: "macro",
    Kind.DIRECTIVE: "macro",
    Kind.MODIFIER: "modifier",
    Kind.ERROR: "",
}
_BY_LEAF: dict[type, str] = {Literal: "string", CharSet: "regexp", Opaque: "regexp", Empty: "keyword"}


class Coloured(NamedTuple):
    span: Span
    #: A syntax rule is a `function`, and a token a `type`.
    role: str
    is_definition: bool


def colours(snapshot: Snapshot, within: Span) -> Iterator[Coloured]:
    for offset, piece in snapshot.document.placed_pieces():
        pause_point()
        if offset > within.end:
            return
        for token in piece.tokens:
            span = Span(offset + token.start, offset + token.end)
            if span.end > within.start and span.start < within.end and (role := _role(snapshot, token)):
                yield Coloured(span, role, token.kind is Kind.HEAD)


def _role(snapshot: Snapshot, token: Token) -> str:
    node, document = token.node, snapshot.document
    if not isinstance(node, Name):
        is_count = token.bounds is not None and any(map(str.isdigit, token.text))
        return _BY_LEAF.get(type(node)) or _BY_KIND.get(token.kind, "number" if is_count else "operator")
    if (name := document.resolve(node)) is not None:
        return "type" if snapshot.references.numbers[name] in snapshot.tokens.rules else "function"
    return (
        "type"
        if node.name.isupper() and len(node.name) > 1
        else "string"
        if document.notation.bare_words and not node.angled
        else "function"
    )
