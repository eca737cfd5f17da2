"""One cause makes one warning. Its other places are related locations, and hints for the editor to mark."""

from collections.abc import Hashable, Iterable, Iterator

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Finding, Related

ALSO_HERE = "Also here"
_MOST_PLACES = 8


def one_for_each_cause(snapshot: Snapshot, findings: Iterable[Finding]) -> Iterator[Finding]:
    """Also leaves out those that a comment in their rule ignores."""
    suppressed = snapshot.directives.suppressed

    def is_wanted(finding: Finding) -> bool:
        return finding.code not in suppressed.get(finding.rule or "", ())

    groups: dict[Hashable, list[Finding]] = {}
    for finding in findings:
        if finding.cause is not None:
            groups.setdefault(finding.cause, []).append(finding)
        elif is_wanted(finding):
            yield finding
    for group in groups.values():
        effects = [finding for finding in group if not finding.is_cause and is_wanted(finding)]
        causes = [finding for finding in group if finding.is_cause]
        if effects and all(map(is_wanted, causes)):
            yield from _together(*causes, *effects)


def _together(first: Finding, *others: Finding) -> Iterator[Finding]:
    known = {first.span, *(note.span for note in first.related)}
    places = [Related(other.span, ALSO_HERE) for other in others[:_MOST_PLACES] if other.span not in known]
    yield first._replace(related=(*first.related, *places)) if places else first
    yield from (other.as_echo() for other in others if other.span != first.span)
