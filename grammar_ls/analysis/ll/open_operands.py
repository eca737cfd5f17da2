"""Operands that end in a whole expression, as `"fun" x "->" expr` does. Each makes every level above it ambiguous."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple, cast

from grammar_ls.analysis.ll.conflicts import Clash
from grammar_ls.analysis.sentences.shortest import Use
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import Graph, reach

#: The test is quadratic in the number of rules that can end in each other.
_LARGEST_FAMILY = 400


class OpenOperand(NamedTuple):
    #: The last item of the operand.
    use: Use
    #: The expression that this item is, or can end in.
    whole: int


def open_operands(snapshot: Snapshot, clashes: Iterable[Clash]) -> dict[int, tuple[OpenOperand, ...]]:
    """For each conflict that they explain, by its choice."""
    families = {symbol: number for number, group in enumerate(snapshot.right_recursive_families) for symbol in group}
    levels: dict[int, list[Clash]] = {}
    for clash in clashes:
        if clash.follows == clash.tokens and len(clash.empties) == 1:
            # A level's loop or tail ends the level, but need not lead back to it.
            holders = [clash.symbol, *snapshot.structure.parents[clash.symbol]]
            for family in {families[holder] for holder in holders if holder in families}:
                levels.setdefault(family, []).append(clash)
    found: dict[int, tuple[OpenOperand, ...]] = {}
    for family, suspects in levels.items():
        if len(members := snapshot.right_recursive_families[family]) <= _LARGEST_FAMILY:
            found |= _explained(snapshot, set(members), suspects)
    return found


def _explained(snapshot: Snapshot, family: set[int], clashes: list[Clash]) -> dict[int, tuple[OpenOperand, ...]]:
    structure, productions = snapshot.structure, snapshot.view.productions
    corners = {symbol: structure.corners[symbol] & family for symbol in family}
    below = cache(lambda symbol: reach(cast(Graph, corners), [symbol]))

    def whole_at_the_end(operand: int, last: int) -> int | None:
        """It may lie inside an option or a rule, as in `name assignment_rest?`."""
        ends = [last]
        for end in ends:
            if end not in below(operand):
                if operand in below(end):
                    return end
                ends += sorted((structure.endings[end] & family).difference(ends), key=snapshot.grammar.rank)
        return None

    operands = [
        OpenOperand(Use(parent, index, len(rhs) - 1), whole)
        for parent in sorted(family, key=snapshot.grammar.rank)
        for index, rhs in enumerate(productions[parent])
        if len(rhs) > 1 and rhs[-1] in family and rhs[0] not in family and not snapshot.prediction.is_nullable(rhs[:-1])
        if (whole := whole_at_the_end(parent, rhs[-1])) is not None
    ]
    found = {}
    for clash in clashes:
        levels = [
            parent
            for parent in structure.parents[clash.symbol] & family
            if clash.symbol in structure.endings[parent] and parent != clash.symbol
        ]
        causes = tuple(
            one
            for one in operands
            if any(
                level in below(one.whole) and level != one.use.parent and one.use.parent in below(level)
                for level in levels
            )
        )
        if causes:
            found[clash.symbol] = causes
    return found
