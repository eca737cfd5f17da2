"""Token rules that match the same text. Taking them for tokens must not hide that a parser cannot tell them apart."""

from collections import deque
from itertools import combinations, islice, product
from typing import NamedTuple

from grammar_ls.analysis.sets.structure import Structure
from grammar_ls.grammar.model import Grammar, Symbols
from grammar_ls.grammar.reuse import History
from grammar_ls.grammar.token_rules import TokenRules
from grammar_ls.syntax.characters import shared_character
from grammar_ls.syntax.tree import CharRanges
from grammar_ls.work.budget import Budget, OutOfBudget

#: For two terminals, a text that both match.
Twins = dict[tuple[int, int], str]
#: What is left to match: rules, terminals that cannot be looked into, and sets of characters.
_Rest = tuple[int | CharRanges, ...]

_STEPS_FOR_A_PAIR, _STEPS = 1500, 300_000
_LONGEST_REST = 12
_MOST_ALTERNATIVES, _MOST_TOKENS = 20, 300


class TwinAlternatives(NamedTuple):
    """Inside a token, two alternatives that start with other rules and match the same text."""

    choice: int
    one: int
    other: int
    text: str


def twin_tokens(
    grammar: Grammar, tokens: TokenRules, structure: Structure, history: History
) -> tuple[Twins, list[TwinAlternatives]]:
    """Only among inferred tokens. Where the file declares tokens, its lexer ranks them."""
    used = {
        grammar.stand_ins[rule][1]: rule
        for rule in sorted(tokens.inferred)
        if structure.parents[grammar.stand_ins[rule][0]]
    }
    rows = {
        symbol: grammar.productions[symbol]
        for rule in sorted(tokens.rules)
        for symbol in (rule, *grammar.helpers_of[rule])
    }

    def find() -> tuple[Twins, list[TwinAlternatives]]:
        search = SharedTexts(grammar, tokens).shortest

        def shared(*pair: Symbols) -> str:
            """Two single characters count as the parts of a token."""
            return "" if all(len(rhs) == 1 and rhs[0] in tokens.characters for rhs in pair) else search(*pair)

        choices = (symbol for symbol in rows if grammar.owners[symbol] in tokens.inferred)
        return (
            {
                (a, b): text
                for a, b in combinations(islice(used, _MOST_TOKENS), 2)
                if (text := shared((used[a],), (used[b],)))
            },
            [
                TwinAlternatives(choice, a, b, text)
                for choice in choices
                for a, b in combinations(
                    [n for n, rhs in enumerate(rows[choice][:_MOST_ALTERNATIVES]) if rhs and grammar.is_rule(rhs[0])], 2
                )
                if rows[choice][a][0] != rows[choice][b][0] and (text := shared(rows[choice][a], rows[choice][b]))
            ],
        )

    return history.kept("twin tokens", (grammar.numbering, used, rows, tokens), find)


class SharedTexts:
    def __init__(self, grammar: Grammar, tokens: TokenRules) -> None:
        self.grammar = grammar
        self.characters = tokens.characters
        self._left = _STEPS
        self._steps: dict[_Rest, list[_Rest]] = {}

    def shortest(self, one: Symbols, other: Symbols) -> str:
        """A text that both match and that is not empty, if any is found."""
        if self._left <= 0:
            return ""
        budget = Budget(allowed := min(self._left, _STEPS_FOR_A_PAIR))
        try:
            return self._search(self.spelled(one), self.spelled(other), budget)
        except OutOfBudget:
            return ""
        finally:
            self._left -= allowed - budget.left

    def _search(self, one: _Rest, other: _Rest, budget: Budget) -> str:
        pending: deque[tuple[_Rest, _Rest, str]] = deque([(one, other, "")])
        seen = set()
        while pending:
            first, second, text = pending.popleft()
            ways = self.steps(first), self.steps(second)
            budget.spend(1 + len(ways[0]) * len(ways[1]) // 4)
            for a, b in product(*ways):
                if not a and not b and text:
                    return text
                if a and b and (letter := self.shared_letter(a[0], b[0])) and (a[1:], b[1:]) not in seen:
                    seen.add((a[1:], b[1:]))
                    pending.append((a[1:], b[1:], text + letter))
        return ""

    def shared_letter(self, one: int | CharRanges, other: int | CharRanges) -> str:
        if isinstance(one, int) or isinstance(other, int):
            return f"‹{self.grammar.terminals[~one].label}›" if one == other and isinstance(one, int) else ""
        return shared_character(one, other)

    def steps(self, rest: _Rest) -> list[_Rest]:
        """The same, with rules written out until each way is empty or starts with a letter."""
        if rest not in self._steps:
            found, forms, seen = [], [rest], {rest}
            for form in forms:
                first = form[0] if form else -1
                if not isinstance(first, int) or first < 0:
                    found.append(form)
                elif (
                    first not in self.grammar.exceptions
                    and len(form) <= _LONGEST_REST
                    and len(seen) < _STEPS_FOR_A_PAIR
                ):
                    fresh = [new for body in self.bodies(first) if (new := body + form[1:]) not in seen]
                    seen.update(fresh)
                    forms += fresh
            self._steps[rest] = found
        return self._steps[rest]

    def bodies(self, symbol: int) -> list[_Rest]:
        if symbol in self.characters:
            return [(self.characters[symbol],)]
        return list(map(self.spelled, self.grammar.productions[symbol]))

    def spelled(self, rhs: Symbols) -> _Rest:
        return tuple(part for item in rhs for part in self.letters(item))

    def letters(self, item: int) -> _Rest:
        terminal = self.grammar.terminals[~item] if item < 0 else None
        if terminal and terminal.is_literal:
            return tuple(((ord(mark), ord(mark)),) for mark in terminal.label)
        return (terminal.ranges,) if terminal and terminal.ranges else (item,)
