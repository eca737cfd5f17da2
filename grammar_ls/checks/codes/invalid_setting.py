from collections.abc import Iterator

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    problems = list(snapshot.directives.problems)
    if snapshot.start_is_from_a_comment:
        span = [span for key, span in snapshot.directives.values if key == "start"][-1]
        problems += [(span, message) for message in snapshot.start.problems]
    for span, message in problems:
        yield Finding("invalid-setting", "warning", span, message)


CHECK = Check("invalid-setting", _find)
