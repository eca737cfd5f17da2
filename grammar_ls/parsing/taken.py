"""The alternatives that a parse has taken."""

from collections.abc import Iterator

from grammar_ls.grammar.model import Symbols
from grammar_ls.parsing.compiling import Compiled
from grammar_ls.parsing.ordered import CompiledInOrder
from grammar_ls.parsing.trying import Trial
from grammar_ls.syntax.tree import Node

#: A symbol of the lowered grammar, and the number of one of its productions.
_Choice = tuple[int, int]


def taken_by(trial: Trial) -> set[Node]:
    """Those of the first tree."""
    compiled, (steps, _, shapes) = trial.compiled, trial.derivations[0]
    if isinstance(compiled, CompiledInOrder):
        return {compiled.alternatives[symbol] for symbol, _ in shapes if symbol in compiled.alternatives}
    numbers = {step for step in set(steps) if step >= 0}
    if shapes is compiled.productions.shapes:
        choices = {compiled.places[number] for number in numbers}
    else:
        choices = _WrittenOut(compiled).choices(numbers)
    sources = compiled.snapshot.grammar.sources
    return {source.node for symbol, index in choices for source in sources[symbol][index : index + 1]}


class _WrittenOut:
    """The table has groups and options written out, and one symbol for loops that are alike."""

    def __init__(self, compiled: Compiled) -> None:
        assert compiled.actions
        self.rows, self.grammar = compiled.rows, compiled.snapshot.grammar
        own = compiled.actions.automaton.grammar
        origins = [rows[0][0] for rows in own.sources]
        self.bodies = [
            (*source, tuple(origins[item] if item >= 0 else item for item in rhs))
            for rows, sources in zip(own.productions, own.sources, strict=True)
            for rhs, source in zip(rows, sources, strict=True)
        ]
        #: Each loop that was met, with the one that stands for it.
        self.loops: list[tuple[int, int]] = []

    def choices(self, numbers: set[int]) -> set[_Choice]:
        found: set[_Choice] = set()
        rounds: dict[int, list[Symbols]] = {}
        for symbol, index, body in (self.bodies[number] for number in sorted(numbers)):
            if self._is_loop(symbol):
                rounds.setdefault(symbol, []).append(body[body[:1] == (symbol,) :])
            elif self.grammar.is_rule(symbol):
                found.update([(symbol, index)], self._whole(self.rows[symbol][index], body))
            else:
                found.update(self._whole((symbol,), body))
        for loop, shared in self.loops:
            for body in rounds.get(shared, ()):
                found.update(self._whole(self.rows[loop][0][:-1], body))
        return found

    def _is_loop(self, symbol: int) -> bool:
        return symbol in self.grammar.helpers and self.rows[symbol][0][-1:] == (symbol,)

    def _whole(self, items: Symbols, body: Symbols) -> tuple[_Choice, ...]:
        choices = dict(self._ends(items, body, 0)).get(len(body), ())
        loops = ((symbol, ~index) for symbol, index in choices if index < 0)
        self.loops += [pair for pair in loops if pair not in self.loops]
        return tuple(choice for choice in choices if choice[1] >= 0)

    def _ends(self, items: Symbols, body: Symbols, start: int) -> Iterator[tuple[int, tuple[_Choice, ...]]]:
        """Where the items can end in the body, with the choices on the way. A loop has the inverse of its stand-in."""
        reached: dict[int, tuple[_Choice, ...]] = {start: ()}
        for item in items:
            reached = {end: way + more for at, way in reached.items() for end, more in self._item(item, body, at)}
        return iter(reached.items())

    def _item(self, item: int, body: Symbols, at: int) -> Iterator[tuple[int, tuple[_Choice, ...]]]:
        here = body[at] if at < len(body) else None
        if item >= 0 and self._is_loop(item):
            yield at, ()
            if here is not None and here >= 0 and self._is_loop(here):
                yield at + 1, ((item, ~here),)
        elif here == item:
            yield at + 1, ()
        elif item >= len(self.grammar.names):
            for index, rhs in enumerate(self.rows[item]):
                yield from ((end, ((item, index), *way)) for end, way in self._ends(rhs, body, at))
