"""Every check, and the one function that runs them."""

import logging
from collections.abc import Callable, Collection, Iterator

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.ambiguity import AMBIGUITY
from grammar_ls.checks.cycle import CYCLE
from grammar_ls.checks.dangling_else import DANGLING_ELSE
from grammar_ls.checks.duplicate_alternative import DUPLICATE_ALTERNATIVE
from grammar_ls.checks.duplicate_rule import DUPLICATE_RULE
from grammar_ls.checks.invalid_setting import INVALID_SETTING
from grammar_ls.checks.left_recursion import LEFT_RECURSION
from grammar_ls.checks.ll1_conflict import LL1_CONFLICT
from grammar_ls.checks.lr_conflict import LR_CONFLICT
from grammar_ls.checks.model import Check, Finding
from grammar_ls.checks.non_terminating import NON_TERMINATING
from grammar_ls.checks.reading import LIMIT_EXCEEDED, NOT_A_GRAMMAR, SYNTAX_ERROR
from grammar_ls.checks.undefined_symbol import UNDEFINED_SYMBOL
from grammar_ls.checks.unreachable import UNREACHABLE

_log = logging.getLogger(__name__)

#: Causes come before their consequences, which is also the order in which `fix` mends them.
CHECKS = {
    check.code: check
    for check in (
        NOT_A_GRAMMAR,
        LIMIT_EXCEEDED,
        SYNTAX_ERROR,
        INVALID_SETTING,
        UNDEFINED_SYMBOL,
        DUPLICATE_RULE,
        DUPLICATE_ALTERNATIVE,
        NON_TERMINATING,
        UNREACHABLE,
        CYCLE,
        LEFT_RECURSION,
        DANGLING_ELSE,
        LL1_CONFLICT,
        LR_CONFLICT,
        AMBIGUITY,
    )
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
        if check.code not in suppressed.get(finding.rule or "", ()):
            # A hint is a consequence of another finding, whatever weight that one is given.
            yield finding._replace(severity=severity) if severity and finding.severity != "hint" else finding


def is_failure(findings: Collection[Finding]) -> bool:
    return any(finding.severity in ("error", "warning") for finding in findings)
