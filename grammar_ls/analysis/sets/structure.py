"""Which symbol uses which, and which are nullable. Only the rows that an edit touches are made anew."""

from collections.abc import Callable, Iterable

from grammar_ls.analysis.sets.nullable import is_nullable, terminating_symbols, without_terminals
from grammar_ls.grammar.model import Productions, Symbols, mask_of
from grammar_ls.grammar.reuse import differing, put_if_new, resized

_NONE: frozenset[int] = frozenset()


class Structure:
    def __init__(self, productions: Productions, earlier: "Structure | None" = None) -> None:
        self.productions = productions
        size = len(productions)
        if earlier and len(earlier.productions) > size:
            earlier = None
        changed = differing(earlier.productions if earlier else (), productions)
        self.children: list[frozenset[int]] = resized(earlier.children if earlier else (), size, _NONE)
        self.parents: list[frozenset[int]] = resized(earlier.parents if earlier else (), size, _NONE)
        self._hollow: Productions = resized(earlier._hollow if earlier else (), size, [])
        self._link(changed)
        self.nullable: list[bool] = (earlier and self._nullable_as_in(earlier)) or terminating_symbols(self._hollow)

        #: The nonterminals that each can start with, and end with, directly.
        self.corners: list[frozenset[int]] = resized(earlier.corners if earlier else (), size, _NONE)
        self.endings: list[frozenset[int]] = resized(earlier.endings if earlier else (), size, _NONE)
        #: The terminals that each can start with directly.
        self.openers: list[int] = resized(earlier.openers if earlier else (), size, 0)
        for symbol in self.with_parents(changed, differing(earlier.nullable, self.nullable) if earlier else []):
            alternatives = productions[symbol]
            firsts = _outermost(alternatives, self.nullable, iter)
            corners = self.children[symbol].intersection(firsts)
            put_if_new(self.corners, symbol, corners)
            put_if_new(self.openers, symbol, mask_of(firsts - corners) if len(firsts) > len(corners) else 0)
            if children := self.children[symbol]:
                children = children.intersection(_outermost(alternatives, self.nullable, reversed))
            put_if_new(self.endings, symbol, children)

    def _nullable_as_in(self, earlier: "Structure") -> list[bool] | None:
        """The same symbols are nullable, if each that changed is plainly so still, or does not become so."""
        nullable = resized(earlier.nullable, len(self._hollow), False)
        for symbol in differing(earlier._hollow, self._hollow):
            rows = self._hollow[symbol]
            if () not in rows if nullable[symbol] else any(is_nullable(rhs, nullable) for rhs in rows):
                return None
        return nullable

    def _link(self, changed: list[int]) -> None:
        toggled: dict[int, list[int]] = {}
        for symbol in changed:
            alternatives = self.productions[symbol]
            children = frozenset([item for rhs in alternatives for item in rhs if item >= 0])
            for child in children ^ self.children[symbol]:
                toggled.setdefault(child, []).append(symbol)
            put_if_new(self.children, symbol, children)
            put_if_new(self._hollow, symbol, without_terminals(alternatives))
        for child, parents in toggled.items():
            self.parents[child] = self.parents[child].symmetric_difference(parents)

    def with_parents(self, symbols: list[int], children: list[int]) -> set[int]:
        """The symbols, and the parents of the children."""
        return set(symbols).union(*(self.parents[child] for child in children))


def _outermost(alternatives: list[Symbols], nullable: list[bool], side: Callable[[Symbols], Iterable[int]]) -> set[int]:
    """The symbols that can come first, seen from one side. `left_corners` would cost a generator for each."""
    found = set()
    for rhs in alternatives:
        for item in side(rhs):
            found.add(item)
            if item < 0 or not nullable[item]:
                break
    return found
