"""A grammar that is ready to run: its readings, and the parsers for it."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from grammar_ls.runtime.automata import Spend, for_free
from grammar_ls.runtime.expressions import Unmatchable
from grammar_ls.runtime.results import Accepted, Engine, Rejected, TooHard
from grammar_ls.runtime.scanning import END_KIND, Reading, Scan
from grammar_ls.runtime.trees import Node, Token, build_tree, line_and_column, offsets_in

END = "the end of the input"

_FEWEST_IN_A_PHRASE, _MOST_LISTED, _WIDEST_EXCERPT = 4, 12, 60


class ParseError(Exception):
    """`line` and `column` count from 1. `expected` is the kinds of token that could have come there."""

    def __init__(self, text: str, offset: int, problem: str, expected: list[str]) -> None:
        self.offset = offset
        self.line, self.column = line_and_column(offsets_in(text)(offset))
        self.expected = expected
        before = text[max(offset - _WIDEST_EXCERPT, offset - self.column + 1) : offset]
        after = re.split("[\r\n]", text[offset : offset + _WIDEST_EXCERPT])[0]
        line = "".join(mark if mark.isprintable() else " " for mark in before + after)
        super().__init__(f"line {self.line}, column {self.column}: {problem}\n  {line}\n  {' ' * len(before)}^")

    def __reduce__(self) -> tuple[Any, ...]:
        return Exception.__new__, (type(self), *self.args), self.__dict__


class Language(NamedTuple):
    #: A text is accepted if any of these gives a sentence.
    readings: Sequence[Reading]
    engines: Sequence[Engine]
    #: Of the terminals, and of the rules. Any other symbol is a group or a loop, and makes no node.
    labels: Mapping[int, str]
    names: Mapping[int, str]
    #: The terminals whose label is their text.
    strings: frozenset[int]
    #: Rules with the bit sets of their first terminals. Of two with the same, the outer one comes first.
    phrases: Mapping[int, int]

    def run(self, text: str, spend: Spend = for_free) -> tuple[Reading, Accepted | Rejected]:
        """The first reading that is accepted, or else the one that gets furthest."""
        failures: list[tuple[Reading, Rejected]] = []
        for reading in self.readings:
            result = next(filter(None, (engine(reading, text, spend) for engine in self.engines)), None)
            if result is None:
                raise TooHard("the grammar leaves more ways open than the parser can follow")
            if isinstance(result, Accepted):
                return reading, result
            failures.append((reading, result))
        return max(failures, key=lambda failure: failure[1].offset)

    def parse(self, text: str, compact: bool = False, spend: Spend = for_free) -> Node | Token:
        try:
            reading, result = self.run(text, spend)
        except (TooHard, Unmatchable) as limit:
            raise ParseError(text, 0, str(limit), []) from None
        if isinstance(result, Rejected):
            wanted = self.in_words(result.expected, repr)
            found = self.word_at(reading, text, result.offset)
            problem = f"expected {wanted}, but found " if wanted else "unexpected "
            expected = sorted({self.label(kind) for kind in result.expected if kind < 0})
            raise ParseError(text, result.offset, problem + (repr(found[:_WIDEST_EXCERPT]) if found else END), expected)
        labels, offset, new = self.labels, offsets_in(text), tuple.__new__
        [tree] = build_tree(
            result.derivation,
            self.names,
            lambda kind, start, end: new(Token, (labels[kind], text[start:end], offset(start))),
            lambda name, children: new(Node, (name, children)),
            compact,
        )
        whole: Node | Token = tree
        return whole

    def label(self, kind: int) -> str:
        return END if kind == END_KIND else self.labels[kind]

    def word_at(self, reading: Reading, text: str, offset: int) -> str:
        """The best token there, or else the text up to a space."""
        start, tiers = Scan(reading, text, for_free).choices(offset) if reading.manner != "ahead" else (-1, [])
        if start == offset and tiers and tiers[0]:
            return text[offset : max(lexeme[2] for lexeme in tiers[0])]
        pattern = r"(?s:.)" if reading.manner == "literal" else r"\w+|(?s:.)" if start < 0 else r"\S+|(?s:.)"
        return "".join(re.compile(pattern).findall(text, offset, offset + 200)[:1])

    def in_words(self, expected: frozenset[int], quoted: Callable[[str], str], quotes_all: bool = False) -> str:
        """A rule's name stands for its first terminals, where they are many."""
        left, words = sum(1 << ~kind for kind in expected if kind < 0), []
        whole = left
        for symbol, first in sorted(self.phrases.items(), key=lambda phrase: -phrase[1].bit_count()):
            if symbol in expected and not first & ~whole and (first & left).bit_count() >= _FEWEST_IN_A_PHRASE:
                left &= ~first
                name = self.names[symbol]
                is_a_noun = re.fullmatch(r"[A-Za-z][a-z]{2,}(?:[-_ ][a-z]+)*(?<![^s]s)", name)
                article = "an" if re.match("(?i)[aeio]|u(?!n[ai]|s)", name) else "a"
                words.append(f"{article} {name}" if is_a_noun else quoted(name))
        kinds = sorted((kind for kind in expected if kind < END_KIND and left >> ~kind & 1), key=self.label)
        words += dict.fromkeys(
            quoted(self.labels[kind]) if quotes_all or kind in self.strings else self.labels[kind] for kind in kinds
        )
        words += [END] * (END_KIND in expected)
        if len(words) > _MOST_LISTED + 1:
            words[_MOST_LISTED:] = [f"{len(words) - _MOST_LISTED} more"]
        return " or ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
