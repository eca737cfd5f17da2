"""One token: what it matches, and what the scanner does with it."""

import re
import sys
from dataclasses import dataclass, field

from grammar_ls.lexical.lexing import TokenTraits
from grammar_ls.lexical.translation import Translator
from grammar_ls.runtime.automata import Automaton
from grammar_ls.runtime.expressions import Expression, Rules, parts_of
from grammar_ls.runtime.scanning import PATTERN_RANK, Matcher
from grammar_ls.work.lazy_property import lazy_property

_LONGEST_STRING, _MOST_UNKNOWNS = 200, 5


@dataclass(eq=False)
class LexicalToken:
    label: str
    expression: Expression
    translator: Translator
    #: The terminals that the parser can take it for. With none, it is skipped.
    kinds: tuple[int, ...]
    #: Its rule in this file, if it has one.
    rule: int | None = None
    rank: int = PATTERN_RANK
    traits: TokenTraits = field(default_factory=TokenTraits)
    #: The regular expression that it was written or guessed as.
    source: str = ""
    is_guessed: bool = False
    #: Whether its label is its text.
    is_literal: bool = False
    #: The ranks of the patterns against which it wins an equal text, though its own is worse.
    outranks: frozenset[int] = frozenset()

    @lazy_property
    def automaton(self) -> Automaton:
        return self.translator.automaton(self.expression)

    @property
    def matcher(self) -> Matcher:
        mode, commands, has_one_end = self.traits.mode, self.traits.commands, self.expression[0] == "first"
        return Matcher(self.automaton, self.kinds, self.rank, mode, commands, has_one_end, self.outranks)

    @lazy_property
    def unknowns(self) -> list[tuple[str, str]]:
        """The parts whose text is not known, each with the reason."""
        sets = (part[1] for part in parts_of(self.expression, self.translator) if part[0] == "set" and part[1])
        codes = {high for ranges in sets for _, high in ranges[-_MOST_UNKNOWNS:] if high > sys.maxunicode}
        return sorted(self.translator.unknowns.get(code, ("a class", "is beyond Unicode")) for code in codes)

    @property
    def is_exact(self) -> bool:
        """Whether its automaton says all that it matches."""
        return not (self.is_guessed or self.unknowns or self.traits.has_code or self.automaton.has_probes)

    @lazy_property
    def string(self) -> str | None:
        """Its one text, if it has no other but in another case."""
        return _only_text(self.expression, self.translator)

    @lazy_property
    def spellings(self) -> set[str]:
        """Of a string: those that it may have, in one case."""
        text = self.string or ""
        return {text, text.upper(), text.lower()}

    def takes(self, text: str) -> bool:
        return self.automaton.longest(text, 0) == len(text)

    @lazy_property
    def is_keyword(self) -> bool:
        """A word, or a choice of words, such as `true` or `false`."""
        if self.string is not None:
            return re.search(r"[^\W\d]", self.string) is not None
        parts = list(parts_of(self.expression, self.translator))
        marks = [_letter(part[1]) for part in parts if part[0] == "set"]
        has_words = any(part[0] == "row" for part in parts) and any(mark and mark.isalpha() for mark in marks)
        return has_words and None not in marks and not any(part[0] == "loop" and part[3] is None for part in parts)


def _letter(ranges: tuple[tuple[int, int], ...]) -> str | None:
    if not 0 < len(ranges) <= 2 or any(low != high or high > sys.maxunicode for low, high in ranges):
        return None
    first, last = chr(ranges[0][0]), chr(ranges[-1][0])
    return last if first.lower() == last.lower() else None


def _only_text(expression: Expression, rules: Rules) -> str | None:
    marks, pending = list[str](), [expression]
    for _ in range(4 * _LONGEST_STRING):
        if not pending:
            return "".join(marks) or None
        kind, *inside = pending.pop()
        if kind == "set" and (mark := _letter(inside[0])):
            marks.append(mark)
        elif kind in ("row", "first", "rule"):
            pending += [rules[inside[0]]] if kind == "rule" else inside[::-1]
        else:
            return None
    return None
