"""Says once what other kind of parser takes a file as it stands."""

from itertools import compress

from grammar_ls.analysis.ll.conflicts import Clashes
from grammar_ls.analysis.ll.lookahead import LookaheadSearch
from grammar_ls.analysis.lr.contested import rules_with_lr_conflicts
from grammar_ls.analysis.sets.duplicates import repeats
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Finding

#: Up to so many rules and symbols in them, the LR automaton is built without being asked for.
_MOST_RULES, _MOST_SYMBOLS = 60, 2000
_MOST_LOOKAHEAD, _STEPS = 3, 1500


def is_small(snapshot: Snapshot) -> bool:
    if len(snapshot.document.rules) > _MOST_RULES:
        return False
    in_syntax = compress(snapshot.view.productions, snapshot.view.is_syntax)
    return sum(len(rhs) for alternatives in in_syntax for rhs in alternatives) <= _MOST_SYMBOLS


def with_whole_file_note(findings: list[Finding], snapshot: Snapshot, deep: bool) -> list[Finding]:
    """On the first warning that the other parser would not have."""
    about_parsing = (
        index
        for index, finding in enumerate(findings)
        if finding.code in ("left-recursion", "ll1-conflict") and finding.severity != "hint"
    )
    if (first := next(about_parsing, None)) is not None and (deep or is_small(snapshot)) and (note := _note(snapshot)):
        findings[first] = findings[first].with_evidence(note)
    return findings


def _note(snapshot: Snapshot) -> str:
    is_bound_to_a_tool = snapshot.target != "ll1" and snapshot.target == snapshot.document.notation.target
    if is_bound_to_a_tool:
        return ""
    overlaps, conflicts = snapshot.prediction.overlaps, snapshot.prediction.conflicts
    is_unsure = snapshot.document.doubts or any(map(overlaps.has_different_pair, conflicts.values()))
    if is_unsure or snapshot.dangling_elses or not snapshot.prediction.reachable.issuperset(conflicts):
        return ""
    if count := _lookahead_needed(snapshot):
        return f"The whole file is LL({count}) as it stands: see the setting `lookahead={count}`."
    if snapshot.derived(rules_with_lr_conflicts) == set():
        return "The whole file is LALR(1) as it stands: see the setting `target=lr`."
    return ""


def _lookahead_needed(snapshot: Snapshot) -> int:
    if snapshot.left_recursion.rules or not snapshot.document.notation.has_lexer or snapshot.derived(repeats):
        return 0
    lookahead, most = LookaheadSearch(snapshot), 0
    for clash in map(Clashes(snapshot).at, snapshot.conflicting):
        if not clash or not (count := lookahead.settled_by(clash, _MOST_LOOKAHEAD, _STEPS)):
            return 0
        most = max(most, count)
    return most
