"""Where each name is defined and used."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.syntax.rule_reader import Piece
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.syntax.tree import Literal, Name
from grammar_ls.text.edits import Span


class Occurrence(NamedTuple):
    name: str
    #: With the angle brackets, if it has any.
    span: Span
    is_rule: bool
    is_definition: bool = False


def token_at(document: Document, offset: int) -> tuple[int, Token] | None:
    """The token at a cursor, with its piece's offset. Between two tokens a name wins, then the later one."""
    index = bisect_right(document.offsets, offset) - 1
    if index < 0:
        return None
    base, tokens = document.offsets[index], document.pieces[index].tokens
    last = bisect_right(tokens, offset - base, key=lambda token: token.start)
    near = [token for token in tokens[max(0, last - 2) : last] if offset - base <= token.end][::-1]
    return (base, max(near, key=lambda token: isinstance(token.node, Name))) if near else None


def occurrence_at(snapshot: Snapshot, offset: int) -> Occurrence | None:
    document = snapshot.document
    index = bisect_right(document.offsets, offset) - 1
    nearby = [*_in_piece(document, document.offsets[index], document.pieces[index])] if index >= 0 else []
    touching = [found for found in (*nearby, *_in_directives(snapshot)) if found.span.start <= offset <= found.span.end]
    return max(touching, key=lambda found: found.span.start, default=None)


def occurrences_of(snapshot: Snapshot, subject: Occurrence) -> list[Occurrence]:
    document = snapshot.document
    everywhere = (found for offset, piece in document.placed_pieces() for found in _in_piece(document, offset, piece))
    matches = (
        found
        for found in (*everywhere, *_in_directives(snapshot))
        if (found.name, found.is_rule) == (subject.name, subject.is_rule)
    )
    return sorted(set(matches), key=lambda found: found.span)


def uses_in(document: Document, definition: Definition) -> list[Occurrence]:
    """The rules that one definition refers to."""
    found = _in_piece(document, definition.offset, definition.piece)
    return [use for use in found if use.is_rule and not use.is_definition and definition.extent.contains(use.span)]


def _in_piece(document: Document, offset: int, piece: Piece) -> Iterator[Occurrence]:
    def occurrence(name: Name, is_definition: bool = False) -> Occurrence:
        rule = document.resolve(name)
        return Occurrence(
            rule or name.name, Span(offset + name.start, offset + name.end), rule is not None, is_definition
        )

    for token in piece.tokens:
        if isinstance(token.node, Name):
            yield occurrence(token.node, token.kind is Kind.HEAD)
    indirect = (
        piece.mentions + [name for name in piece.rule.references if not piece.rule.damaged]
        if piece.rule
        else piece.mentions
    )
    for name in indirect:
        holder = piece.tokens[bisect_right(piece.tokens, name.start, key=lambda token: token.start) - 1]
        is_quoted = holder.kind is not Kind.ANNOTATION and re.match(
            "[\"']", document.text[offset + name.start - 1 : offset + name.start]
        )
        if holder.node is not name and not isinstance(holder.node, Literal) and not is_quoted:
            yield occurrence(name)


def _in_directives(snapshot: Snapshot) -> Iterator[Occurrence]:
    document = snapshot.document
    for key, span in snapshot.directives.values:
        for item in (
            re.compile(r'<[^<>]*>|(?<=")[^",]+(?=")|[^\s,"]+').finditer(document.text, *span)
            if key in ("start", "tokens")
            else ()
        ):
            name = item[0].strip("<>")
            rule = document.resolve(Name(0, 0, name, angled=True))
            yield Occurrence(rule or name, Span(*item.span()), rule is not None)
