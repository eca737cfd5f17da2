"""Which findings rest on a part of a rule that may be misread: those that go when that part is taken as unknown."""

from grammar_ls.analysis.guesses import MOST_RULES_READ_TWICE
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.causes import ALSO_HERE
from grammar_ls.checks.model import Check, Finding
from grammar_ls.grammar.graphs import reach


def doubt_behind(snapshot: Snapshot, check: Check, deep: bool, finding: Finding) -> str | None:
    """The rule in doubt. In a large grammar, only one that the finding points at counts."""
    document = snapshot.document
    # The other places of a cause are further effects, and no part of the proof.
    parts = (document.definition_at(note.span.start) for note in finding.related if note.message != ALSO_HERE)
    names = [finding.rule, *(definition.name for definition in parts if definition)]
    named = next((name for name in names if name in document.doubts), None)
    if len(document.definitions) > MOST_RULES_READ_TWICE:
        return named
    if _key(finding) in snapshot.derived_for(_sure_findings, (check, deep)):
        return None
    numbers = snapshot.references.numbers
    below = reach(snapshot.references.graph, [numbers[finding.rule]]) if finding.rule in numbers else set()
    return named or min(document.doubts, key=lambda name: (numbers[name] not in below, document.rules[name][0].number))


def _key(finding: Finding) -> tuple[str | None, int]:
    """A conflict may be worded otherwise, and its place end sooner."""
    return finding.rule, finding.span.start


def _sure_findings(snapshot: Snapshot, how: tuple[Check, bool]) -> set[tuple[str | None, int]]:
    check, deep = how
    return set(map(_key, (check.search if deep and check.search else check.run)(snapshot.without_doubts)))
