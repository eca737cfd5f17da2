"""Applies the preferred fix of each finding until none is left."""

from collections.abc import Collection, Hashable, Iterator

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.runner import CHECKS, run_check
from grammar_ls.rewrites.actions import Action, tidily
from grammar_ls.rewrites.repeating import Repair, repeat

DEFAULT_CODES = ("left-recursion", "cycle", "ll1-conflict")


def fix_all(snapshot: Snapshot, codes: Collection[str] = DEFAULT_CODES, is_tidy: bool = False) -> Repair:
    """If `is_tidy`, no rule is added, copied, renamed or removed."""

    def batches(snapshot: Snapshot, hopeless: set[Hashable]) -> Iterator[list[Action]]:
        for code in filter(codes.__contains__, CHECKS):
            actions = [tidily(action) if is_tidy else action for action in _automatic_fixes(snapshot, code, hopeless)]
            # Rules tend to come before those they use, and factoring a rule gains from their being done.
            yield actions[::-1] if code == "ll1-conflict" else actions

    return repeat(snapshot, batches)


def _automatic_fixes(snapshot: Snapshot, code: str, hopeless: set[Hashable]) -> Iterator[Action]:
    doubts = snapshot.document.doubts.keys()
    failed, found = set(), set()
    for finding in run_check(snapshot, CHECKS[code]):
        if finding.rule not in doubts and (code, finding.rule) not in hopeless:
            action = finding.automatic_fix() if finding.automatic_fix else next(filter(None, finding.fixes()), None)
            if action and action.is_automatic and doubts.isdisjoint(action.rules):
                found.add((code, finding.rule))
                yield action
            else:
                failed.add((code, finding.rule))
    hopeless |= failed - found
