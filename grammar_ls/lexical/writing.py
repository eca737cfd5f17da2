"""A token as a regular expression, for which a backtracking engine finds the token's own match."""

import sys
from contextlib import suppress
from functools import lru_cache
from typing import TypeVar

from grammar_ls.lexical.searching import letters, same_texts
from grammar_ls.runtime.automata import Automaton, State
from grammar_ls.runtime.characters import ANY_CHARACTER, Ranges, complement, merged, shorthand_class, without
from grammar_ls.runtime.expressions import Expression, Rules, Unmatchable, parts_of
from grammar_ls.text.escapes import as_in_c
from grammar_ls.work.budget import Budget, OutOfBudget

_STEPS, _STEPS_FOR_AN_EDGE, _LONGEST_PATTERN = 100_000, 20, 50_000
#: A class with more ranges may be one that has a name.
_MANY_RANGES = 8
_COUNTS = {(0, 1): "?", (0, None): "*", (1, None): "+"}
_LOOKS = {("ahead", True): "=", ("ahead", False): "!", ("behind", True): "<=", ("behind", False): "<!"}
#: How tightly a pattern holds together.
_OPTIONS, _ROW, _ATOM = 0, 1, 2
_Written = tuple[str, int]
_Group = TypeVar("_Group")


class _NoPattern(Exception):
    pass


def as_pattern(automaton: Automaton) -> str | None:
    """In the author's form where that is exact and cannot backtrack much, and otherwise from the automaton."""
    plain = plain_pattern(automaton)
    if plain is not None and not _has_loop_in_a_loop(automaton):
        return plain
    return pattern_of_paths(automaton) or plain


def pattern_of_paths(automaton: Automaton) -> str | None:
    """It has no reluctant loop, and its first match is its longest."""
    with suppress(_NoPattern, OutOfBudget, RecursionError, Unmatchable):
        if not automaton.has_probes:
            return _Paths(automaton).between(automaton.start, None, frozenset())[0]
    return None


def plain_pattern(automaton: Automaton) -> str | None:
    """In the author's form. None if an engine would then find another match."""
    with suppress(_NoPattern, OutOfBudget, RecursionError, Unmatchable):
        expression, rules = automaton.expression, automaton.rules
        written = _written(expression, rules, ())[0]
        is_plain = expression[0] == "first" or automaton.has_probes
        if is_plain or same_texts(automaton, Automaton(("first", expression), rules)):
            return written
    return None


def _has_loop_in_a_loop(automaton: Automaton) -> bool:
    def loops(expression: Expression) -> list[Expression]:
        return [part for part in parts_of(expression, automaton.rules) if part[0] == "loop" and part[3] is None]

    return any(loops(outer[1]) for outer in loops(automaton.expression))


def _written(expression: Expression, rules: Rules, path: tuple[str, ...]) -> _Written:
    kind = expression[0]
    if kind == "set":
        return character_set(expression[1]), _ATOM
    if kind == "anchor":
        return expression[1], _ATOM
    if kind == "minus" or (kind == "rule" and expression[1] in path):
        raise _NoPattern
    if kind == "rule":
        return _written(rules[expression[1]], rules, (*path, expression[1]))
    if kind in ("row", "any"):
        parts = [_written(part, rules, path) for part in expression[1:]]
        return _row(*parts) if kind == "row" else _either(parts)
    body = _written(expression[1], rules, path)
    if kind == "loop":
        _, _, least, most, is_lazy = expression
        count = _COUNTS.get((least, most)) or (f"{{{least}}}" if least == most else f"{{{least},{most or ''}}}")
        return _at_least(_ATOM, body) + count + "?" * is_lazy, _ROW
    return body if kind == "first" else (f"(?{_LOOKS.get((kind, *expression[2:]), '>')}{body[0]})", _ATOM)


def _at_least(level: int, written: _Written) -> str:
    if len(written[0]) > _LONGEST_PATTERN:
        raise _NoPattern
    return written[0] if written[1] >= level else f"(?:{written[0]})"


def _row(*parts: _Written) -> _Written:
    present = [part for part in parts if part[0]]
    return present[0] if len(present) == 1 else ("".join(_at_least(_ROW, part) for part in present), _ROW)


def _either(options: list[_Written]) -> _Written:
    if len(options) > 1 and not options[-1][0]:
        return _at_least(_ATOM, _either(options[:-1])) + "?", _ROW
    return options[0] if len(options) == 1 else ("|".join(text for text, _ in options) or "(?!)", _OPTIONS)


