"""The grammar as an LR parser generator would take it.

The usual lowering suits a top-down parser, and would give an LR parser conflicts that the author never wrote.
So options and groups are written out, and repetitions recurse on the left.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from math import prod

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import Productions, Symbols
from grammar_ls.syntax.tree import Marker
from grammar_ls.work.pausing import pause_point

_MOST_COPIES = 64


@dataclass
class LrGrammar:
    """Symbols keep the numbers of the parser's view. The last is a new root."""

    productions: Productions
    #: For each production, the production of the view that it comes from.
    sources: list[list[tuple[int, int]]]

    @property
    def root(self) -> int:
        return len(self.productions) - 1


def lr_grammar(snapshot: Snapshot) -> LrGrammar:
    view, grammar = snapshot.view, snapshot.grammar
    result = LrGrammar([[] for _ in view.productions], [[] for _ in view.productions])
    #: What to write in place of each helper.
    forms: dict[int, list[Symbols]] = {}
    loops: dict[tuple[Symbols, ...], int] = {}

    def expanded(rhs: Symbols) -> list[Symbols]:
        choices = [forms_of(item) for item in rhs]
        while prod(map(len, choices)) > _MOST_COPIES:
            widest = max(range(len(rhs)), key=lambda index: len(choices[index]))
            choices[widest] = [(as_symbol(rhs[widest]),)]
        return [sum(parts, ()) for parts in product(*choices)]

    def bodies(symbol: int) -> list[tuple[int, Symbols]]:
        pause_point()
        return [
            (index, body)
            for index, rhs in enumerate(view.productions[symbol])
            if snapshot.terminates(rhs)
            for body in distinct(expanded(rhs[:-1] if is_loop(symbol) else rhs))
        ]

    def distinct(bodies: list[Symbols]) -> Iterable[Symbols]:
        """Where classes are spelled out, a body that comes twice shows that two of them overlap."""
        return bodies if snapshot.alphabet else dict.fromkeys(bodies)

    def is_loop(symbol: int) -> bool:
        return symbol in grammar.helpers and view.productions[symbol][0][-1:] == (symbol,)

    def define(symbol: int, source: int, alternatives: list[tuple[int, Symbols]]) -> int:
        result.productions[symbol] = [body for _, body in alternatives]
        result.sources[symbol] = [(source, index) for index, _ in alternatives]
        return symbol

    def as_symbol(helper: int) -> int:
        result.productions.append([])
        result.sources.append([])
        return define(len(result.productions) - 1, helper, [(0, form) for form in forms[helper]])

    def forms_of(item: int) -> list[Symbols]:
        if item < len(grammar.names):
            return [(item,)]
        if item not in forms:
            alternatives = bodies(item)
            forms[item] = [body for _, body in alternatives]
            if type(grammar.helpers.get(item)) is Marker:
                forms[item] = [(define(item, item, alternatives),)]
            elif is_loop(item):
                rounds = [(index, body) for index, body in alternatives if body]
                shared = loops.setdefault(tuple(body for _, body in rounds), item)
                if shared == item:
                    define(item, item, rounds + [(index, (item, *body)) for index, body in rounds])
                forms[item] = [(shared,)] * bool(rounds) + [()]
        return forms[item]

    # A count's helpers each hold the one before, so this order keeps the recursion shallow.
    for helper in grammar.helpers:
        if view.is_syntax[helper]:
            forms_of(helper)
    for rule in range(len(grammar.names)):
        if view.is_syntax[rule]:
            define(rule, rule, bodies(rule))
    starts = [start for start in snapshot.start.rules if snapshot.terminating[start]]
    result.productions.append([(start,) for start in starts])
    result.sources.append([(start, 0) for start in starts])
    return result
