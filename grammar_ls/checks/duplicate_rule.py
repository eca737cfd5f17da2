from collections.abc import Iterator
from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.rewrites.repeats import offer_merge
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.text.wording import quoted


def is_duplicate(document: Document, definition: Definition) -> bool:
    """Whether it repeats a head in a notation where that is not the way to add alternatives."""
    first = document.rules[definition.name][0]
    # The syntax and the tokens each have their own names.
    if (
        document.notation.repeats_heads
        or definition is first
        or first.offset < document.token_section < definition.offset
    ):
        return False
    return document.source(definition.span(definition.rule.operator)) != "=/"


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    document = snapshot.document
    for name in document.repeated:
        first, *repeats = document.rules[name]
        for repeat in repeats:
            if is_duplicate(document, repeat):
                yield Finding(
                    "duplicate-rule",
                    "warning",
                    repeat.head,
                    f"{quoted(name)} is defined more than once",
                    name,
                    "The definitions are read as alternatives of one rule. Merge them, or rename one.",
                    (Related(first.head, "It is first defined here"),),
                    fixes=partial(_fixes, snapshot, name),
                )


def _fixes(snapshot: Snapshot, name: str) -> list[Action | None]:
    return [offer_merge(snapshot, Target(name))]


DUPLICATE_RULE = Check("duplicate-rule", _find)
