"""The fixes and refactorings that apply at a place."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Finding
from grammar_ls.ide.occurrences import occurrence_at
from grammar_ls.rewrites.actions import Action, Target
from grammar_ls.rewrites.catalogue import REFACTORINGS
from grammar_ls.rewrites.performing import full_title
from grammar_ls.rewrites.transforms import declare_token, inline, make_ll1, set_start, suppress
from grammar_ls.text.edits import Span

_MOST_FINDINGS = 20


@dataclass(frozen=True)
class Offer:
    action: Action
    kind: str
    finding: Finding | None = None
    is_preferred: bool = False
    #: Why it cannot be done here.
    obstacle: str | None = None


def quick_fixes(snapshot: Snapshot, findings: list[Finding]) -> Iterator[Offer]:
    seen = set()
    for finding in findings[:_MOST_FINDINGS]:
        actions = [_titled(snapshot, action, is_a_fix=True) for action in finding.fixes() if action]
        cures = len(actions)
        if finding.rule and finding.code not in ("syntax-error", "dangling-else") and finding.severity != "hint":
            actions += filter(None, [suppress.offer(snapshot, Target(finding.rule, argument=finding.code))])
        has_preferred = False
        for index, action in enumerate(actions):
            obstacle = action.obstacle(snapshot)
            is_preferred = index < cures and action.can_be_preferred and not has_preferred and obstacle is None
            has_preferred |= is_preferred
            if (action.title, action.edits) not in seen:
                seen.add((action.title, action.edits))
                yield Offer(action, "quickfix", finding, is_preferred, obstacle)


def _titled(snapshot: Snapshot, action: Action, is_a_fix: bool = False) -> Action:
    return replace(action, title=full_title(snapshot, action, is_a_fix), changes_names=False)


def refactorings(snapshot: Snapshot, selection: Span) -> Iterator[Offer]:
    for action in _refactorings(snapshot, selection):
        if action:
            yield Offer(_titled(snapshot, action), f"refactor.{action.kind}", obstacle=action.obstacle(snapshot))


def _refactorings(snapshot: Snapshot, selection: Span) -> Iterable[Action | None]:
    text = snapshot.document.text
    indent = len(text[selection.start : selection.start + 200]) - len(
        text[selection.start : selection.start + 200].lstrip(" \t")
    )
    definition = snapshot.document.definition_at(selection.start + indent)
    if definition is None:
        return
    target = Target(definition.name, selection)
    subject = occurrence_at(snapshot, selection.start)
    for rewrite in REFACTORINGS:
        if rewrite is not inline.INLINE:
            yield rewrite.offer(snapshot, target)
        elif subject and subject.is_rule:
            yield rewrite.offer(snapshot, Target(subject.name))
    if make_ll1.offer(snapshot, target):
        yield make_ll1.offer(snapshot, Target(""))
    if subject and subject.is_definition:
        yield set_start.offer(snapshot, target)
    if subject and subject.is_rule:
        yield declare_token.turn_the_guess_round(snapshot, subject.name)
