from collections.abc import Iterator

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding, under_lr


def _find(snapshot: Snapshot) -> Iterator[Finding]:
    from grammar_ls.checks.lr_findings import lr_findings  # Most files have another target.

    return lr_findings(snapshot)


CHECK = Check("lr-conflict", _find, targets=("lr",), needs_automaton=under_lr)
