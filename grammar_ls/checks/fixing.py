"""Applies fixes until none is left."""

from collections.abc import Callable, Collection, Hashable, Iterable
from dataclasses import dataclass, field

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.runner import CHECKS, run_check
from grammar_ls.rewrites.actions import Action, perform

DEFAULT_CODES = ("left-recursion", "cycle", "ll1-conflict")
#: Every rewrite makes progress, so this only guards against a bug.
_MOST_ROUNDS = 500


@dataclass
class Repair:
    snapshot: Snapshot
    applied: list[str] = field(default_factory=list)
    #: The title of each fix that was withheld, and why.
    withheld: dict[str, str] = field(default_factory=dict)


def fix_all(snapshot: Snapshot, codes: Collection[str] = DEFAULT_CODES) -> Repair:
    def automatic_fixes(snapshot: Snapshot) -> Iterable[list[Action]]:
        doubts = snapshot.document.doubts.keys()
        for check in CHECKS.values():
            if check.code in codes:
                best = (
                    next(filter(None, finding.fixes()), None)
                    for finding in run_check(snapshot, check)
                    if finding.rule not in doubts
                )
                actions = [
                    action for action in best if action and action.is_automatic and doubts.isdisjoint(action.rules)
                ]
                # Rules tend to come before those they use, and factoring a rule gains from their being done.
                yield actions[::-1] if check.code == "ll1-conflict" else actions

    return repeat(snapshot, automatic_fixes)


def repeat(snapshot: Snapshot, batches: Callable[[Snapshot], Iterable[list[Action]]]) -> Repair:
    """Perform the first batch of actions that changes something, and start again, until none does."""
    repair = Repair(snapshot)
    refused: dict[Hashable, tuple[str, str]] = {}
    is_settled = True
    for _ in range(_MOST_ROUNDS):
        if _advance(repair, batches(repair.snapshot), refused):
            is_settled = not refused
        elif is_settled:
            break
        else:
            # Later changes may have cleared the way, and a second run must find nothing to do.
            refused.clear()
            is_settled = True
    repair.withheld = dict(refused.values())
    return repair


def _identity(action: Action) -> Hashable:
    return (action.title, action.rules, action.edits)


def _advance(repair: Repair, batches: Iterable[list[Action]], refused: dict[Hashable, tuple[str, str]]) -> bool:
    for batch in batches:
        actions = [
            action for key, action in {_identity(action): action for action in batch}.items() if key not in refused
        ]
        if not actions:
            continue
        outcome = perform(repair.snapshot, actions)
        refused |= {_identity(action): (action.title, reason) for action, reason in outcome.refused}
        if outcome.snapshot.document.text != repair.snapshot.document.text:
            repair.snapshot = outcome.snapshot
            repair.applied += [action.title for action in outcome.done]
            return True
    return False
