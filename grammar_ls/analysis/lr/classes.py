"""Whether a grammar is LR(0), SLR(1), LALR(1) and LR(1)."""

from grammar_ls.analysis.ll.emptiness import hollow_repeats
from grammar_ls.analysis.lr.automaton import automaton_of
from grammar_ls.analysis.lr.canonical import as_strong_as_lr1
from grammar_ls.analysis.snapshot import Snapshot


def repeats_something_empty(snapshot: Snapshot) -> bool:
    """That is ambiguous, though the automaton leaves such rounds out."""
    return any(snapshot.view.is_syntax[one] and one in snapshot.useful for one in snapshot.derived(hollow_repeats))


def unread_rule(snapshot: Snapshot) -> str | None:
    """One with a syntax error. It counts as a terminal, so no class can be said to hold."""
    return next((one.name for one in snapshot.document.definitions if one.rule.damaged), None)


def known_classes(snapshot: Snapshot, with_lr: bool) -> dict[str, bool | None]:
    found = {"ll1": snapshot.is_ll1} | (snapshot.derived(lr_classes) if with_lr else {})
    return {key: None if holds else holds for key, holds in found.items()} if unread_rule(snapshot) else found


def lr_classes(snapshot: Snapshot) -> dict[str, bool | None]:
    automaton = snapshot.derived(automaton_of)
    if automaton is None:
        return dict.fromkeys(("lr0", "slr1", "lalr1", "lr1"))
    if snapshot.derived(repeats_something_empty):
        return dict.fromkeys(("lr0", "slr1", "lalr1", "lr1"), False)
    follow = automaton.follow
    is_lalr = not automaton.conflicts
    return {
        "lr0": is_lalr and not any(automaton.conflicts_with(lambda *_: -1)),
        "slr1": is_lalr and not any(automaton.conflicts_with(lambda _, production: follow[production.symbol])),
        "lalr1": is_lalr,
        # Merging states never makes a shift/reduce conflict, so only the other kind can be LALR's own fault.
        "lr1": is_lalr or (all(conflict.rival for conflict in automaton.conflicts) and _is_lr1(snapshot)),
    }


def _is_lr1(snapshot: Snapshot) -> bool | None:
    automaton = as_strong_as_lr1(snapshot)
    return None if automaton is None else not automaton.conflicts
