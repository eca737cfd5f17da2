"""A sentence of terminals as text that the grammar would read."""

import random
from itertools import pairwise, zip_longest
from typing import Any

from grammar_ls.analysis.sentences.shortest import Shortest
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.explore.lexicon import END_NAMES, example_for, guesses, spaces_read
from grammar_ls.explore.patterns import Pattern, Unsupported, compiled, parsed, source_of
from grammar_ls.explore.scanner import Matcher, scan
from grammar_ls.grammar.model import Symbols
from grammar_ls.syntax.characters import character
from grammar_ls.syntax.tree import CharRanges
from grammar_ls.work.budget import Budget, OutOfBudget

_TRIES = 40
#: The characters that stand for a class, most readable first.
_LIKELY = "xyzabc123XYZABC_0456789defghijklmnopqrstuvwDEFGHIJKLMNOPQRSTUVW-+*/.,:;!?=<>()[]{}#$%&@^`|~'\"\\ \t\n\r"


class Speller:
    def __init__(self, snapshot: Snapshot, rng: random.Random) -> None:
        self.snapshot = snapshot
        self.rng = rng
        self.table = snapshot.view.terminals
        self.shortest = Shortest(snapshot.grammar.productions)
        grammar = snapshot.grammar
        self.spelled_by = {terminal: rule for rule, (_, terminal) in grammar.stand_ins.items()}
        self.spelled_by |= {terminal: helper for helper, terminal in grammar.exceptions.items()}
        syntax = (
            rows
            for rows, is_syntax in zip(snapshot.view.productions, snapshot.view.is_syntax, strict=True)
            if is_syntax
        )
        self.rivals = {item for rows in syntax for rhs in rows for item in rhs if item < 0} | self.spelled_by.keys()
        self._known: dict[int, str] = {}

    def text(self, sentence: Symbols) -> str:
        """Tokens are spaced, unless the grammar spells out its own spaces."""
        notation = self.snapshot.document.notation
        is_spaced = notation.has_lexer and not (self.snapshot.has_ordered_choice and notation.strings_match == "text")
        is_spaced &= " " not in self.snapshot.derived(spaces_read)
        words = list(filter(None, map(self._word, sentence)))
        gaps = (" " * (is_spaced and not (one.isspace() or other.isspace())) for one, other in pairwise(words))
        return "".join(word + gap for word, gap in zip_longest(words, gaps, fillvalue=""))

    def _word(self, terminal: int) -> str:
        """One that is read back as this terminal, and not as a keyword, if some tries find one."""
        if terminal not in self._known:
            words = (self._spelled(terminal, daring=attempt) for attempt in range(_TRIES))
            is_plain = self.table[~terminal].is_literal
            right = (word for word in words if is_plain or self._reads_as(word, terminal))
            self._known[terminal] = next(right, None) or self._spelled(terminal, 0)
        return self._known[terminal]

    def _reads_as(self, word: str, terminal: int) -> bool:
        if not self.snapshot.document.notation.has_lexer:
            return Matcher(self.snapshot, word).longest(terminal, 0) == len(word)
        found = list(scan(self.snapshot, word, self.rivals, self.snapshot.derived(spaces_read)))
        return len(found) == 1 and terminal in found[0].terminals

    def _spelled(self, terminal: int, daring: int) -> str:
        """The more daring, the more often a choice is random rather than the shortest."""
        parts, pending = [], [self.spelled_by.get(terminal, terminal)]
        productions, lengths = self.shortest.productions, self.shortest.lengths
        if pending[0] >= 0 and lengths[pending[0]] > _TRIES * _TRIES:
            return self.table[~terminal].label
        while pending:
            symbol = pending.pop()
            if symbol < 0:
                parts.append(self._leaf(symbol, daring))
                continue
            options = [rhs for rhs in productions[symbol] if self.shortest.length(rhs) < _TRIES * _TRIES + 1]
            daring -= 1
            pending += reversed(
                self.rng.choice(options) if daring >= 0 else productions[symbol][self.shortest.best[symbol]]
            )
        return "".join(parts)

    def _leaf(self, terminal: int, daring: int) -> str:
        label, ranges, is_literal, _ = self.table[~terminal]
        if is_literal:
            return label
        if ranges:
            return self._one_of([mark for mark in _LIKELY if _holds(ranges, mark)] or [character(ranges[0][0])], daring)
        source = source_of(label) or next(iter(guesses(self.snapshot, label)), None)
        if label in END_NAMES or source is None:
            return "" if label in END_NAMES else example_for(label)
        try:
            compiled(source)
            return self._matching(parsed(source), daring)
        except (Unsupported, OutOfBudget):
            return label

    def _one_of(self, marks: list[str], daring: int) -> str:
        return self.rng.choice(marks) if daring > 0 else marks[0]

    def _matching(self, items: Any, daring: int) -> str:
        """A text for a parsed pattern. Lookarounds are left to the test that follows."""
        parts = []
        for item in items:
            kind, value = str(item[0]), item[1]
            if kind == "LITERAL":
                parts.append(character(value))
            elif kind in ("NOT_LITERAL", "ANY", "IN"):
                one, budget = Pattern([item], items.state, items.state.flags), Budget(len(_LIKELY) * 2)
                parts.append(self._one_of([mark for mark in _LIKELY if one.match(mark, 0, budget)] or ["é"], daring))
            elif kind == "BRANCH":
                parts.append(self._matching(self.rng.choice(value[1]) if daring > 0 else value[1][0], daring))
            elif kind.endswith("_REPEAT"):
                rounds = min(value[0] + (self.rng.randint(0, 2) if daring > 0 else 0), value[1])
                parts += [self._matching(value[2], daring) for _ in range(rounds)]
            elif kind in ("SUBPATTERN", "ATOMIC_GROUP"):
                parts.append(self._matching(value[3] if kind == "SUBPATTERN" else value, daring))
        return "".join(parts)


def _holds(ranges: CharRanges, mark: str) -> bool:
    return any(low <= ord(mark) <= high for low, high in ranges)
