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
        self.shared_loops = own.shared_loops
        self.loops_met: list[int] = []

    def choices(self, numbers: set[int]) -> set[_Choice]:
        found: set[_Choice] = set()
        rounds: dict[int, list[Symbols]] = {}
        for symbol, index, body in (self.bodies[number] for number in sorted(numbers)):
            if symbol in self.shared_loops and body[-1:]:
                rounds.setdefault(symbol, []).append(body[body[:1] == (symbol,) :])
            elif self.grammar.is_rule(symbol):
                found.update([(symbol, index)], self._whole(self.rows[symbol][index], body))
            else:
                found.update(self._whole((symbol,), body))
        for loop in self.loops_met:
            for body in rounds.get(self.shared_loops[loop], ()):
                found.update(self._whole(self.rows[loop][0][:-1], body))
        return found

    def _whole(self, items: Symbols, body: Symbols) -> tuple[_Choice, ...]:
        choices = dict(self._ends(items, body, 0)).get(len(body), ())
        self.loops_met += {symbol for symbol, _ in choices if symbol in self.shared_loops}.difference(self.loops_met)
        return choices

    def _ends(self, items: Symbols, body: Symbols, start: int) -> Iterator[tuple[int, tuple[_Choice, ...]]]:
        """Where the items can end in the body, with the choices on the way."""
        reached: dict[int, tuple[_Choice, ...]] = {start: ()}
        for item in items:
            reached = {end: way + more for at, way in reached.items() for end, more in self._item(item, body, at)}
        return iter(reached.items())

    def _item(self, item: int, body: Symbols, at: int) -> Iterator[tuple[int, tuple[_Choice, ...]]]:
        here = body[at] if at < len(body) else None
        if item in self.shared_loops:
            yield at, ()
            if here in (item, self.shared_loops[item]):
                yield at + 1, ((item, 0),)
        elif here == item:
            yield at + 1, ()
        elif item >= len(self.grammar.names):
            for index, rhs in enumerate(self.rows[item]):
                yield from ((end, ((item, index), *way)) for end, way in self._ends(rhs, body, at))
