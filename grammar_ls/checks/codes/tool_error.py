from collections.abc import Iterator

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding
from grammar_ls.checks.reader_problems import reader_problems


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    yield from reader_problems(snapshot, "tool-error")
    if snapshot.document.is_for_its_tool and snapshot.document.notation.mid_rule_actions:
        from grammar_ls.checks.expectations import unmet_expectations  # Most files need no automaton.

        yield from unmet_expectations(snapshot)


CHECK = Check("tool-error", _find, rests_on_reading=False)