class _Paths:
    """A text has one path. Each state tries its loops first and stopping last, so the first match is the longest."""

    def __init__(self, automaton: Automaton) -> None:
        self.budget = Budget(_STEPS)
        self.edges: dict[State, dict[State, Ranges]] = {}
        pending = [automaton.start]
        while pending:
            if (state := pending.pop()) not in self.edges:
                own = self.edges[state] = {}
                for code, ranges in letters(frozenset(state.classes())):
                    self.budget.spend(_STEPS_FOR_AN_EDGE)
                    target = automaton.after(state, code)
                    if code <= sys.maxunicode and (target.threads or target.accepts):
                        own[target] = merged(own.get(target, ()) + ranges)
                pending += own
        self._merge_equal_states(automaton.start)

    def _merge_equal_states(self, start: State) -> None:
        """Moore's algorithm. The start stands for its group."""
        groups: dict[State, object] = {state: state.accepts for state in self.edges}
        while True:
            first: dict[object, State] = {}
            rows = {state: self._by_group(state, groups) for state in self.edges}
            finer = {
                state: first.setdefault((groups[state], frozenset(row.items())), state) for state, row in rows.items()
            }
            self.budget.spend(len(rows))
            if len(first) == len(set(groups.values())):
                self.edges = {state: self._by_group(state, finer) for state in first.values()}
                assert start in self.edges
                return
            groups = dict(finer)

    def _by_group(self, state: State, groups: dict[State, _Group]) -> dict[_Group, Ranges]:
        found: dict[_Group, Ranges] = {}
        for target, ranges in self.edges[state].items():
            found[groups[target]] = merged(found.get(groups[target], ()) + ranges)
        return found

    def between(self, state: State, goal: State | None, passed: frozenset[State]) -> _Written:
        """The paths to a goal, or with None to any accepting state, that avoid the states passed already."""
        loops, exits = (self._ways(state, target, passed | {state}) for target in (state, goal))
        exits += [("", _ROW)] * (goal is None and state.accepts)
        rounds = (_at_least(_ATOM, _either(loops)) + "*", _ROW) if loops else ("", _ROW)
        return _row(rounds, _either(exits))

    def _ways(self, state: State, goal: State | None, passed: frozenset[State]) -> list[_Written]:
        ways = []
        for target, ranges in self.edges[state].items():
            self.budget.build(len(ranges))
            step = (character_set(ranges), _ATOM)
            if target is goal:
                ways.append(step)
            elif target not in passed and self._leads(target, goal, passed):
                ways.append(_row(step, self.between(target, goal, passed)))
        return ways

    def _leads(self, state: State, goal: State | None, passed: frozenset[State]) -> bool:
        reached, seen = [state], {state, *passed}
        for one in reached:
            self.budget.spend()
            if goal in self.edges[one] or (goal is None and one.accepts):
                return True
            reached += [target for target in self.edges[one] if target not in seen]
            seen.update(self.edges[one])
        return False


def exactly(text: str) -> str:
    return "".join(f"\\{mark}" if mark in "\\.^$*+?{}[]()|" else _visible(ord(mark)) for mark in text)


def _visible(code: int) -> str:
    return chr(code) if 32 <= code < 127 else {9: r"\t", 10: r"\n", 13: r"\r"}.get(code, as_in_c(code))


@lru_cache(maxsize=1024)
def character_set(ranges: Ranges) -> str:
    ranges = tuple((low, min(high, sys.maxunicode)) for low, high in ranges if low <= sys.maxunicode)
    if ranges == ANY_CHARACTER or not ranges:
        return r"[\s\S]" if ranges else "(?!)"
    if len(ranges) == 1 and ranges[0][0] == ranges[0][1]:
        return exactly(chr(ranges[0][0]))
    return min(f"[{_members(ranges)}]", f"[^{_members(complement(ranges))}]", key=len)


def _members(ranges: Ranges) -> str:
    def one(code: int) -> str:
        return f"\\{chr(code)}" if chr(code) in "\\[]^-&|~" else _visible(code)

    named, left = "", ranges
    for letter in "wWds" if len(ranges) > _MANY_RANGES else "":
        own = shorthand_class(letter, False)
        if not without(own, ranges) and without(left, own) != left:
            named, left = f"{named}\\{letter}", without(left, own)
    return named + "".join(one(low) + ("-" * (high > low + 1) + one(high)) * (high > low) for low, high in left)
