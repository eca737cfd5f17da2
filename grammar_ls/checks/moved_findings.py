"""Findings that follow an edit without being worked out again."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from itertools import compress, count
from operator import is_not

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Finding, Related
from grammar_ls.checks.runner import CHECKS, run_check
from grammar_ls.grammar.imports import can_import
from grammar_ls.parsing.branches import Branch
from grammar_ls.rewrites.actions import Action
from grammar_ls.syntax.document import Document
from grammar_ls.syntax.tree import Rule, walk
from grammar_ls.text.differences import word_edits
from grammar_ls.text.edits import Span, span_mover

_Anew = Callable[[str], list[Finding]]


def carried_over(findings: list[Finding], earlier: Snapshot, snapshot: Snapshot) -> list[Finding] | None:
    """What `find_all` would give, from what it gave for an earlier version. None if more than places may differ.

    An edit between two rules, as in a comment, changes no finding. It only moves those below it.
    """
    if not _has_same_settings(earlier, snapshot):
        return None
    below = _moved_from(earlier.document, snapshot.document)
    if below is None:
        return None
    shift = len(snapshot.document.text) - len(earlier.document.text)

    def moved(span: Span) -> Span:
        return span.shifted(shift) if span.start >= below else span

    # Fixes and evidence are tied to their snapshot, so asking for one runs that finding's check on the new one.
    anew: _Anew = cache(lambda code: sorted(run_check(snapshot, CHECKS[code]), key=lambda finding: finding.span))
    counts: Counter[str] = Counter()
    result = []
    for old in findings:
        twin = (anew, old.code, counts[old.code])
        counts[old.code] += 1
        result.append(
            old._replace(
                span=moved(old.span),
                related=tuple([Related(moved(span), note) for span, note in old.related]),
                fixes=partial(_fixes, *twin),
                trees=partial(_trees, *twin),
                automatic_fix=None,
                judge=None,
                details=old.details and partial(_details, *twin),
            )
        )
    return result


def _moved_from(earlier: Document, later: Document) -> int | None:
    """If the two differ only between two rules, the offset in the earlier one from which the rest has moved."""
    changed = list(compress(count(), map(is_not, earlier.pieces, later.pieces)))
    if len(changed) != 1 or earlier.vocabulary != later.vocabulary:
        return None
    index = changed[0]
    old, new = earlier.pieces[index], later.pieces[index]
    start, end = later.offsets[index], later.offsets[index] + (new.rule.end if new.rule else 0)
    below = earlier.offsets[index + 1] if index + 1 < len(later.offsets) else len(earlier.text) + 1
    # An empty alternative at a rule's very end must not be taken for the start of the next rule.
    is_same = earlier.text[start:end] == later.text[start:end] and end < below
    is_plain = not (old.is_unusual or new.is_unusual)
    return below if is_same and is_plain and _reading(old.rule) == _reading(new.rule) else None


def _reading(rule: Rule | None) -> object:
    """The same text can read otherwise: a comment after it can make a body empty."""
    return rule and (rule.end, rule.doubt, rule.body.shape(), [(node.start, node.end) for node in walk(rule.body)])


def _has_same_settings(earlier: Snapshot, snapshot: Snapshot) -> bool:
    """A wrong directive is itself a finding, and its place is between the rules."""
    old, new = earlier.directives, snapshot.directives
    return (
        earlier.configuration == snapshot.configuration
        and not can_import(snapshot.document.suffix)
        and (old.overrides, old.suppressed) == (new.overrides, new.suppressed)
        and not (
            old.problems
            or new.problems
            or old.examples
            or new.examples
            or (earlier.start_is_from_a_comment and earlier.start.problems)
        )
    )


def _fixes(anew: _Anew, code: str, index: int) -> Iterable[Action | None]:
    return anew(code)[index].fixes()


def _trees(anew: _Anew, code: str, index: int) -> Sequence[Branch]:
    return anew(code)[index].in_full().trees()


def _details(anew: _Anew, code: str, index: int, _: Finding) -> Finding:
    return anew(code)[index].in_full()


def in_edited_text(findings: list[Finding], old: str, new: str) -> list[Finding]:
    """Old findings, at the places to which their text has moved. Only their wording and places still hold."""
    moved = span_mover(word_edits(old, new))
    return [
        finding._replace(
            span=span, related=tuple(Related(place, note) for at, note in finding.related if (place := moved(at)))
        )
        for finding in findings
        if (span := moved(finding.span))
    ]


def as_only_shown(finding: Finding) -> Finding:
    """Without what would keep its snapshot alive."""
    return Finding(*finding[:5], finding.advice, finding.related)
