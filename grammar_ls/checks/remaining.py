"""What still keeps a grammar from being LL(1) after `make-ll1`, and why."""

from collections.abc import Callable
from dataclasses import replace

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Finding
from grammar_ls.checks.runner import CHECKS, run_check
from grammar_ls.rewrites.draft import obstacle
from grammar_ls.text.wording import quoted

_CODES = (
    "non-terminating",
    "duplicate-alternative",
    "cycle",
    "left-recursion",
    "dangling-else",
    "ll1-conflict",
    "ambiguity",
)
_VERDICTS, _VERDICTS_FOR_A_RULE, _MOST_RULES = 10, 2, 300
_TOO_LARGE = "The rewrite that removes it would more than double the grammar, or leave as many other conflicts."


def what_remains(snapshot: Snapshot, is_wanted: Callable[[str], bool], old_rules: int) -> list[tuple[Finding, str]]:
    """Each finding, with its first line and the reason. The file's own target and lookahead do not count here."""
    if snapshot.is_ll1:
        return []
    flags = {**snapshot.configuration.flags, "target": "ll1", "lookahead": 1, "select": _CODES, "ignore": ()}
    strict = Snapshot(snapshot.document.text, snapshot.document.suffix, replace(snapshot.configuration, flags=flags))
    found = (finding for code in _CODES for finding in run_check(strict, CHECKS[code]))
    wanted = (finding for finding in found if finding.severity != "hint" and is_wanted(finding.rule or ""))
    # Eliminating recursion can make many conflicts of one, and verdicts are costly.
    most = _VERDICTS + _VERDICTS_FOR_A_RULE * old_rules if old_rules <= _MOST_RULES else 0
    ordered = enumerate(sorted(wanted, key=lambda finding: finding.span))
    return [_with_reason(strict, one if index < most else one._replace(judge=None)) for index, one in ordered]


def _with_reason(snapshot: Snapshot, finding: Finding) -> tuple[Finding, str]:
    name, reason = finding.rule or "", finding.advice
    if name in snapshot.document.doubts:
        reason = f"{quoted(name)} may be misread: {snapshot.document.doubts[name]}."
    elif hindrance := obstacle(snapshot, name):
        reason = f"{hindrance}."
    elif finding.code == "dangling-else":
        reason = "No LL(1) grammar has it. Close the construct with a keyword, or accept that it binds to the nearest."
    elif finding.judge:
        finding = finding.judge(finding)
        reason = finding.message.rpartition("\n")[2] + f" {finding.advice}"
        if finding.verdict == "fixable":
            finding, reason = finding._replace(advice=_TOO_LARGE), _TOO_LARGE
    first_line = finding.message.partition("\n")[0]
    return finding, f"{first_line}\n  {reason}"
