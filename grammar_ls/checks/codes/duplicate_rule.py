from collections.abc import Iterator
from functools import partial

from grammar_ls.analysis.sets.duplicates import is_duplicate
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.rewrites.transforms import merge_heads
from grammar_ls.text.wording import quoted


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
    return [merge_heads.offer(snapshot, Target(name))]


CHECK = Check("duplicate-rule", _find)
