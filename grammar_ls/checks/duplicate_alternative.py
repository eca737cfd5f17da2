from collections.abc import Hashable, Iterator
from functools import partial
from typing import Any

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.duplicate_rule import is_duplicate
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.checks.phrases import written
from grammar_ls.grammar.model import Source
from grammar_ls.grammar.reuse import differing
from grammar_ls.rewrites.actions import Action
from grammar_ls.rewrites.repeats import remove_duplicates
from grammar_ls.syntax.tree import Opaque, Sequence
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import quoted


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


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    grammar, document = snapshot.grammar, snapshot.document
    for symbol, pairs in snapshot.derived(repeats).items():
        origins = grammar.origins[symbol]
        for index, earlier in pairs:
            repeat, first = origins[index], origins[earlier]
            is_placeholder = any(isinstance(part, Opaque) for part in repeat.parts)
            if is_placeholder or (
                repeat.definition is not first.definition and is_duplicate(document, repeat.definition)
            ):
                continue
            name, span = repeat.definition.name, repeat.span
            subject = written(snapshot, span)
            yield Finding(
                "duplicate-alternative",
                "warning",
                span if span.start < span.end else Span(span.start - 1, span.end),
                f"{quoted(name)} has {subject} more than once",
                name,
                "Remove the repeat, or change it to what was meant.",
                (Related(first.span, "It is first written here"),),
                fixes=partial(_fixes, name),
            )


def _fixes(name: str) -> list[Action]:
    return [remove_duplicates(name)]


DUPLICATE_ALTERNATIVE = Check("duplicate-alternative", _find)
