"""A memoising parser for a PEG: the first alternative that matches counts, and lookaheads apply.

A rule's body is made of tuples.

("token", kind), ("rule", symbol), ("end",)
("row", *items), ("any", *options), ("loop", body, least, most, separator), ("ahead", body, is_wanted)
("taken", number, body)    notes that an alternative was taken
"""

import re
from collections.abc import Generator, Mapping, Sequence
from typing import Any, NamedTuple

from grammar_ls.runtime.automata import Spend
from grammar_ls.runtime.expressions import Expression
from grammar_ls.runtime.results import Accepted, Derivation, Engine, Rejected, TooHard
from grammar_ls.runtime.scanning import END_KIND, Reading

_MOST_CALLS_OPEN = 2_000_000

#: Where it ends, and a trail: the last thing that matched and the trail before that. None if it fails.
_Match = tuple[int, Any] | None
#: It yields what it needs matched, and is sent the result. So no input is too deep for Python's stack.
_Matching = Generator[Any, _Match, _Match]


class OrderedRules(NamedTuple):
    start: int
    bodies: Mapping[int, Expression]
    #: For each rule that recurses on the left, all rules of that recursion.
    recursions: Mapping[int, Sequence[int]]
    #: The rules that may stand between items, and the rules that turn this on or off inside them.
    gaps: Sequence[int]
    looseness: Mapping[int, bool]


def ordered_engine(rules: OrderedRules) -> Engine:
    return lambda reading, text, spend: _parse_in_order(rules, reading, text, spend)


def _parse_in_order(rules: OrderedRules, reading: Reading, text: str, spend: Spend) -> Accepted | Rejected:
    parser = _OrderedParser(rules, reading, text, spend)
    found = parser.run()
    if found and parser.terminal(("end",), *found):
        return Accepted(_flattened(found[1]))
    return Rejected(parser.furthest, frozenset(parser.expected))


class _OrderedParser:
    def __init__(self, rules: OrderedRules, reading: Reading, text: str, spend: Spend) -> None:
        self.rules = rules
        self.text = text
        self.spend = spend
        self.spaces = re.compile(reading.spaces).match
        self.automata = {kind: matcher.automaton for matcher in reading.matchers for kind in matcher.kinds}
        self.known: dict[tuple[int, int, bool], _Match] = {}
        #: The furthest place where a terminal failed, and what was wanted there.
        self.furthest = 0
        self.expected: set[int] = set()
        self.in_lookahead = 0

    def run(self) -> _Match:
        calls = [self.rule(self.rules.start, 0, None, True)]
        result: _Match = None
        while calls:
            try:
                body, at, trail, is_loose = calls[-1].send(result)
            except StopIteration as stop:
                calls.pop()
                result = stop.value
                continue
            result = None
            if body[0] in ("token", "end"):
                result = self.terminal(body, at, trail)
            elif body[0] == "rule":
                self.spend(4)
                calls.append(self.rule(body[1], at, trail, is_loose))
            else:
                calls.append(self.compound(body, at, trail, is_loose))
            if len(calls) > _MOST_CALLS_OPEN:
                raise TooHard("the input is nested too deeply")
        return result

    def rule(self, symbol: int, at: int, trail: Any, is_loose: bool) -> _Matching:
        """A left-recursive rule grows from its base case until it stops."""
        is_loose = self.rules.looseness.get(symbol, is_loose)
        key, known = (symbol, at, is_loose), self.known
        if key not in known:
            group = self.rules.recursions.get(symbol, ())
            fresh = [other for one in group if one != symbol and (other := (one, at, is_loose)) not in known]
            best = known[key] = None
            while (found := (yield self.rules.bodies[symbol], at, None, is_loose)) and not (
                best and found[0] <= best[0]
            ):
                best = known[key] = found
                if not group:
                    break
                for other in fresh:
                    known.pop(other, None)
        if whole := known[key]:
            return whole[0], ((symbol, whole[1]), trail)
        if at == self.furthest and self.expected and not self.in_lookahead:
            self.expected.add(symbol)
        return None

    def compound(self, body: Expression, at: int, trail: Any, is_loose: bool) -> _Matching:
        kind, has_gaps = body[0], is_loose and bool(self.rules.gaps)
        if kind == "any":
            for option in body[1:]:
                if found := (yield option, at, trail, is_loose):
                    return found
            return None
        if kind == "taken":
            return (yield body[2], at, ((body[1],), trail), is_loose)
        if kind == "ahead":
            self.in_lookahead += 1
            is_there = (yield body[1], at, None, is_loose) is not None
            self.in_lookahead -= 1
            return (at, trail) if is_there == body[2] else self.fail(at)
        if kind == "loop":
            return (yield from self.rounds(body, at, trail, is_loose))
        for index, item in enumerate(body[1:]):
            start = (yield from self.after_gap(at)) if has_gaps and index else at
            if not (found := (yield item, start, trail, is_loose)):
                return None
            at, trail = found
        return at, trail

    def rounds(self, whole: Expression, at: int, trail: Any, is_loose: bool) -> _Matching:
        _, body, least, most, separator = whole
        done = 0
        while done != most:
            self.spend(1)
            start: _Match = ((yield from self.after_gap(at)) if is_loose and done and self.rules.gaps else at, trail)
            if start and separator and done:
                start = yield separator, *start, is_loose
            found = start and (yield body, *start, is_loose)
            if not found:
                break
            if found[0] == at:
                return found
            (at, trail), done = found, done + 1
        return (at, trail) if done >= least else None

    def after_gap(self, at: int) -> Generator[Any, _Match, int]:
        self.in_lookahead += 1
        before = -1
        while at > before:
            before = at
            for symbol in self.rules.gaps:
                at = ((yield ("rule", symbol), at, None, False) or (at,))[0]
        self.in_lookahead -= 1
        return at

    def terminal(self, body: Expression, at: int, trail: Any) -> _Match:
        at = self.spaces(self.text, at).end()  # type: ignore[union-attr]
        if body[0] == "end":
            return (at, trail) if at == len(self.text) else self.fail(at, END_KIND)
        end = self.automata[body[1]].longest(self.text, at, self.spend)
        if end < 0:
            return self.fail(at, body[1])
        return end, ((body[1], at, end), trail) if end > at else trail

    def fail(self, at: int, *kinds: int) -> _Match:
        if at > self.furthest and not self.in_lookahead:
            self.furthest, self.expected = at, set()
        if at == self.furthest and not self.in_lookahead:
            self.expected.update(kinds)
        return None


def _flattened(trail: Any) -> Derivation:
    """An alternative that was taken is a production with no children, whose symbol is its number."""
    steps: list[int] = []
    places: list[int] = []
    numbers: dict[tuple[int, int], int] = {}
    pending = [trail[0]]
    while pending:
        part = pending.pop()
        if isinstance(part, int):
            steps.append(part)
        elif len(part) == 3:
            steps.append(part[0])
            places += part[1:]
        else:
            children, link = [], part[1] if len(part) == 2 else None
            while link:
                children.append(link[0])
                link = link[1]
            pending += [numbers.setdefault((part[0], len(children)), len(numbers)), *children]
    return Derivation(steps, places, list(numbers))
