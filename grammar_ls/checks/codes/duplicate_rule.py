from collections.abc import Iterator
from functools import partial

from grammar_ls.analysis.sets.duplicates import is_duplicate
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding, Related
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.rewrites.transforms import merge_heads
from grammar_ls.syntax.document import Definition, are_apart
from grammar_ls.text.wording import quoted

_FEW_COPIES = 3


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    document = snapshot.document
    listed_in_a_row = [name for name in document.repeated if _lists_alternatives(document.rules[name])]
    habitual = set(listed_in_a_row) if len(listed_in_a_row) > 1 else set()
    copied = {name for name in document.repeated if len({one.rule.body.shape() for one in document.rules[name]}) == 1}
    is_pasted = len(copied) > _FEW_COPIES
    note = f"\nIt is one of {len(copied)} rules that are written again word for word." * is_pasted
    for name in document.repeated:
        first, *repeats = document.rules[name]
        for repeat in repeats:
            if is_duplicate(document, repeat):
                yield Finding(
                    "duplicate-rule",
                    "info" if name in habitual else "warning",
                    repeat.head,
                    f"{quoted(name)} is defined more than once" + note * (name in copied),
                    name,
                    "The definitions are read as alternatives of one rule. Merge them, or rename one.",
                    (Related(first.head, "It is first defined here"),),
                    fixes=partial(_fixes, snapshot, name),
                    cause=("habit",) if name in habitual else ("copy",) if is_pasted and name in copied else name,
                )


def _lists_alternatives(definitions: tuple[Definition, ...]) -> bool:
    """They follow each other, and differ."""
    shapes = {definition.rule.body.shape() for definition in definitions}
    return not are_apart(definitions) and len(shapes) == len(definitions)


def _fixes(snapshot: Snapshot, name: str) -> list[Action | None]:
    return [merge_heads.offer(snapshot, Target(name))]


CHECK = Check("duplicate-rule", _find, rests_on_reading=False)
