"""Operands that end in a whole expression, as `"fun" x "->" expr` does. Each makes every level above it ambiguous."""

from collections.abc import Iterable
from functools import cache
from typing import cast

from grammar_ls.analysis.ll.conflicts import Clash
from grammar_ls.analysis.sentences.shortest import Use
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import Graph, reach

#: The test is quadratic in the number of rules that can end in each other.
_LARGEST_FAMILY = 400


def open_operands(snapshot: Snapshot, clashes: Iterable[Clash]) -> dict[int, tuple[Use, ...]]:
    """For each conflict that they explain, by its choice, the uses of the whole expression that end an operand."""
    families = {symbol: number for number, group in enumerate(snapshot.right_recursive_families) for symbol in group}
    levels: dict[int, list[Clash]] = {}
    for clash in clashes:
        if clash.follows == clash.tokens and len(clash.empties) == 1:
            # A level's loop or tail ends the level, but need not lead back to it.
            holders = [clash.symbol, *snapshot.structure.parents[clash.symbol]]
            for family in {families[holder] for holder in holders if holder in families}:
                levels.setdefault(family, []).append(clash)
    found: dict[int, tuple[Use, ...]] = {}
    for family, suspects in levels.items():
        if len(members := snapshot.right_recursive_families[family]) <= _LARGEST_FAMILY:
            found |= _explained(snapshot, set(members), suspects)
    return found


def _explained(snapshot: Snapshot, family: set[int], clashes: list[Clash]) -> dict[int, tuple[Use, ...]]:
    structure, productions = snapshot.structure, snapshot.view.productions
    corners = {symbol: structure.corners[symbol] & family for symbol in family}
    below = cache(lambda symbol: reach(cast(Graph, corners), [symbol]))
    uses = [
        Use(parent, index, len(rhs) - 1)
        for parent in sorted(family, key=snapshot.grammar.rank)
        for index, rhs in enumerate(productions[parent])
        if len(rhs) > 1 and rhs[-1] in family and rhs[0] not in family and not snapshot.prediction.is_nullable(rhs[:-1])
        if parent != rhs[-1] and parent in below(rhs[-1]) and rhs[-1] not in below(parent)
    ]
    found = {}
    for clash in clashes:
        levels = [
            parent
            for parent in structure.parents[clash.symbol] & family
            if clash.symbol in structure.endings[parent] and parent != clash.symbol
        ]
        causes = tuple(
            use
            for use in uses
            if any(
                level in below(productions[use.parent][use.alternative][-1])
                and level != use.parent
                and use.parent in below(level)
                for level in levels
            )
        )
        if causes:
            found[clash.symbol] = causes
    return found
