"""Alternatives and heads that are written twice."""

from collections.abc import Hashable, Iterator
from typing import Any

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import Source
from grammar_ls.grammar.reuse import differing
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.syntax.tree import Sequence


def repeats(snapshot: Snapshot) -> dict[int, list[tuple[int, int]]]:
    """For each choice that has any, the number of each alternative that repeats an earlier one, and that one's."""
    rows = snapshot.grammar.sources

    def update(earlier: tuple[list[list[Source]], dict[int, list[tuple[int, int]]]] | None) -> Any:
        old_rows, found = (earlier[0], dict(earlier[1])) if earlier and len(earlier[0]) <= len(rows) else ([], {})
        for symbol in differing(old_rows, rows):
            found.pop(symbol, None)
            if len(rows[symbol]) > 1 and (own := list(_repeats_among(rows[symbol]))):
                found[symbol] = own
        return rows, found

    result: dict[int, list[tuple[int, int]]] = snapshot.history.updated("repeats", update)[1]
    return result


def _repeats_among(sources: list[Source]) -> Iterator[tuple[int, int]]:
    seen: dict[Hashable, int] = {}
    for index, source in enumerate(sources):
        if isinstance(source.node, Sequence) and (earlier := seen.setdefault(source.node.shape(), index)) != index:
            yield index, earlier


def is_duplicate(document: Document, definition: Definition) -> bool:
    """Whether it repeats a head in a notation where that is not the way to add alternatives."""
    first = document.rules[definition.name][0]
    # The syntax and the tokens each have their own names.
    if (
        document.notation.repeats_heads
        or definition is first
        or definition.is_marked(document.notation.dialect.spelling.adding_mark)
        or first.offset < document.token_section < definition.offset
    ):
        return False
    return (
        document.source(definition.span(definition.rule.operator)) != document.notation.dialect.spelling.adding_operator
    )
