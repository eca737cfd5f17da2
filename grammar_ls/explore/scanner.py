"""Cuts a user's text into the terminals of a grammar."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.explore.lexicon import guesses, skipped
from grammar_ls.explore.patterns import compiled, source_of
from grammar_ls.grammar.model import members
from grammar_ls.syntax.tree import (
    CharRanges,
    CharSet,
    Choice,
    Empty,
    Except,
    Literal,
    Lookahead,
    Name,
    Node,
    Opaque,
    Repeat,
    Sequence,
    walk,
)
from grammar_ls.work.budget import Budget

_STEPS, _STEPS_FOR_A_CHARACTER = 2_000_000, 200
_LONGEST_LABEL = 200
_NO_SPACE = re.compile(r"\S+")


class Word(NamedTuple):
    start: int
    text: str
    #: Empty if it is none of the grammar's.
    terminals: frozenset[int]


def scan(snapshot: Snapshot, text: str, terminals: set[int], kept: str = "") -> Iterator[Word]:
    """A word that is a terminal's label is that terminal. Otherwise the longest match wins, and a keyword a tie.

    `kept` is white space that is not skipped where a terminal starts with it.
    """
    table = snapshot.view.terminals
    matcher = Matcher(snapshot, text)
    by_label: dict[str, set[int]] = {}
    for terminal in terminals:
        by_label.setdefault(table[~terminal].label, set()).add(terminal)
    position = 0
    while (start := matcher.after_skipped(position, terminals, kept)) < len(text):
        spaced = _NO_SPACE.match(text, start, start + _LONGEST_LABEL)
        word_end = spaced.end() if spaced else start + 1
        ends = {terminal: matcher.longest(terminal, start) for terminal in matcher.candidates(terminals, start)}
        named = by_label.get(text[start:word_end], set())
        has_spaces = any(end > word_end and table[~terminal].is_literal for terminal, end in ends.items())
        position = word_end if named and not has_spaces else max(ends.values(), default=start)
        matching = {terminal for terminal, end in ends.items() if end == position > start}
        if named and position - start > 1 and not has_spaces:
            matching = named
        elif position - start > 1:
            matching = {terminal for terminal in matching if table[~terminal].is_literal} or matching
        if not (matching := matching | (named if not has_spaces else set())):
            position = word_end
        matcher.known.clear()
        yield Word(start, text[start:position], frozenset(matching))


class Matcher:
    """Matches rule trees against text, character by character."""

    def __init__(self, snapshot: Snapshot, text: str) -> None:
        self.snapshot = snapshot
        self.text = text
        self.builtins = snapshot.document.notation.dialect.declarations.builtins
        self.budget = Budget(_STEPS + _STEPS_FOR_A_CHARACTER * len(text))
        self.skipped, self.says_what_is_skipped = snapshot.derived(skipped)
        self._candidates: dict[str, list[int]] = {}
        self.guesses = cache(lambda name: list(map(compiled, guesses(snapshot, name))))
        self.known: dict[tuple[str, int], set[int]] = {}
        self.lazy_loops = snapshot.derived(_lazy_loops)
        self.nodes = snapshot.derived(_terminal_nodes)

    def after_skipped(self, position: int, terminals: set[int], kept: str = "") -> int:
        """White space is skipped too, unless a token starts with it. Then the grammar's own word counts."""
        while True:
            start = position
            for node in self.skipped:
                position = max({position} | self.ends(node, position) | self.guessed(node, position))
            if start == position and self.text[position : position + 1].isspace():
                may_be_read = self.says_what_is_skipped or self.text[position] in kept
                takers = self.candidates(terminals, position) if may_be_read else ()
                if not any(self.longest(terminal, position) > position for terminal in takers):
                    position += 1
            if start == position:
                return position

    def guessed(self, node: Node, start: int) -> set[int]:
        is_undefined = isinstance(node, Name) and self.snapshot.document.resolve(node) is None
        return self.like_its_name(node.name, start) if is_undefined and isinstance(node, Name) else set()

    def like_its_name(self, name: str, start: int) -> set[int]:
        return {end for guess in self.guesses(name) if (end := guess.match(self.text, start, self.budget)) is not None}

    def candidates(self, terminals: set[int], start: int) -> list[int]:
        """Leaves out the strings and classes that cannot start with this character. The terminals must not vary."""
        mark, table = self.text[start], self.snapshot.view.terminals
        if mark not in self._candidates:
            self._candidates[mark] = [
                terminal
                for terminal in terminals
                if table[~terminal].label[:1].lower() == mark.lower()
                or (
                    self.one_of(table[~terminal].ranges, start)
                    if table[~terminal].ranges
                    else not table[~terminal].is_literal
                )
            ]
        return self._candidates[mark]

    def longest(self, terminal: int, start: int) -> int:
        """Where the terminal's longest match ends. `start` if it has none."""
        label, ranges, is_literal, _ = self.snapshot.view.terminals[~terminal]
        ends = {start + len(label)} if self.text.startswith(label, start) else set()
        if ranges:
            return max({start} | ends | self.one_of(ranges, start))
        node = self.nodes.get(terminal)
        if is_literal:
            return max({start} | (self.ends(node, start) if isinstance(node, Literal) else ends))
        spelled = (
            self.ends(node, start)
            if isinstance(node, Except | Opaque)
            else self.rule(label, start)
            if node is None
            else set()
        )
        if not spelled and self.is_unspelled(label, node):
            spelled = self.like_its_name(label, start)
        return max({start} | ends | spelled)

    def starts(self, terminal: int, start: int) -> bool:
        """Whether a string matches here, or another terminal matches one character."""
        label, ranges, is_literal, _ = self.snapshot.view.terminals[~terminal]
        if ranges:
            return bool(self.one_of(ranges, start))
        return self.longest(terminal, start) - start == (len(label) if is_literal else 1)

    def is_unspelled(self, label: str, node: Node | None) -> bool:
        if node is not None:
            return isinstance(node, Name)
        rule = self.snapshot.references.numbers[label]
        firsts = (self.snapshot.view.terminals[~first] for first in members(self.snapshot.prediction.first[rule]))
        return not any(first.ranges or first.is_literal or source_of(first.label) for first in firsts)

    def one_of(self, ranges: CharRanges, start: int) -> set[int]:
        code = ord(self.text[start]) if start < len(self.text) else -1
        return {start + 1} if any(low <= code <= high for low, high in ranges) else set()

    def rule(self, name: str, start: int) -> set[int]:
        """A left-recursive rule grows from its base case until it stops."""
        if (name, start) not in self.known:
            found = self.known[name, start] = set()
            bodies = [definition.rule.body for definition in self.snapshot.document.rules[name]]
            recurses = self.snapshot.references.numbers[name] in self.snapshot.left_recursion.component_of
            while fresh := {end for body in bodies for end in self.ends(body, start)} - found:
                found |= fresh
                if not recurses:
                    break
        return self.known[name, start]

    def ends(self, node: Node, start: int) -> set[int]:
        self.budget.spend()
        match node:
            case Name() if (name := self.snapshot.document.resolve(node)) is not None:
                found = self.rule(name, start)
                self.budget.build(len(found))
                return found
            case Name(name=name) if builtin := self.builtins.get(name.upper()):
                return self.ends(builtin, start)
            case Name(name=name) if name in self.snapshot.document.notation.dialect.declarations.library:
                return self.like_its_name(name, start)
            case Opaque(text=text) if (source := source_of(text)) is not None:
                end = compiled(source).match(self.text, start, self.budget)
                return set() if end is None else {end}
            case Literal(text=text, any_case=True):
                written = self.text[start : start + len(text)]
                return (
                    {start + len(text)}
                    if written.encode(errors="replace").lower() == text.encode(errors="replace").lower()
                    else set()
                )
            case Name(name=text) | Literal(text=text):
                return {start + len(text)} if self.text.startswith(text, start) else set()
            case CharSet(ranges=ranges):
                return self.one_of(ranges, start)
            case Choice(alternatives=alternatives):
                return {end for alternative in alternatives for end in self.ends(alternative, start)}
            case Sequence(items=items):
                reached = {start}
                for index, item in enumerate(items):
                    if item in self.lazy_loops and items[index + 1 :]:
                        return {end for position in reached for end in self.first_end(items[index:], position)}
                    reached = {end for position in reached for end in self.ends(item, position)}
                return reached
            case Repeat():
                return self.repeated(node, start)
            case Except(base=base, excluded=excluded):
                return (self.ends(base, start) if base else {min(start + 1, len(self.text))}) - self.ends(
                    excluded, start
                )
            case Lookahead(body=body, positive=positive):
                return {start} if bool(self.ends(body, start)) == positive else set()
        return {start} if isinstance(node, Empty) else set()

    def first_end(self, items: tuple[Node, ...], start: int) -> set[int]:
        """For items that start with a loop such as `.*?`, which stops as soon as the others match."""
        loop, *others = items
        assert isinstance(loop, Repeat)
        reached, rest = set(self.ends(loop.body, start)) if loop.least else {start}, Sequence(0, 0, tuple(others))
        while reached:
            reached.remove(position := min(reached))
            if found := self.ends(rest, position):
                return found
            reached |= self.ends(loop.body, position) - {position}
        return set()

    def repeated(self, node: Repeat, start: int) -> set[int]:
        found: set[int] = set()
        reached, rounds = {start}, 0
        while reached:
            if rounds >= node.least:
                reached -= found
                found |= reached
            if rounds == node.most:
                break
            reached = {end for position in reached for end in self.ends(node.body, position)}
            rounds += 1
        return found


def _lazy_loops(snapshot: Snapshot) -> set[Node]:
    return {
        node
        for one in snapshot.document.definitions
        for node in walk(one.rule.body)
        if isinstance(node, Repeat) and snapshot.document.source(one.span(node)).endswith(("*?", "+?"))
    }


def _terminal_nodes(snapshot: Snapshot) -> dict[int, Node]:
    grammar = snapshot.grammar
    return {
        item: part
        for alternatives, sources in zip(grammar.productions, grammar.sources, strict=True)
        for rhs, source in zip(alternatives, sources, strict=False)
        for item, part in zip(rhs, source.parts, strict=True)
        if item < 0
    } | {terminal: grammar.helpers[helper] for helper, terminal in grammar.exceptions.items()}
