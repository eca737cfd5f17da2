"""A deterministic automaton for an expression, built only as far as it is walked. So matching takes linear time.

A state is the *threads* that wait for a character, best first. A thread is what remains to be matched, and whether it
*yields*: such a thread ends once a better one has matched, which is how reluctant loops and `first` work.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from grammar_ls.runtime.characters import ANY_CHARACTER, Ranges, holds
from grammar_ls.runtime.expressions import PROBES, Expression, Rules, Unmatchable, parts_of, widths

#: Told of work as it is done. It may raise an exception to end the work.
Spend = Callable[[int], object]
#: How many characters a probe takes here, or -1 if it fails.
_Ask = Callable[[Expression], int]

_MOST_STATES_KEPT, _MOST_STEPS_TO_A_STATE = 50_000, 200_000
_END_OF_A_ROUND: Expression = ("round",)
_SOME_CHARACTERS: Expression = ("loop", ("set", ANY_CHARACTER), 0, 0, False)


def for_free(_steps: int) -> None:
    pass


class _Rest:
    """An expression and what follows it. Equal ones are one object."""

    __slots__ = ("expression", "progress", "then")

    def __init__(self, expression: Expression, then: _Rest | None, progress: Any) -> None:
        self.expression = expression
        self.then = then
        #: The rounds of a loop so far, or the states of both sides of an exception.
        self.progress = progress


_Thread = tuple[_Rest | None, bool]


class State:
    __slots__ = ("accepts", "moves", "threads")

    def __init__(self, threads: tuple[tuple[_Rest, bool], ...], accepts: bool) -> None:
        self.threads = threads
        self.accepts = accepts
        self.moves: dict[int, State | _Question] = {}

    def classes(self) -> Iterator[Ranges]:
        """Characters that none of these tells apart lead to the same state."""
        for rest, _ in self.threads:
            if rest.expression[0] == "set":
                yield rest.expression[1]
            else:
                for side in rest.progress:
                    yield from side.classes()


class _Question(NamedTuple):
    """A move that depends on a probe."""

    probe: Expression
    answers: dict[int, Any]


class Automaton:
    def __init__(self, expression: Expression, rules: Rules) -> None:
        self.expression = expression
        self.rules = rules
        self.has_probes = any(part[0] in PROBES for part in parts_of(expression, rules))
        self._rests: dict[tuple[int, _Rest | None, Any], _Rest] = {}
        self._states: dict[tuple[Any, bool], State] = {}
        self._before = State((), False)
        self._inner: dict[int, Automaton] = {}
        self._start: State | None = None

    @property
    def start(self) -> State:
        """Like `after`, it takes every probe to hold."""
        self._start = self._start or self._closed([(self._rest(self.expression, None), False)], None)
        return self._start

    def after(self, state: State, code: int) -> State:
        if self.has_probes:
            return self._advanced(state, code, None)
        found = state.moves.get(code)
        if not isinstance(found, State):
            found = state.moves[code] = self._advanced(state, code, None)
        return found

    def ends(self, text: str, start: int, spend: Spend = for_free) -> Iterator[int]:
        """Of the matches from `start`, shortest first. The last is the token's."""
        state = self._probing(self._before, -1, text, start, spend) if self.has_probes else self.start
        position = start
        while True:
            if state.accepts:
                yield position
            if position >= len(text) or not state.threads:
                break
            code, position = ord(text[position]), position + 1
            state = self._probing(state, code, text, position, spend) if self.has_probes else self.after(state, code)
        spend((position - start) // 8)

    def longest(self, text: str, start: int, spend: Spend = for_free) -> int:
        """Where the match ends, or -1."""
        return max(self.ends(text, start, spend), default=-1)

    def _probing(self, state: State, code: int, text: str, position: int, spend: Spend) -> State:
        found = state.moves.get(code)
        while isinstance(found, _Question):
            found = found.answers.get(self._answer(found.probe, text, position, spend))
        if found is not None:
            return found
        moves, key = state.moves, code

        def ask(probe: Expression) -> int:
            nonlocal moves, key
            question = moves.setdefault(key, _Question(probe, {}))
            assert isinstance(question, _Question)
            moves, key = question.answers, self._answer(probe, text, position, spend)
            return key

        kernel: list[_Thread] = [(self._rest(self.expression, None), False)]
        result = self._closed(kernel, ask) if state is self._before else self._advanced(state, code, ask)
        moves[key] = result
        return result

    def _answer(self, probe: Expression, text: str, position: int, spend: Spend) -> int:
        if probe[0] == "anchor":
            return 0 if re.compile(probe[1]).match(text, position) else -1
        if id(probe) not in self._inner:
            self._inner[id(probe)] = Automaton(("first", probe[1]), self.rules)
        inner = self._inner[id(probe)]
        if probe[0] == "atomic":
            return max(inner.longest(text, position, spend) - position, -1)
        start = position - widths(probe[1], self.rules)[0] if probe[0] == "behind" else position
        is_there = start >= 0 and next(inner.ends(text, start, spend), None) is not None
        return 0 if is_there == probe[2] else -1

    def _rest(self, expression: Expression, then: _Rest | None, progress: Any = 0) -> _Rest:
        key = (id(expression), then, progress)
        return self._rests.get(key) or self._rests.setdefault(key, _Rest(expression, then, progress))

    def _advanced(self, state: State, code: int, ask: _Ask | None) -> State:
        kernel: list[_Thread] = []
        for rest, yields in state.threads:
            if rest.expression[0] != "set":
                sides = tuple(self._advanced(side, code, ask) for side in rest.progress)
                kernel.append((self._rest(rest.expression, rest.then, sides), yields))
            elif holds(rest.expression[1], code):
                kernel.append((rest.then, yields))
        return self._closed(kernel, ask)

    def _closed(self, kernel: list[_Thread], ask: _Ask | None) -> State:
        """`fresh` counts the rounds of loops that a thread has begun without reading anything since."""
        waiting: dict[tuple[_Rest, bool], None] = {}
        pending = [(rest, yields, 0) for rest, yields in reversed(kernel)]
        seen, accepts = set(), False
        while pending:
            rest, yields, fresh = entry = pending.pop()
            if entry in seen or (accepts and yields):
                continue
            seen.add(entry)
            if len(seen) > _MOST_STEPS_TO_A_STATE:
                raise Unmatchable("it is too large, or recurses on the left through other rules")
            if rest is None:
                accepts = True
            elif rest.expression[0] == "set":
                waiting[rest, yields] = None
            elif rest.expression[0] == "minus":
                bodies = rest.expression[1:]
                sides = rest.progress or tuple(self._closed([(self._rest(one, None), False)], ask) for one in bodies)
                if sides[0].threads:
                    waiting[self._rest(rest.expression, rest.then, sides), yields] = None
                pending += [(rest.then, yields, fresh * (not rest.progress))] * (sides[0].accepts > sides[1].accepts)
            else:
                pending += reversed(self._opened(rest, yields, fresh, ask))
        if len(self._states) > _MOST_STATES_KEPT:
            for state in list(self._states.values()):
                state.moves = {}
            self._states = {}
        key = (tuple(waiting), accepts)
        return self._states.get(key) or self._states.setdefault(key, State(*key))

    def _opened(self, rest: _Rest, yields: bool, fresh: int, ask: _Ask | None) -> list[tuple[_Rest | None, bool, int]]:
        expression, then = rest.expression, rest.then
        kind = expression[0]
        if kind == "row":
            for item in reversed(expression[1:]):
                then = self._rest(item, then)
            return [(then, yields, fresh)]
        if kind == "any":
            return [(self._rest(option, then), yields, fresh) for option in expression[1:]]
        if kind == "loop":
            return self._rounds(rest, yields, fresh)
        if kind == "round":
            # As in Python, a round that read nothing is the last.
            return [(then.then, yields, fresh - 1) if then and fresh else (then, yields, 0)]
        if kind in ("rule", "first") or (kind == "atomic" and not ask):
            body = self.rules[expression[1]] if kind == "rule" else expression[1]
            return [(self._rest(body, then), yields or kind == "first", fresh)]
        taken = ask(expression) if ask else 0
        return [(self._rest(_SOME_CHARACTERS, then, -taken) if taken else then, yields, fresh)] * (taken >= 0)

    def _rounds(self, rest: _Rest, yields: bool, fresh: int) -> list[tuple[_Rest | None, bool, int]]:
        _, body, least, most, is_lazy = rest.expression
        done = rest.progress
        if done == most:
            return [(rest.then, yields, fresh)]
        again = self._rest(rest.expression, rest.then, min(done + 1, least) if most is None else done + 1)
        if done < least:
            return [(self._rest(body, again), yields, fresh)]
        more = (self._rest(body, self._rest(_END_OF_A_ROUND, again)), yields or is_lazy, fresh + 1)
        enough = (rest.then, yields or is_lazy, fresh)
        return [enough, more] if is_lazy else [more, enough]
