"""Runs the checks, under the settings. `CODES` is their catalogue."""

import logging
from collections.abc import Callable, Collection, Iterator
from importlib import import_module

from grammar_ls.analysis.lr.open_conflicts import rules_with_open_conflicts
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks import letter_case
from grammar_ls.checks.causes import one_for_each_cause
from grammar_ls.checks.model import Check, Finding
from grammar_ls.checks.phrases import LONGEST_HEADLINE, with_short_headline
from grammar_ls.checks.resting import doubt_behind
from grammar_ls.checks.whole_file import with_whole_file_note
from grammar_ls.settings.model import CODES
from grammar_ls.text.wording import quoted
from grammar_ls.work.pausing import pause_point

_log = logging.getLogger(__name__)

#: Under the target `lr`, the conflict is the warning, and has the cures.
_ALSO_LR_CONFLICTS = ("dangling-else", "ambiguity")
CHECKS: dict[str, Check] = {
    code: import_module(f"{__package__}.codes.{code.replace('-', '_')}").CHECK for code in CODES
}


def find_all(
    snapshot: Snapshot,
    deep: bool = False,
    failed: list[str] | None = None,
    brief: bool = False,
    pause: Callable[[], object] = tuple,
    without: Collection[str] = (),
) -> list[Finding]:
    """In the order of the text. A bug in one check is logged, noted in `failed`, and costs only that check."""
    findings: list[Finding] = []
    for check in (check for code, check in CHECKS.items() if code not in without):
        pause()
        try:
            found = [finding if brief else finding.in_full() for finding in run_check(snapshot, check, deep)]
            findings += [finding.judge(finding) if deep and finding.judge else finding for finding in found]
        except Exception:
            _log.exception("the %s check failed", check.code)
            if failed is not None:
                failed.append(check.code)
    findings.sort(key=lambda finding: finding.span)
    return findings if brief else with_whole_file_note(findings, snapshot, deep)


def codes_that_need_the_automaton(snapshot: Snapshot) -> set[str]:
    return {code for code, check in CHECKS.items() if check.needs_automaton(snapshot)}


def run_check(snapshot: Snapshot, check: Check, deep: bool = False, rules: Collection[str] = ()) -> Iterator[Finding]:
    """With `rules`, it may leave out the findings of other rules."""
    notation = snapshot.document.notation
    matters = check.matters_to(notation) if snapshot.target == notation.target else None
    if not snapshot.settings.reports(check.code) or not (
        snapshot.target in check.targets if matters is None else matters
    ):
        return
    severity, doubts = snapshot.settings.severity.get(check.code), snapshot.document.doubts
    is_refused = snapshot.document.is_for_its_tool and check.code in notation.dialect.refuses
    may_be_of_case = notation.dialect.spelling.exact_case_mark and check.code in letter_case.CODES
    run = check.search if deep and check.search else check.run
    found = check.run_in(snapshot, rules) if rules and check.run_in else run(snapshot)
    for finding in one_for_each_cause(snapshot, found):
        pause_point()
        if len(finding.message) > LONGEST_HEADLINE:
            finding = finding._replace(message=with_short_headline(finding.message))
        if may_be_of_case and finding.severity != "hint":
            finding = letter_case.with_note_on_case(snapshot, check, finding)
        if is_refused and not finding.is_tolerated and finding.severity != "hint":
            finding = finding._replace(severity="error")
        elif finding.severity == "error" and notation.exact and check.code == "non-terminating":
            # A file that its tool accepts gets no error.
            finding = finding._replace(severity="warning")
        if finding.severity == "hint":
            # It is a consequence of another finding, whatever weight that one is given.
            yield finding
        elif check.code in _ALSO_LR_CONFLICTS and _has_an_lr_conflict(snapshot, finding.rule or ""):
            yield finding._replace(severity=severity or "info")
        elif doubts and check.rests_on_reading and (name := doubt_behind(snapshot, check, deep, finding)):
            yield finding._replace(severity="info").with_evidence(f"{quoted(name)} may be misread: {doubts[name]}.")
        else:
            yield finding._replace(severity=severity) if severity else finding


def _has_an_lr_conflict(snapshot: Snapshot, rule: str) -> bool:
    is_wanted = snapshot.settings.reports("lr-conflict") and "lr-conflict" not in snapshot.directives.suppressed.get(
        rule, ()
    )
    return snapshot.target == "lr" and is_wanted and rule in snapshot.derived(rules_with_open_conflicts)


def is_failure(findings: Collection[Finding]) -> bool:
    return any(finding.severity in ("error", "warning") for finding in findings)
