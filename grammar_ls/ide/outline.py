"""The shape of a file: what folds, and how a selection grows."""

from typing import NamedTuple

from grammar_ls.ide.occurrences import token_at
from grammar_ls.syntax.document import Document
from grammar_ls.syntax.tree import Choice, Node, walk
from grammar_ls.text.edits import Span


class Fold(NamedTuple):
    first_line: int
    last_line: int
    is_comment: bool = False


def folds(document: Document) -> list[Fold]:
    line_of = document.lines.line_of
    found: dict[int, Fold] = {}
    for definition in document.definitions:
        whole = Fold(line_of(definition.offset), line_of(definition.extent.end))
        groups = (
            node for node in walk(definition.rule.body) if isinstance(node, Choice) and node is not definition.rule.body
        )
        inner = (
            (Fold(line_of(definition.offset + group.start), line_of(definition.offset + group.end)) for group in groups)
            if whole.first_line < whole.last_line
            else ()
        )
        for fold in (whole, *inner):
            if fold.first_line < fold.last_line:
                found.setdefault(fold.first_line, Fold(fold.first_line, fold.last_line))
    runs: list[Fold] = []
    for comment in document.comments:
        first, last = map(line_of, comment)
        if document.text[document.lines.starts[first] : comment.start].strip():
            continue
        runs.append(Fold(runs.pop().first_line if runs and runs[-1].last_line == first - 1 else first, last, True))
    return sorted([*found.values(), *(run for run in runs if run.first_line < run.last_line)])


def selection_chain(document: Document, offset: int) -> list[Span]:
    """Nested spans round an offset, outermost first."""
    spans = [Span(0, len(document.text))]
    if definition := document.definition_at(offset):
        spans.append(definition.extent)
        node: Node | None = definition.rule.body
        while node:
            spans.append(definition.span(node))
            node = next(
                (child for child in node.children() if child.start <= offset - definition.offset <= child.end),
                None,
            )
    if found := token_at(document, offset):
        spans.append(Span(found[0] + found[1].start, found[0] + found[1].end))
    chain: list[Span] = []
    for span in spans:
        if span.start <= offset <= span.end and (not chain or (chain[-1].contains(span) and chain[-1] != span)):
            chain.append(span)
    return chain


def matches(query: str, name: str) -> bool:
    """Whether the query's letters occur in the name, in order."""
    letters = iter(name.lower())
    return all(letter in letters for letter in query.lower())
