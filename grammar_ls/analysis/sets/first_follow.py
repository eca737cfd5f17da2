"""FIRST and FOLLOW. After an edit, only the sets that it can reach are worked out again."""

from collections.abc import Iterable

from grammar_ls.analysis.sets.structure import Structure
from grammar_ls.grammar.graphs import reach, spread
from grammar_ls.grammar.model import END
from grammar_ls.grammar.reuse import differing, put_if_new, resized

#: What a parent's productions put after each child: terminals, and whether the child can end the parent.
_Successors = dict[int, tuple[int, bool]]
_NONE: frozenset[int] = frozenset()


class FirstFollow:
    """An unreachable rule adds nothing to the FOLLOW set of a reachable one: no sentence passes through it.

    `opaque` maps the nonterminals that stand for a terminal, and are not looked into, to that terminal.
    """

    def __init__(
        self,
        structure: Structure,
        starts: tuple[int, ...],
        opaque: dict[int, int],
        earlier: "FirstFollow | None" = None,
    ) -> None:
        self.structure, self.starts, self.opaque = structure, starts, opaque
        size = len(structure.productions)
        if earlier and (earlier.starts != starts or len(earlier.first) > size):
            earlier = None
        old = earlier.structure if earlier else Structure([])
        recast = [symbol for symbol, _ in opaque.items() ^ earlier.opaque.items()] if earlier else []
        self.reachable: set[int] = (
            earlier.reachable
            if earlier and not recast and old.children == structure.children
            else reach(self._cut(structure.children), starts)
        )
        self.first: list[int] = resized(earlier.first if earlier else (), size, 0)
        self._find_first(
            {*recast, *differing(old.corners, structure.corners), *differing(old.openers, structure.openers)}
        )

        self.follow: list[int] = resized(earlier.follow if earlier else (), size, 0)
        self._successors: list[_Successors] = resized(earlier._successors if earlier else (), size, {})
        #: Of each symbol, what follows it directly, and the parents whose FOLLOW it inherits.
        self._direct: list[int] = resized(earlier._direct if earlier else (), size, 0)
        self._inherits: list[frozenset[int]] = resized(earlier._inherits if earlier else (), size, _NONE)
        changed = differing(old.productions, structure.productions) + recast
        if earlier:
            moved = list(earlier.reachable ^ self.reachable)
            sensed = differing(earlier.first, self.first) + differing(old.nullable, structure.nullable)
            self._find_follow(
                structure.with_parents(changed + moved, sensed + moved), range(len(old.productions), size)
            )
        else:
            self._find_follow(changed, starts)

    def _cut(self, graph: list[frozenset[int]]) -> list[frozenset[int]]:
        cut = list(graph)
        for symbol in self.opaque:
            cut[symbol] = _NONE
        return cut

    def _find_first(self, changed: set[int]) -> None:
        structure = self.structure
        corners = self._cut(structure.corners)
        affected = list(changed)
        for symbol in affected if len(changed) < len(corners) else ():
            fresh = [
                parent for parent in structure.parents[symbol] if parent not in changed and symbol in corners[parent]
            ]
            changed.update(fresh)
            affected += fresh
        direct = {
            symbol: 1 << ~self.opaque[symbol] if symbol in self.opaque else structure.openers[symbol]
            for symbol in affected
        }
        _spread_again(corners, self.first, direct)

    def _find_follow(self, parents: Iterable[int], also: Iterable[int]) -> None:
        structure = self.structure
        touched = set(also)
        for parent in parents:
            old, new = self._successors[parent], self._successors_in(parent)
            if old != new:
                self._successors[parent] = new
                touched.update([child for child, _ in old.items() ^ new.items()] if old else new)
        changed = set()
        for child in touched:
            direct, inherits = (child in self.starts) << ~END, []
            for parent in structure.parents[child]:
                mask, at_end = self._successors[parent].get(child, (0, False))
                direct |= mask
                if at_end:
                    inherits.append(parent)
            if put_if_new(self._direct, child, direct) | put_if_new(self._inherits, child, frozenset(inherits)):
                changed.add(child)
        affected = reach(self._cut(structure.endings), changed)
        _spread_again(self._inherits, self.follow, {symbol: self._direct[symbol] for symbol in affected})

    def _successors_in(self, parent: int) -> _Successors:
        found: _Successors = {}
        if parent in self.opaque or not self.structure.children[parent]:
            return found
        first, nullable, reachable = self.first, self.structure.nullable, self.reachable
        is_live = parent in reachable
        for rhs in self.structure.productions[parent]:
            mask, at_end = 0, True
            for item in reversed(rhs):
                if item < 0:
                    mask, at_end = 1 << ~item, False
                    continue
                if is_live or item not in reachable:
                    known = found.get(item)
                    found[item] = (known[0] | mask, known[1] or at_end) if known else (mask, at_end)
                if nullable[item]:
                    mask |= first[item]
                else:
                    mask, at_end = first[item], False
        return found


def _spread_again(graph: list[frozenset[int]], sets: list[int], direct: dict[int, int]) -> None:
    """Work out the sets of the symbols in `direct`. One that comes out the same stays the same object."""
    fresh = list(sets)
    for symbol, mask in direct.items():
        fresh[symbol] = mask
    spread(graph, fresh, direct)
    for symbol in direct:
        put_if_new(sets, symbol, fresh[symbol])
