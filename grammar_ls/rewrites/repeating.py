"""Performs batches of actions until none is left."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from hashlib import sha256
from typing import NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action
from grammar_ls.rewrites.levels import ABOVE_THE_LEVEL, makes_a_choice
from grammar_ls.rewrites.performing import NOTHING_TO_CHANGE, Fix, Outcome, perform
from grammar_ls.work.progress import report_progress

#: Every rewrite makes progress, so this only guards against a bug.
_MOST_ROUNDS = 500


@dataclass
class Repair:
    snapshot: Snapshot
    fixes: list[Fix] = field(default_factory=list)
    #: The title of each fix that was withheld, and why.
    withheld: dict[str, str] = field(default_factory=dict)
    #: Each rule that it has added, with the rule that it was made for.
    origins: dict[str, str] = field(default_factory=dict)
    #: Where the working is wanted: each grammar that it has been through, its actions, and the text after them.
    rounds: list[tuple[Snapshot, list[Action], str]] | None = None

    @property
    def applied(self) -> list[str]:
        return [fix.title for fix in self.fixes]

    @property
    def choices(self) -> list[str]:
        return [fix.title for fix in self.fixes if makes_a_choice(fix.level)]

    def take(self, outcome: Outcome) -> None:
        if self.rounds is not None and outcome.done:
            self.rounds.append((self.snapshot, outcome.done, outcome.snapshot.document.text))
        self.snapshot = outcome.snapshot
        self.fixes += outcome.fixes
        self.origins |= outcome.origins


class Question(NamedTuple):
    """A fix that makes a choice, with the text before and after it."""

    title: str
    before: str
    after: str


#: Gives the batches in the order of preference. It may note what has no action in the set, and then pass over that.
Batches = Callable[[Repair, set[Hashable]], Iterable[list[Action]]]
Reviewer = Callable[[Question], bool]


def repeat(repair: Repair, batches: Batches, reviewer: Reviewer | None = None) -> Repair:
    """Perform the first batch of actions that changes something, and start again, until none does."""
    rounds, hopeless = _Rounds(repair, reviewer), set[Hashable]()
    is_settled = True
    for _ in range(_MOST_ROUNDS * (1 + len(repair.snapshot.document.rules) * bool(reviewer))):
        if any(map(rounds.advance, batches(repair, hopeless))):
            is_settled = not rounds.refused and not hopeless
            report_progress(f"{len(repair.fixes):,} fixes")
        elif is_settled:
            break
        else:
            # Later changes may have cleared the way, and a second run must find nothing to do.
            rounds.refused.clear()
            hopeless.clear()
            is_settled = True
    repair.withheld = {
        title: why for title, why in rounds.refused.values() if why not in (NOTHING_TO_CHANGE, ABOVE_THE_LEVEL)
    }
    return repair


def _identity(action: Action) -> Hashable:
    return (action.title, action.rules, action.edits)


def _gist(snapshot: Snapshot) -> bytes:
    """Equal for texts that differ only in layout."""
    return sha256("".join(snapshot.document.text.split()).encode(errors="replace")).digest()


class _Rounds:
    def __init__(self, repair: Repair, reviewer: Reviewer | None) -> None:
        self.repair = repair
        self.reviewer = reviewer
        self.refused: dict[Hashable, tuple[str, str]] = {}
        self.declined: set[Hashable] = set()
        self.seen = {_gist(repair.snapshot)}

    def advance(self, batch: list[Action]) -> bool:
        known = {_identity(action): action for action in batch}
        actions = [action for key, action in known.items() if key not in self.refused and key not in self.declined]
        if not actions:
            return False
        before = self.repair.snapshot
        outcome = perform(before, actions)
        self.refused |= {_identity(action): (action.title, reason) for action, reason in outcome.refused}
        if (gist := _gist(outcome.snapshot)) in self.seen:
            return False
        if self.reviewer and any(makes_a_choice(fix.level) for fix in outcome.fixes):
            if len(actions) > 1:
                return any(self.advance([action]) for action in actions)
            if not self.reviewer(
                Question(outcome.fixes[0].title, before.document.text, outcome.snapshot.document.text)
            ):
                self.declined.add(_identity(actions[0]))
                return False
        self.seen.add(gist)
        self.repair.take(outcome)
        return True
