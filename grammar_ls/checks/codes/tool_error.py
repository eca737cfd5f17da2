from collections.abc import Iterator

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding
from grammar_ls.checks.reader_problems import reader_problems


def _expects_conflicts(snapshot: Snapshot) -> bool:
    document = snapshot.document
    return document.is_for_its_tool and document.notation.mid_rule_actions and "%expect" in document.text


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    yield from reader_problems(snapshot, "tool-error")
    if _expects_conflicts(snapshot):
        from grammar_ls.checks.expectations import unmet_expectations  # Most files need no automaton.

        yield from unmet_expectations(snapshot)


CHECK = Check("tool-error", _find, rests_on_reading=False, needs_automaton=_expects_conflicts)
