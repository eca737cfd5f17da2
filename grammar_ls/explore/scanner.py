"""Cuts a user's text into the terminals of a grammar."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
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
    Repeat,
    Sequence,
)
from grammar_ls.work.budget import Budget

#: A token that the grammar does not spell out is taken to be what its name says.
_BY_NAME = (
    (re.compile(r"num|int|float|real|digits?$", re.IGNORECASE), re.compile(r"\d+(?:\.\d+)?")),
    (re.compile(r"^id$|ident|name", re.IGNORECASE), re.compile(r"[^\W\d]\w*")),
    (re.compile(r"str", re.IGNORECASE), re.compile(r'"(?:[^"\\]|\\.)*"|\'(?:[^\'\\]|\\.)*\'')),
)
_STEPS = 2_000_000


class Word(NamedTuple):
    start: int
    text: str
    #: Empty if it is none of the grammar's.
    terminals: frozenset[int]


def scan(snapshot: Snapshot, text: str, terminals: set[int]) -> Iterator[Word]:
    """A word that is a terminal's label is that terminal. Otherwise the longest match wins, and a keyword a tie."""
    table = snapshot.view.terminals
    matcher = Matcher(snapshot, text)
    position = 0
    while spaced := re.compile(r"\S+").search(text, position):
        start = spaced.start()
        ends = {terminal: matcher.longest(terminal, start) for terminal in terminals}
        named = {terminal for terminal in terminals if table[~terminal].label == spaced[0]}
        has_spaces = any(end > spaced.end() and table[~terminal].is_literal for terminal, end in ends.items())
        position = spaced.end() if named and not has_spaces else max(ends.values(), default=start)
        matching = {terminal for terminal, end in ends.items() if end == position > start}
        if named and position - start > 1 and not has_spaces:
            matching = named
        elif position - start > 1:
            matching = {terminal for terminal in matching if table[~terminal].is_literal} or matching
        if not (matching := matching | (named if not has_spaces else set())):
            position = spaced.end()
        yield Word(start, text[start:position], frozenset(matching))


class Matcher:
    """Matches rule trees against text, character by character."""

    def __init__(self, snapshot: Snapshot, text: str) -> None:
        self.snapshot = snapshot
        self.text = text
        self.builtins = snapshot.document.notation.dialect.declarations.builtins
        self.budget = Budget(_STEPS)
        self.known: dict[tuple[str, int], set[int]] = {}
        self.nodes: dict[int, Node] = {
            item: part
            for alternatives, sources in zip(snapshot.grammar.productions, snapshot.grammar.sources, strict=True)
            for rhs, source in zip(alternatives, sources, strict=False)
            for item, part in zip(rhs, source.parts, strict=True)
            if item < 0
        } | {terminal: snapshot.grammar.helpers[helper] for helper, terminal in snapshot.grammar.exceptions.items()}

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
            self.ends(node, start) if isinstance(node, Except) else self.rule(label, start) if node is None else set()
        )
        if not spelled and self.is_unspelled(label, node):
            guesses = (pattern.match(self.text, start) for name, pattern in _BY_NAME if name.search(label))
            spelled = {guess.end() for guess in guesses if guess}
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
        firsts = members(self.snapshot.prediction.first[rule])
        return not any(self.snapshot.view.terminals[~first][1:3] != ((), False) for first in firsts)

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
                for item in items:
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
