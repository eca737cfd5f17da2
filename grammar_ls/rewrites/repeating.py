"""Performs batches of actions until none is left."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from hashlib import sha256

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action
from grammar_ls.rewrites.performing import NOTHING_TO_CHANGE, perform

#: Every rewrite makes progress, so this only guards against a bug.
_MOST_ROUNDS = 500


@dataclass
class Repair:
    snapshot: Snapshot
    applied: list[str] = field(default_factory=list)
    #: The title of each fix that was withheld, and why.
    withheld: dict[str, str] = field(default_factory=dict)
    #: The title of each applied fix that decided how operators bind.
    precedences: list[str] = field(default_factory=list)


#: Gives the batches in the order of preference. It may note what has no action in the set, and then pass over that.
Batches = Callable[[Snapshot, set[Hashable]], Iterable[list[Action]]]


def repeat(snapshot: Snapshot, batches: Batches) -> Repair:
    """Perform the first batch of actions that changes something, and start again, until none does."""
    repair = Repair(snapshot)
    refused: dict[Hashable, tuple[str, str]] = {}
    hopeless: set[Hashable] = set()
    seen = {_gist(snapshot)}
    is_settled = True
    for _ in range(_MOST_ROUNDS):
        if _advance(repair, batches(repair.snapshot, hopeless), refused, seen):
            is_settled = not refused and not hopeless
        elif is_settled:
            break
        else:
            # Later changes may have cleared the way, and a second run must find nothing to do.
            refused.clear()
            hopeless.clear()
            is_settled = True
    repair.withheld = {title: reason for title, reason in refused.values() if reason != NOTHING_TO_CHANGE}
    return repair


def _identity(action: Action) -> Hashable:
    return (action.title, action.rules, action.edits)


def _gist(snapshot: Snapshot) -> bytes:
    """Equal for texts that differ only in layout."""
    return sha256("".join(snapshot.document.text.split()).encode(errors="replace")).digest()


def _advance(
    repair: Repair, batches: Iterable[list[Action]], refused: dict[Hashable, tuple[str, str]], seen: set[bytes]
) -> bool:
    for batch in batches:
        actions = [
            action for key, action in {_identity(action): action for action in batch}.items() if key not in refused
        ]
        if not actions:
            continue
        outcome = perform(repair.snapshot, actions)
        refused |= {_identity(action): (action.title, reason) for action, reason in outcome.refused}
        if (gist := _gist(outcome.snapshot)) not in seen:
            seen.add(gist)
            repair.snapshot = outcome.snapshot
            repair.applied += outcome.summary
            repair.precedences += [action.title for action in outcome.done if action.picks_precedence]
            return True
    return False
