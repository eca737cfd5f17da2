"""A second reading of a file, in which each part that is in doubt is one unknown terminal."""

from collections.abc import Container
from dataclasses import replace

from grammar_ls.syntax.document import Document
from grammar_ls.syntax.reading.rule_reader import Piece, opaque_body
from grammar_ls.syntax.tree import Choice, Doubt, Name, Node, Opaque, Repeat, Rule


def without_doubts(document: Document) -> Document:
    pieces = list(document.pieces)
    for one in document.definitions:
        if one.name in document.doubts:
            pieces[one.number + 1] = replace(one.piece, rule=_without_doubt(one.rule, one.piece, document.rules))
    return document.with_pieces(pieces)


def _without_doubt(rule: Rule, piece: Piece, names: Container[str]) -> Rule:
    """As in a damaged rule, each word that may be a rule's name still counts as a use."""
    name, doubt = rule.head.name, rule.doubt or Doubt("")
    if doubt.span:
        return replace(rule, body=_with_unknown(rule.body, doubt.span.start, name), doubt=None)
    marked = (Name(one.start, one.end, one.text[1:], True) for one in piece.tokens if one.text[0] == "$")
    uses = (*rule.references, *(use for use in marked if use.name in names))
    body = opaque_body(rule.body.start, rule.body.end, name)
    return replace(rule, body=body, references=uses, damaged=doubt.of_names, doubt=None)


def _with_unknown(choice: Choice, start: int, label: str) -> Choice:
    """With the item that starts at an offset as one unknown terminal."""

    def changed(node: Node) -> Node:
        if node.start == start:
            return Opaque(node.start, node.end, label)
        if type(node) is Repeat:
            return replace(node, body=changed(node.body))
        return _with_unknown(node, start, label) if type(node) is Choice else node

    rows = (replace(row, items=tuple(map(changed, row.items))) for row in choice.alternatives)
    return replace(choice, alternatives=tuple(rows))
