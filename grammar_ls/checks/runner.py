"""Runs the checks, under the settings. `CODES` is their catalogue."""

import logging
from collections.abc import Callable, Collection, Iterator
from importlib import import_module

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Check, Finding
from grammar_ls.settings.model import CODES
from grammar_ls.work.pausing import pause_point

_log = logging.getLogger(__name__)

CHECKS: dict[str, Check] = {
    code: import_module(f"{__package__}.codes.{code.replace('-', '_')}").CHECK for code in CODES
}


def find_all(
    snapshot: Snapshot,
    deep: bool = False,
    failed: list[str] | None = None,
    brief: bool = False,
    pause: Callable[[], object] = tuple,
) -> list[Finding]:
    """In the order of the text. A bug in one check is logged, noted in `failed`, and costs only that check."""
    findings: list[Finding] = []
    for check in CHECKS.values():
        pause()
        try:
            findings += [finding if brief else finding.in_full() for finding in run_check(snapshot, check, deep)]
        except Exception:
            _log.exception("the %s check failed", check.code)
            if failed is not None:
                failed.append(check.code)
    return sorted(findings, key=lambda finding: finding.span)


def run_check(snapshot: Snapshot, check: Check, deep: bool = False, rules: Collection[str] = ()) -> Iterator[Finding]:
    """With `rules`, it may leave out the findings of other rules."""
    settings = snapshot.settings
    if not settings.reports(check.code) or snapshot.target not in check.targets:
        return
    suppressed = snapshot.directives.suppressed
    severity = settings.severity.get(check.code)
    run = check.search if deep and check.search else check.run
    for finding in check.run_in(snapshot, rules) if rules and check.run_in else run(snapshot):
        pause_point()
        if check.code not in suppressed.get(finding.rule or "", ()):
            # A hint is a consequence of another finding, whatever weight that one is given.
            yield finding._replace(severity=severity) if severity and finding.severity != "hint" else finding


def is_failure(findings: Collection[Finding]) -> bool:
    return any(finding.severity in ("error", "warning") for finding in findings)
