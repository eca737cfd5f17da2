"""Work on each grammar of a file. Only Markdown has several, where fences stand alone."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from grammar_ls.analysis.snapshot import Configuration, Snapshot
from grammar_ls.checks.model import Finding
from grammar_ls.checks.runner import find_all

if TYPE_CHECKING:
    from grammar_ls.rewrites.repeating import Repair


def configuration_of_part(first: Configuration, part: int) -> Configuration:
    """A start rule that is named from outside belongs to the file's first grammar."""
    flags = {key: value for key, value in first.flags.items() if key != "start"}
    return replace(first, base=replace(first.base, start=()), flags=flags, part=part)


def parts_of(first: Snapshot) -> list[Snapshot]:
    return [first, *first.derived(_other_parts)]


def _other_parts(first: Snapshot) -> list[Snapshot]:
    return [_part(first, part, first.document.text) for part in range(1, len(first.document.lines_of_parts))]


def _part(first: Snapshot, part: int, text: str) -> Snapshot:
    return Snapshot(text, first.document.suffix, configuration_of_part(first.configuration, part))


def find_in_file(
    first: Snapshot, deep: bool = False, failed: list[str] | None = None, brief: bool = False
) -> list[Finding]:
    found = (finding for part in parts_of(first) for finding in find_all(part, deep, failed, brief))
    return sorted(found, key=lambda finding: finding.span)


def repair_file(first: Snapshot, repair: "Callable[[Snapshot], Repair]") -> "Repair":
    """Each grammar in turn. The result's snapshot is again that of the first."""
    whole = repair(first)
    text = whole.snapshot.document.text
    for part in range(1, len(first.document.lines_of_parts)):
        step = repair(_part(first, part, text))
        text = step.snapshot.document.text
        whole.fixes += step.fixes
        whole.withheld |= step.withheld
        whole.snapshot.shortfalls |= step.snapshot.shortfalls
    if text != whole.snapshot.document.text:
        shortfalls, whole.snapshot = whole.snapshot.shortfalls, whole.snapshot.edited(text)
        whole.snapshot.shortfalls = shortfalls
    return whole
