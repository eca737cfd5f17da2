"""Applies the preferred fix of each finding until none is left."""

from collections.abc import Collection, Hashable, Iterator
from dataclasses import replace

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.runner import CHECKS, run_check
from grammar_ls.checks.ways_out import cure_inside
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.rewrites.caution import outside_doubts, outside_misspellings, outside_namesakes
from grammar_ls.rewrites.levels import LOCAL, MECHANICAL, RESTRUCTURING, at_most, makes_a_choice
from grammar_ls.rewrites.repeating import Repair, Reviewer, repeat
from grammar_ls.rewrites.transforms import make_ll1
from grammar_ls.rewrites.transforms.tidy_helpers import idle_helpers, twin_helpers
from grammar_ls.text.wording import quoted

DEFAULT_CODES = ("left-recursion", "cycle", "ll1-conflict")
_RULES_FOR_A_NAMESAKE = 10


def fix_all(
    snapshot: Snapshot, codes: Collection[str] = DEFAULT_CODES, level: str = LOCAL, reviewer: Reviewer | None = None
) -> Repair:
    """A reviewer is asked about each fix that makes a choice."""

    def batches(repair: Repair, hopeless: set[Hashable]) -> Iterator[list[Action]]:
        for code in filter(codes.__contains__, CHECKS):
            actions = [at_most(level, action) for action in _automatic_fixes(repair.snapshot, code, level, hopeless)]
            yield _inner_first(actions) if code == "ll1-conflict" else actions
        for tidying in (idle_helpers, twin_helpers):
            yield [replace(action, level=MECHANICAL) for action in tidying(repair) if action]

    repair = repeat(Repair(snapshot), batches, reviewer)
    if level == RESTRUCTURING and "ll1-conflict" in codes and snapshot.target == "ll1":
        once = iter([list(filter(None, [make_ll1.offer(repair.snapshot, Target(""))]))])
        repair = repeat(repair, lambda *_: once, reviewer)
    if "left-recursion" in codes:
        repair.withheld |= _recursion_passed_over(repair.snapshot)
    return repair


def _inner_first(actions: list[Action]) -> list[Action]:
    """Factoring a rule gains from those that it uses being done. They tend to come after it."""
    alone = {action.rules[0] for action in actions if len(action.rules) == 1}
    return sorted(actions, key=lambda action: alone.isdisjoint(action.rules[1:]))[::-1]


def _recursion_passed_over(snapshot: Snapshot) -> dict[str, str]:
    """No cure was tried for it, so none was refused with a reason."""
    recursion, names, doubts = snapshot.left_recursion, snapshot.grammar.names, snapshot.document.doubts
    reasons: dict[frozenset[int], tuple[str, str]] = {}
    for rule in recursion.rules:
        if (name := names[rule]) in doubts:
            reasons.setdefault(recursion.component_of[rule], (name, f"it may be misread: {doubts[name]}"))
        elif not snapshot.terminating[rule]:
            reasons.setdefault(recursion.component_of[rule], (name, "it cannot end; mend `non-terminating` first"))
    reported = {finding.cause for finding in run_check(snapshot, CHECKS["left-recursion"])} if reasons else set()
    return {
        f"Eliminate left recursion from {quoted(name)}": reason
        for component, (name, reason) in reasons.items()
        if component in reported
    }


def _outside_slips(snapshot: Snapshot, action: Action) -> Action:
    """Where a second definition is rare, recursion through several rules may come only of reading the two as one."""
    is_rare = len(snapshot.document.repeated) * _RULES_FOR_A_NAMESAKE <= len(snapshot.document.rules)
    return outside_misspellings(outside_namesakes(action) if is_rare and len(action.rules) > 1 else action)


def _automatic_fixes(snapshot: Snapshot, code: str, level: str, hopeless: set[Hashable]) -> Iterator[Action]:
    doubts = snapshot.document.doubts.keys()
    failed, found = set(), set()
    for finding in run_check(snapshot, CHECKS[code]):
        if finding.rule not in doubts and (code, finding.rule) not in hopeless:
            if code == "ll1-conflict" and finding.rule and not makes_a_choice(level):
                action = cure_inside(snapshot, finding.rule)
            else:
                action = finding.automatic_fix() if finding.automatic_fix else next(filter(None, finding.fixes()), None)
            if action and action.is_automatic and doubts.isdisjoint(action.rules):
                found.add((code, finding.rule))
                action = outside_doubts(action) if doubts else action
                yield outside_namesakes(action) if code == "ll1-conflict" else _outside_slips(snapshot, action)
            else:
                failed.add((code, finding.rule))
    hopeless |= failed - found
