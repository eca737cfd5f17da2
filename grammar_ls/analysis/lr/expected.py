"""The conflicts that `%expect` and `%expect-rr` announce, counted as Bison does."""

from typing import NamedTuple

from grammar_ls.analysis.lr.actions import actions_of
from grammar_ls.analysis.lr.canonical import declared_type
from grammar_ls.analysis.lr.states import Production
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.text.edits import Span
from grammar_ls.work.lazy_pattern import lazy_pattern

_EXPECT = lazy_pattern(r"%expect([-_]rr)?\s+(\d{1,9})\b")


class Counts(NamedTuple):
    shift_reduce: int
    reduce_reduce: int


class Expectation(NamedTuple):
    number: int
    #: Of the directive, and of its number.
    span: Span
    number_span: Span


def expectations(snapshot: Snapshot) -> dict[str, Expectation]:
    """By the directive."""
    return {
        "%expect" + "-rr" * bool(match[1]): Expectation(
            int(match[2]), *(Span(*match.span(group)).shifted(offset + one.start) for group in (0, 2))
        )
        for offset, piece in snapshot.document.unusual_pieces
        for one in piece.directives
        if (match := _EXPECT.match(one.text))
    }


def is_glr(snapshot: Snapshot) -> bool:
    document = snapshot.document
    switches = list(document.directives(("%glr-parser", "%glr_parser", "%nondeterministic-parser")))
    return bool(switches) or any("glr" in name for name in document.directives(("%skeleton",)))


def expected_counts(snapshot: Snapshot) -> Counts | None:
    """None if the file says nothing that counts. `%expect-rr` does only for a GLR parser."""
    given = {word: one.number for word, one in expectations(snapshot).items() if word == "%expect" or is_glr(snapshot)}
    return Counts(given.get("%expect", 0), given.get("%expect-rr", 0)) if given else None


def conflict_counts(snapshot: Snapshot) -> Counts | None:
    """Each token in each state is one conflict with a shift, and one for each reduction after the first."""
    if (actions := snapshot.derived(actions_of)) is None:
        return None
    found: dict[tuple[int, Production | None], int] = {}
    for state, reduction, rival, tokens in actions.conflicts:
        # Bison accepts by shifting the end of the input.
        is_a_shift = rival is None or actions.automaton.grammar.root in (reduction.symbol, rival.symbol)
        key = (state, None if is_a_shift else reduction)
        found[key] = found.get(key, 0) | tokens
    return Counts(
        *(sum(own.bit_count() for key, own in found.items() if bool(key[1]) == kind) for kind in (False, True))
    )


def is_as_expected(snapshot: Snapshot) -> bool:
    expected = expected_counts(snapshot)
    if expected is None or (found := conflict_counts(snapshot)) is None:
        return False
    if declared_type(snapshot) == "ielr":
        # How often a conflict counts depends on which states Bison splits.
        return [*map(bool, expected)] == [*map(bool, found)]
    return expected == found
