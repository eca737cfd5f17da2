"""Where each name is defined and used."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.syntax.features.mentions import DECLARING, Mention, Role
from grammar_ls.syntax.reading.rule_reader import Piece
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.syntax.tree import Name
from grammar_ls.text.edits import Span


class Occurrence(NamedTuple):
    name: str
    #: With the angle brackets, if it has any.
    span: Span
    is_rule: bool
    #: A rule's head, or the declaration of a token that has no rule.
    is_definition: bool = False
    #: Set where it is no token of its own.
    mention: Mention | None = None
    #: Whether a string stands for it here.
    is_alias: bool = False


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
    subject = max(touching, key=lambda found: found.span.start, default=None)
    is_the_programs_own = subject and _has(subject, Role.CONSTANT) and not occurrences_of(snapshot, subject)
    return None if is_the_programs_own else subject


def occurrences_of(snapshot: Snapshot, subject: Occurrence) -> list[Occurrence]:
    document = snapshot.document
    everywhere = (found for offset, piece in document.placed_pieces() for found in _in_piece(document, offset, piece))
    matches = {
        found.span: found
        for found in (*everywhere, *_in_directives(snapshot))
        if (found.name, found.is_rule) == (subject.name, subject.is_rule)
    }
    found = [matches[span] for span in sorted(matches)]
    if subject.is_rule:
        return found
    if all(_has(one, Role.CONSTANT) for one in found) and subject.name not in snapshot.outside.homes:
        return []
    # A level of precedence declares a token only if nothing else does.
    declarations = (one for role in DECLARING for one in found if _has(one, role))
    declaration = None if subject.name in snapshot.outside.homes else next(declarations, None)
    return [one._replace(is_definition=one is declaration) for one in found]


def _has(occurrence: Occurrence, role: Role) -> bool:
    return occurrence.mention is not None and occurrence.mention.role is role


def uses_in(document: Document, definition: Definition) -> list[Occurrence]:
    """The rules that one definition refers to."""
    found = _in_piece(document, definition.offset, definition.piece)
    return [use for use in found if use.is_rule and not use.is_definition and definition.extent.contains(use.span)]


def _in_piece(document: Document, offset: int, piece: Piece) -> Iterator[Occurrence]:
    def occurrence(name: Name, is_definition: bool = False, is_alias: bool = False) -> Occurrence:
        rule, span = document.resolve(name), Span(offset + name.start, offset + name.end)
        mention = name if isinstance(name, Mention) else None
        return Occurrence(rule or name.name, span, rule is not None, is_definition, mention, is_alias)

    for token in piece.tokens:
        if isinstance(token.node, Name):
            yield occurrence(token.node, token.kind is Kind.HEAD, token.text[0] == '"')
    has_token_rules = document.notation.token_case == "upper"
    for mention in piece.mentions:
        is_of_a_rule = mention.role is Role.CONSTANT and mention.name in document.rules and not has_token_rules
        if mention.role not in (Role.NAMESAKE, Role.LABEL) and not is_of_a_rule:
            yield occurrence(mention)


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
