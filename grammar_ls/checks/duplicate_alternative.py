from collections.abc import Hashable, Iterator
from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.duplicate_rule import is_duplicate
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.checks.phrases import written
from grammar_ls.grammar.model import Origin
from grammar_ls.rewrites.actions import Action
from grammar_ls.rewrites.repeats import remove_duplicates
from grammar_ls.syntax.tree import Opaque, Sequence
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import quoted


def repeats(origins: list[Origin]) -> Iterator[tuple[int, int]]:
    """The number of each alternative that says the same as an earlier one, and that one's."""
    seen: dict[Hashable, int] = {}
    for index, origin in enumerate(origins):
        if isinstance(origin.node, Sequence) and (earlier := seen.setdefault(origin.node.shape(), index)) != index:
            yield index, earlier


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    grammar, document = snapshot.grammar, snapshot.document
    for origins in grammar.origins:
        for index, earlier in repeats(origins) if len(origins) > 1 else ():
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
