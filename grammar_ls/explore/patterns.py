"""A user's regular expression, matched by backtracking that never visits a place twice, so that none can hang."""

import re
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import lru_cache
from importlib import import_module
from typing import Any

from grammar_ls.syntax.characters import merged
from grammar_ls.syntax.tree import CharRanges
from grammar_ls.work.budget import Budget

# Python's own parser of patterns has no public name.
_parser = import_module("re._parser")
_compiler = import_module("re._compiler")

#: The ways in which grammars write one.
_WRITTEN = re.compile(
    r"""/(?P<slashed>.*)/(?P<flags>[a-z]*)|\?/(?P<tatsu>.*)/\?|["']regexp:(?P<prefixed>.*)["']"""
    r"""|(?:[rR?#]|(?i:re|regexp?)\()["'](?P<quoted>.*)["']\)?|(?P<any_case>\[.*\])i""",
    re.DOTALL,
)
_MOST_STEPS = 5000
_ONE_STEP = ("LITERAL", "NOT_LITERAL", "ANY", "IN", "AT")


class Unsupported(Exception):
    pass


def source_of(written: str) -> str | None:
    """The pattern in Python's spelling, if the text is one."""
    match = _WRITTEN.fullmatch(written)
    if match is None:
        return None
    flags = "".join(flag for flag in match["flags"] or "i" * bool(match["any_case"]) if flag in "imsx")
    body = next(text for name, text in match.groupdict().items() if text is not None and name != "flags")
    if leading := re.match(r"\(\?([imsx]+)\)", body):
        flags, body = flags + leading[1], body[leading.end() :]
    return f"(?{flags}:{body})" if flags else body


class Pattern:
    """Each step is a test and the step after it, or a list of steps to try in order. Step 0 accepts."""

    def __init__(self, items: Iterable[Any], state: Any, flags: int) -> None:
        self._state = state
        self._steps: list[tuple[Callable[[str, int, Budget], int | None] | None, list[int]]] = [(None, [])]
        self._start = self._sequence(items, flags, 0)

    def _add(self, test: Callable[[str, int, Budget], int | None] | None, *following: int) -> int:
        if len(self._steps) > _MOST_STEPS:
            raise Unsupported("it is too large")
        self._steps.append((test, list(following)))
        return len(self._steps) - 1

    def _sequence(self, items: Iterable[Any], flags: int, after: int) -> int:
        for item in reversed(list(items)):
            after = self._item(item, flags, after)
        return after

    def _item(self, item: Any, flags: int, after: int) -> int:
        kind, value = str(item[0]), item[1]
        if kind in _ONE_STEP:
            match = _compiler.compile(_parser.SubPattern(self._state, [item]), flags).match
            return self._add(lambda text, at, _: found.end() if (found := match(text, at)) else None, after)
        if kind == "BRANCH":
            return self._add(None, *(self._sequence(option, flags, after) for option in value[1]))
        if kind == "SUBPATTERN":
            return self._sequence(value[3], (flags | value[1]) & ~value[2], after)
        if kind in ("MAX_REPEAT", "MIN_REPEAT"):
            return self._repeat(value[0], value[1], value[2], kind == "MAX_REPEAT", flags, after)
        if kind in ("POSSESSIVE_REPEAT", "ATOMIC_GROUP"):
            inside = value if kind == "ATOMIC_GROUP" else [("MAX_REPEAT", value)]
            return self._add(Pattern(inside, self._state, flags).match, after)
        if kind in ("ASSERT", "ASSERT_NOT"):
            inner, back = Pattern(value[1], self._state, flags), value[1].getwidth()[0] * (value[0] < 0)

            def holds(text: str, at: int, budget: Budget) -> int | None:
                is_there = at >= back and inner.match(text, at - back, budget) is not None
                return at if is_there == (kind == "ASSERT") else None

            return self._add(holds, after)
        raise Unsupported("it refers back to a group")

    def _repeat(self, least: int, most: int, body: Any, is_greedy: bool, flags: int, after: int) -> int:
        order, start = 1 if is_greedy else -1, after
        if most == _parser.MAXREPEAT:
            start = self._add(None)
            self._steps[start][1].extend([self._sequence(body, flags, start), after][::order])
        else:
            for _ in range(most - least):
                start = self._add(None, *[self._sequence(body, flags, start), after][::order])
        for _ in range(least):
            start = self._add(None, self._sequence(body, flags, start))
        return start

    def match(self, text: str, start: int, budget: Budget) -> int | None:
        """Where the match ends that Python would find."""
        pending, seen = [(self._start, start)], set()
        while pending:
            step, at = place = pending.pop()
            if not step:
                return at
            if place not in seen:
                seen.add(place)
                budget.spend()
                test, following = self._steps[step]
                if (end := test(text, at, budget) if test else at) is not None:
                    pending += [(other, end) for other in reversed(following)]
        return None


@lru_cache(maxsize=1024)
def compiled(source: str) -> Pattern:
    items = parsed(source)
    try:
        return Pattern(items, items.state, items.state.flags)
    except (re.error, RecursionError) as error:
        raise Unsupported(str(error)) from None


def parsed(source: str) -> Any:
    """Python's own tree of a pattern."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return _parser.parse(source)
    except (re.error, OverflowError, RecursionError) as error:
        raise Unsupported(str(error)) from None


def as_characters(source: str) -> CharRanges:
    """If it is one class of single characters and ranges, these. Otherwise empty."""
    with suppress(Unsupported):
        match [(str(kind), value) for kind, value in parsed(source)]:
            case [("IN", members)] if all(str(kind) in ("LITERAL", "RANGE") for kind, _ in members):
                return merged(value if isinstance(value, tuple) else (value, value) for _, value in members)
    return ()


def always_reads(source: str) -> bool:
    """Whether it is a valid pattern that cannot match the empty string."""
    with suppress(Unsupported):
        return bool(parsed(source).getwidth()[0])
    return False
