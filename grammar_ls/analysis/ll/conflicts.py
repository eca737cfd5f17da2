"""The LL(1) conflicts that are no mere effect of left recursion, a repeated alternative or a dangling else."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import compress, count
from typing import Any, TypeVar

from grammar_ls.analysis.sets.duplicates import repeats
from grammar_ls.analysis.sets.nullable import left_corners
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.work.lazy_property import lazy_property

_Note = TypeVar("_Note")


@dataclass(slots=True, eq=False)
class Clash:
    """It stays the same object through the edits that change neither it nor the text of its rule."""

    #: The choice, and the numbers of its alternatives that compete.
    symbol: int
    rivals: list[int]
    tokens: int
    #: The rivals that can be empty, and those of the tokens that can then come next.
    empties: list[int]
    follows: int
    _note: Any = None

    def noted(self, describe: Callable[["Clash"], _Note]) -> _Note:
        """What a later layer says of it, kept for as long as it lasts. That must hold no place in the file."""
        if self._note is None:
            self._note = describe(self)
        note: _Note = self._note
        return note


class Clashes:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.prediction = snapshot.prediction
        self.productions = snapshot.view.productions
        self._repeats = snapshot.derived(repeats)
        shared = (
            snapshot.grammar.numbering,
            list(compress(count(), snapshot.nullable)),
            False in snapshot.terminating and snapshot.terminating,
            snapshot.left_recursion.component_of,
            self.prediction.twins,
        )
        self._epoch = snapshot.history.kept("what all conflicts depend on", shared, object)
        self._dangling: dict[int, set[int]] = {}
        for found in snapshot.dangling_elses:
            self._dangling.setdefault(found.choice, set()).add(found.rivals[0])

    def at(self, symbol: int) -> Clash | None:
        """For a choice that is not LL(1). None if other findings explain that."""
        snapshot, prediction = self.snapshot, self.prediction
        inputs = (
            self._epoch,
            snapshot.grammar.names[snapshot.grammar.owners[symbol]],
            snapshot.grammar.sources[symbol],
            self.productions[symbol],
            [prediction.first[corner] for corner in snapshot.structure.corners[symbol]],
            snapshot.nullable[symbol] and prediction.follow[symbol],
            self._dangling.get(symbol),
            self._hiding.get(symbol),
        )
        return snapshot.history.kept(("conflict", symbol), inputs, partial(self._clash, symbol))

    def _clash(self, symbol: int) -> Clash | None:
        rivals, tokens = self._unexplained(symbol)
        empties = [index for index in rivals if self.prediction.is_nullable(self.productions[symbol][index])]
        follows = self.prediction.follow[symbol] & tokens if empties else 0
        return Clash(symbol, rivals, tokens, empties, follows) if tokens else None

    @lazy_property
    def _hiding(self) -> dict[int, int]:
        """For each symbol that is empty in front of a left recursion, the tokens that the recursion brings."""
        found: dict[int, int] = {}
        component_of, nullable = self.snapshot.left_recursion.component_of, self.snapshot.view.nullable
        for symbol, component in component_of.items():
            for rhs in self.productions[symbol]:
                corners = list(left_corners(rhs, nullable))
                last = max((index for index, corner in enumerate(corners) if corner in component), default=0)
                pending = corners[:last]
                while pending:
                    item = pending.pop()
                    if self.prediction.first[symbol] & ~found.get(item, 0):
                        found[item] = found.get(item, 0) | self.prediction.first[symbol]
                        pending += [
                            inner
                            for body in self.productions[item]
                            if self.prediction.is_nullable(body)
                            for inner in body
                        ]
        return found

    def _unexplained(self, symbol: int) -> tuple[list[int], int]:
        """The alternatives that still compete, and on what, once those that other findings explain are set aside."""
        snapshot, prediction = self.snapshot, self.prediction
        alternatives = self.productions[symbol]
        component = snapshot.left_recursion.component_of.get(symbol, frozenset())
        aside = {index for index, _ in self._repeats.get(symbol, ())} | self._dangling.get(symbol, set())
        kept = [
            index
            for index, rhs in enumerate(alternatives)
            if index not in aside
            and snapshot.terminates(rhs)
            and (not component or component.isdisjoint(left_corners(rhs, snapshot.view.nullable)))
        ]
        tokens = prediction.conflicts[symbol]
        if len(kept) < len(alternatives):
            tokens = prediction.clash(symbol, [alternatives[index] for index in kept])
        if symbol in self._hiding:
            solid = [alternatives[index] for index in kept if not prediction.is_nullable(alternatives[index])]
            tokens &= ~self._hiding[symbol] | prediction.clash(symbol, solid)
        terminals = set(snapshot.in_order(tokens))
        rivals = [
            index
            for index in kept
            if (
                rhs[0] in terminals
                if (rhs := alternatives[index]) and rhs[0] < 0
                else prediction.predict(symbol, rhs) & tokens
            )
        ]
        return rivals, tokens


def clashes_in(snapshot: Snapshot, name: str) -> list[Clash]:
    rule = snapshot.references.numbers[name]
    choices = filter(snapshot.prediction.conflicts.__contains__, (rule, *snapshot.grammar.helpers_of[rule]))
    return list(filter(None, map(snapshot.derived(Clashes).at, choices)))
