"""The only way from actions to edits."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from grammar_ls.analysis.refused import new_refusal
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action
from grammar_ls.rewrites.changes import Change, described
from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.rewrites.keeping_tokens import with_tokens_kept
from grammar_ls.rewrites.levels import level_of_step, makes_a_choice
from grammar_ls.rewrites.printing.directives import write_setting
from grammar_ls.rewrites.printing.rendering import render
from grammar_ls.rewrites.verification import Unfaithful, check_language, check_reading
from grammar_ls.syntax.document import Document
from grammar_ls.text.edits import Edit, apply_edits
from grammar_ls.text.wording import listed, quoted
from grammar_ls.work.pausing import pause_point

_log = logging.getLogger(__name__)
NOTHING_TO_CHANGE = "there is nothing to change"
CHOICE_MARK = " [a choice: review it]"
_MOST_RULES_IN_A_TRIAL = 40


class Fix(NamedTuple):
    #: With the rules that it added, renamed and removed.
    title: str
    level: str


@dataclass
class Outcome:
    snapshot: Snapshot
    edits: list[Edit] = field(default_factory=list)
    done: list[Action] = field(default_factory=list)
    fixes: list[Fix] = field(default_factory=list)
    refused: list[tuple[Action, str]] = field(default_factory=list)
    #: Each new rule, with the rule that it was made for.
    origins: dict[str, str] = field(default_factory=dict)


def full_title(snapshot: Snapshot, action: Action, is_a_fix: bool) -> str:
    """With the rules that it would add, rename and remove, and whether it makes a choice, if a quick trial can tell."""
    if not action.changes_names or len(action.rules) > _MOST_RULES_IN_A_TRIAL:
        is_a_choice = makes_a_choice(action.level) if action.level else len(action.rules) > 1
        return action.title + CHOICE_MARK * (is_a_fix and is_a_choice)
    draft = Draft(snapshot, action.is_plain)
    try:
        action.run(draft)
    except (Refused, RecursionError):
        return action.title
    change, level = Change.of_last_step(draft, set()), level_of_step(draft, action, set())
    if len(draft.opened - draft.anchors.keys()) > 1 or draft.relies_on_dead_or_empty:
        draft.remove_orphans()
    return action.title + described(draft, [change])[0] + CHOICE_MARK * (is_a_fix and makes_a_choice(level))


def edits_of(snapshot: Snapshot, action: Action) -> list[Edit]:
    outcome = perform(snapshot, [action])
    if not outcome.done:
        raise Refused(outcome.refused[0][1])
    return outcome.edits


def perform(snapshot: Snapshot, actions: list[Action]) -> Outcome:
    """Do as many of the actions as go together. Those in neither `done` nor `refused` can be tried again."""
    try:
        return _perform(snapshot, actions, plain=actions[0].is_plain)
    except Unfaithful as error:
        reason = str(error)
    if len(actions) > 1:
        half = len(actions) // 2
        first = perform(snapshot, actions[:half])
        if first.done:
            return first
        second = perform(snapshot, actions[half:])
        second.refused += first.refused
        return second
    try:
        # New rules can be written in any notation, even where brackets are terminals.
        return _perform(snapshot, actions, plain=True)
    except Unfaithful:
        _log.warning("withheld %r: %s", actions[0].title, reason)
        return Outcome(snapshot, refused=[(actions[0], reason)])


def _perform(snapshot: Snapshot, actions: Iterable[Action], plain: bool) -> Outcome:
    draft = Draft(snapshot, plain)
    outcome = Outcome(snapshot)
    changes, levels = [], []
    for action in actions:
        pause_point()
        removed = set(draft.removed)
        try:
            with draft.step():
                _run(draft, action)
            outcome.done.append(action)
            changes.append(Change.of_last_step(draft, removed))
            levels.append(level_of_step(draft, action, removed))
        except _Postponed:
            continue
        except RecursionError:
            outcome.refused.append((action, "the result would be nested too deeply"))
        except Refused as error:
            if isinstance(error, Unfaithful):
                _log.warning("withheld %r: %s", action.title, error)
            outcome.refused.append((action, str(error)))
    if not outcome.done:
        return outcome
    if not draft.edits:
        draft.remove_orphans()
    notes = described(draft, changes)
    titles = (action.title + note for action, note in zip(outcome.done, notes, strict=True))
    outcome.fixes, outcome.origins = (
        [Fix(*one) for one in draft.steps or zip(titles, levels, strict=True)],
        draft.anchors,
    )
    outcome.edits = list(draft.edits) or render(draft)
    outcome.snapshot = snapshot.edited(apply_edits(snapshot.document.text, outcome.edits))
    if not draft.edits:
        check_reading(draft, outcome.snapshot)
        if _differ_only_in_names(snapshot.document, outcome.snapshot.document):
            return Outcome(snapshot, refused=[(action, NOTHING_TO_CHANGE) for action in outcome.done] + outcome.refused)
        remark = ""
        if outcome.snapshot.start_names != snapshot.start_names:
            # The start was only inferred, and would now be inferred differently.
            write_setting(draft, "start", snapshot.start_names)
            outcome.edits = draft.edits + outcome.edits
            kept = listed([quoted(name) for name in snapshot.start_names])
            remark = f", and keep {kept} as the start, with a comment"
            outcome.snapshot = snapshot.edited(apply_edits(snapshot.document.text, outcome.edits))
            check_reading(draft, outcome.snapshot)
        read = outcome.snapshot
        outcome.snapshot, outcome.edits, on_tokens = with_tokens_kept(snapshot, read, outcome.edits, draft.anchors)
        outcome.fixes[-1] = outcome.fixes[-1]._replace(title=outcome.fixes[-1].title + remark + on_tokens)
        if outcome.snapshot is not read:
            check_reading(draft, outcome.snapshot)
    if not any(action.edits for action in outcome.done) and (reason := new_refusal(snapshot, outcome.snapshot)):
        raise Unfaithful(f"its tool would refuse the result: {reason}")
    return outcome


def _differ_only_in_names(old: Document, new: Document) -> bool:
    """A rewrite that writes a helper out may make the same one again, and would do so without end."""
    gone, come = ([name for name in one.rules if name not in other.rules] for one, other in ((old, new), (new, old)))
    if not gone or len(gone) != len(come):
        return False
    renamed = dict(zip(come, gone, strict=True))

    def outline(document: Document) -> list[list[str]]:
        names = {name: renamed.get(name, name) for name in document.rules}
        return sorted(
            [names[one.name], *(names.get(getattr(token.node, "name", ""), token.text) for token in one.piece.tokens)]
            for one in document.definitions
        )

    return outline(old) == outline(new)


class _Postponed(Exception):
    """The action must wait for a fresh snapshot."""


def _run(draft: Draft, action: Action) -> None:
    if any(name in draft.changed or name in draft.removed for name in action.rules):
        raise _Postponed
    earlier, removed = len(draft.edits), len(draft.removed)
    action.run(draft)
    new_edits = draft.edits[earlier:]
    if not (new_edits or draft.before or len(draft.removed) > removed):
        raise Refused(NOTHING_TO_CHANGE)
    if draft.edits and (draft.changed or draft.removed):
        raise _Postponed
    if any(new.start <= old.end and old.start <= new.end for new in new_edits for old in draft.edits[:earlier][-50:]):
        raise _Postponed
    check_language(draft)
