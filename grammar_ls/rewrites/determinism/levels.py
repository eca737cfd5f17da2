"""How much of the author's grammar a cure may change."""

from collections.abc import Callable
from typing import NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.reuse import differing, resized
from grammar_ls.rewrites.determinism.attempts import Attempt
from grammar_ls.rewrites.determinism.cost import is_worth_it
from grammar_ls.syntax.reading.rule_reader import Piece as PieceOfText
from grammar_ls.syntax.tokens import Kind
from grammar_ls.syntax.tree import Empty


class Effort(NamedTuple):
    #: The budget of one attempt.
    steps: int
    allows: Callable[[Attempt], bool]
    #: False if only alternatives that start alike are to be merged.
    cures_sequences: bool = True
    #: Whether a sequence may be reshaped though the same tokens will still clash in it, or with its rivals.
    cures_by_halves: bool = True
    #: Whether a conflict may be handed on to the rule's callers.
    is_bold: bool = False
    #: Whether it may open other rules, and choose how operators bind.
    makes_choices: bool = True


def grammar_size(snapshot: Snapshot) -> int:
    """Rules, and symbols in their bodies."""
    return snapshot.derived(_count_symbols)


def rule_size(snapshot: Snapshot, name: str) -> int:
    """Symbols, brackets and bars. It takes no walk of the rule."""
    return sum(len(definition.piece.tokens) for definition in snapshot.document.rules[name])


def _count_symbols(snapshot: Snapshot) -> int:
    pieces = snapshot.document.pieces

    def update(earlier: tuple[list[PieceOfText], list[int]] | None) -> tuple[list[PieceOfText], list[int]]:
        old_pieces, old_counts = earlier or ([], [])
        counts = resized(old_counts, len(pieces), 0)
        for index in differing(old_pieces, pieces):
            counts[index] = sum(one.kind is Kind.ATOM and type(one.node) is not Empty for one in pieces[index].tokens)
        return pieces, counts

    return len(snapshot.document.rules) + sum(snapshot.history.updated("symbols", update)[1])


def _copies_no_conflict(attempt: Attempt) -> bool:
    bench = attempt.bench
    is_suspect = any(bench.has_clash(bench.body(name)) for name in attempt.copied)
    return not is_suspect or not any(
        map(bench.has_clash, [attempt.new, *(piece.alternatives for piece in attempt.pieces)])
    )


LOCAL = Effort(1500, is_worth_it, cures_by_halves=False)
INSIDE = LOCAL._replace(makes_choices=False)
FACTORING = LOCAL._replace(cures_sequences=False)
RESTRUCTURING = Effort(6000, _copies_no_conflict)
BOLD = Effort(RESTRUCTURING.steps, lambda _: True, is_bold=True)
