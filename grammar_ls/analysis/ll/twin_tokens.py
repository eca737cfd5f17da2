"""Token rules that match the same text. Taking them for tokens must not hide that a parser cannot tell them apart."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations, islice
from typing import NamedTuple

from grammar_ls.analysis.sets.structure import Structure
from grammar_ls.grammar.reuse import History
from grammar_ls.grammar.token_rules import TokenRules
from grammar_ls.lexical.lexicon import Lexicon
from grammar_ls.lexical.searching import shared_text
from grammar_ls.runtime.automata import Automaton
from grammar_ls.runtime.expressions import Expression, Unmatchable
from grammar_ls.work.budget import Budget, OutOfBudget

#: For two terminals, a text that both match.
Twins = dict[tuple[int, int], str]

_STEPS_FOR_A_PAIR, _STEPS = 1500, 300_000
_MOST_ALTERNATIVES, _MOST_TOKENS = 20, 300


class TwinAlternatives(NamedTuple):
    """Inside a token, two alternatives that start with other rules and match the same text."""

    choice: int
    one: int
    other: int
    text: str


def twin_tokens(
    lexicon: Lexicon, tokens: TokenRules, structure: Structure, history: History
) -> tuple[Twins, list[TwinAlternatives]]:
    """Only among inferred tokens. Where the file declares tokens, its lexer ranks them."""
    grammar = lexicon.grammar
    used = {
        grammar.stand_ins[rule][1]: rule
        for rule in sorted(tokens.inferred, key=grammar.rank)
        if structure.parents[grammar.stand_ins[rule][0]]
    }
    rows = {
        symbol: grammar.productions[symbol]
        for rule in sorted(tokens.rules, key=grammar.rank)
        for symbol in (rule, *grammar.helpers_of[rule])
    }

    def find() -> tuple[Twins, list[TwinAlternatives]]:
        shared = _SharedTexts(lexicon, tokens)
        choices = (symbol for symbol in rows if grammar.owners[symbol] in tokens.inferred)
        return (
            {
                (a, b): text
                for a, b in combinations(islice(used, _MOST_TOKENS), 2)
                if (text := shared.of_rules(used[a], used[b]))
            },
            [
                TwinAlternatives(choice, a, b, text)
                for choice in choices
                for a, b in combinations(
                    [n for n, rhs in enumerate(rows[choice][:_MOST_ALTERNATIVES]) if rhs and grammar.is_rule(rhs[0])], 2
                )
                if (text := shared.of_alternatives(choice, a, b))
            ],
        )

    return history.kept("twin tokens", (grammar.numbering, list(used.items()), list(rows.items()), tokens), find)


class _SharedTexts:
    def __init__(self, lexicon: Lexicon, tokens: TokenRules) -> None:
        self.lexicon = lexicon
        self.characters = tokens.characters
        self._left = _STEPS
        self.of_rule = cache(
            lambda rule: lexicon.exact.automaton(lexicon.exact.rule((lexicon.document, lexicon.grammar.names[rule])))
        )

    def _automaton(self, expression: Expression) -> Automaton:
        return self.lexicon.exact.automaton(expression)

    def of_rules(self, one: int, other: int) -> str:
        """Two single characters count as the parts of a token, and a keyword wins over a name."""
        is_part = one in self.characters and other in self.characters
        text = "" if is_part else self._shortest(lambda: (self.of_rule(one), self.of_rule(other)))
        tokens = (self.lexicon.token(self.lexicon.grammar.stand_ins[rule][1]) for rule in (one, other))
        return text if text and len({token.rank for token in tokens}) == 1 else ""

    def of_alternatives(self, choice: int, *indexes: int) -> str:
        grammar, lexicon = self.lexicon.grammar, self.lexicon
        rows = [grammar.productions[choice][index] for index in indexes]
        if rows[0][0] == rows[1][0] or all(len(rhs) == 1 and rhs[0] in self.characters for rhs in rows):
            return ""
        nodes = [grammar.sources[choice][index].node for index in indexes]
        return self._shortest(lambda: [self._automaton(lexicon.exact.of(node, lexicon.document)) for node in nodes])

    def _shortest(self, pair: Callable[[], Sequence[Automaton]]) -> str:
        """A text that both match and that is not empty, if any is found."""
        budget = Budget(allowed := min(self._left, _STEPS_FOR_A_PAIR))
        try:
            one, other = pair()
            is_known = allowed > 0 and not one.has_probes and not other.has_probes
            return self.lexicon.shown((is_known and shared_text(one, other, budget)) or ())
        except (OutOfBudget, Unmatchable, RecursionError):
            return ""
        finally:
            self._left -= allowed - budget.left
