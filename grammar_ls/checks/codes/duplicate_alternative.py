from collections.abc import Iterator
from functools import partial

from grammar_ls.analysis.sets.duplicates import is_duplicate, repeats
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.checks.phrases import written
from grammar_ls.rewrites.actions import Action
from grammar_ls.rewrites.transforms import remove_duplicates
from grammar_ls.syntax.tree import Opaque
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import quoted


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    grammar, document = snapshot.grammar, snapshot.document
    restated = set(document.restated)
    for symbol in sorted(found := snapshot.derived(repeats), key=grammar.rank):
        origins = grammar.origins[symbol]
        for index, earlier in found[symbol]:
            repeat, first = origins[index], origins[earlier]
            is_placeholder = any(isinstance(part, Opaque) for part in repeat.parts)
            if is_placeholder or (
                repeat.definition is not first.definition and is_duplicate(document, repeat.definition)
            ):
                continue
            name, span = repeat.definition.name, repeat.span
            subject = written(snapshot, span)
            is_restated = repeat.definition is not first.definition and name in restated
            yield Finding(
                "duplicate-alternative",
                "warning",
                span if span.start < span.end else Span(span.start - 1, span.end),
                f"{quoted(name)} has {subject} more than once",
                name,
                "Remove the repeat, or change it to what was meant.",
                (Related(first.span, "It is first written here"),),
                fixes=partial(_fixes, name),
                cause="restated" if is_restated else (symbol, earlier),
            )


def _fixes(name: str) -> list[Action]:
    return [remove_duplicates.remove_duplicates(name)]


CHECK = Check("duplicate-alternative", _find)
