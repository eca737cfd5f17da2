"""Declarations that tell Bison how to take a conflict that precedence is not for."""

from dataclasses import replace

from grammar_ls.analysis.lr.canonical import declared_type
from grammar_ls.analysis.lr.expected import conflict_counts, expectations, is_glr
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, text_action
from grammar_ls.rewrites.performing import Outcome
from grammar_ls.rewrites.printing.declarations import declaration, placed_directives
from grammar_ls.text.edits import Edit
from grammar_ls.text.wording import listed, quoted

_IELR = "%define lr.type ielr"


def expect_them(snapshot: Snapshot) -> Action | None:
    """Only a GLR parser may expect two reductions to compete."""
    counts, given = conflict_counts(snapshot), expectations(snapshot)
    if counts is None or (counts.reduce_reduce and not is_glr(snapshot)) or declared_type(snapshot) == "ielr":
        return None
    numbers = dict(zip(("%expect", "%expect-rr"), counts, strict=True))
    wanted = {
        word: number for word, number in numbers.items() if number != (given[word].number if word in given else 0)
    }
    edits = [
        Edit(*given[word].number_span, str(number)) if word in given else declaration(snapshot, f"{word} {number}")
        for word, number in wanted.items()
    ]
    lines = listed([quoted(f"{word} {number}") for word, number in wanted.items()])
    return text_action(f"Accept the conflicts with {lines}", *edits, is_automatic=False) if edits else None


def with_fewer_expected(snapshot: Snapshot, cure: Action, outcome: Outcome) -> Action:
    """Bison refuses a file that expects more conflicts than it has."""
    counts, given = conflict_counts(outcome.snapshot), expectations(snapshot)
    numbers = zip(("%expect", "%expect-rr"), counts or (), strict=False)
    stale = {word: number for word, number in numbers if word in given and number < given[word].number}
    if not stale:
        return cure
    edits = (Edit(*given[word].number_span, str(number)) for word, number in stale.items())
    lines = listed([quoted(f"{word} {number}") for word, number in stale.items()])
    return replace(
        text_action(f"{outcome.fixes[0].title}, and write {lines}", *outcome.edits, *edits, is_automatic=False),
        level=cure.level,
    )


def ask_for_lr1(snapshot: Snapshot) -> Action:
    old = next((one for one in placed_directives(snapshot.document, ("%define",)) if "lr.type" in one.text), None)
    edit = Edit(old.start, old.end, _IELR) if old else declaration(snapshot, _IELR, ("%expect",))
    return text_action(f"Add {quoted(_IELR)}", edit, is_automatic=False)
