"""The grammar as an LR parser generator would take it.

The usual lowering suits a top-down parser, and would give an LR parser conflicts that the author never wrote.
So options and groups are written out, and repetitions recurse on the left.
"""

from dataclasses import dataclass
from itertools import chain, product

from grammar_ls.analysis.sets.nullable import uses_graph
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import reach
from grammar_ls.grammar.model import Grammar, Productions, Symbols
from grammar_ls.syntax.tree import Marker
from grammar_ls.work.pausing import pause_point

_MOST_COPIES, _MOST_SYMBOLS_COPIED = 64, 6400


@dataclass
class LrGrammar:
    """Only what the start reaches, numbered in the order of the file. The last symbol is a new root.

    So neither the order of edits nor a rule that nothing uses yet shows in the productions.
    """

    productions: Productions
    #: For each production, the production of the view that it comes from.
    sources: list[list[tuple[int, int]]]
    #: For each loop of the view, the one that stands for all that are like it.
    shared_loops: dict[int, int]

    @property
    def root(self) -> int:
        return len(self.productions) - 1


def lr_grammar(snapshot: Snapshot, roots: tuple[int, ...], productions: Productions) -> LrGrammar:
    grammar, writer = snapshot.grammar, _Writer(snapshot, productions)
    # A count's helpers each hold the one before, so this order keeps the recursion shallow.
    reached = reach(snapshot.structure.children, roots)
    rules = [rule for rule in snapshot.references.numbering.order if rule in reached and snapshot.view.is_syntax[rule]]
    for helper in (helper for rule in rules for helper in grammar.helpers_of[rule]):
        writer.forms_of(helper)
    for rule in rules:
        writer.define(rule, rule, writer.bodies(rule))
    starts = [start for start in roots if snapshot.terminating[start]]
    writer.result.productions.append([(start,) for start in starts])
    writer.result.sources.append([(start, 0) for start in starts])
    return _renumbered(writer.result, grammar)


class _Writer:
    """Nested functions that call each other would keep the snapshot, and its automaton, until a full collection."""

    def __init__(self, snapshot: Snapshot, productions: Productions) -> None:
        self.snapshot, self.grammar, self.productions = snapshot, snapshot.grammar, productions
        self.result = LrGrammar([[] for _ in self.productions], [[] for _ in self.productions], {})
        #: What to write in place of each helper.
        self.forms: dict[int, list[Symbols]] = {}
        self.loops: dict[tuple[Symbols, ...], int] = {}

    def expanded(self, rhs: Symbols) -> list[Symbols]:
        choices = [self.forms_of(item) for item in rhs]
        most = min(_MOST_COPIES, _MOST_SYMBOLS_COPIED // (len(rhs) + 1) + 1)
        # The narrowest are written out, as many as fit. The others get a symbol each.
        copies, too_wide = 1, list[int]()
        for index in sorted(range(len(rhs)), key=lambda index: (len(choices[index]), -index)):
            if too_wide or (copies := copies * len(choices[index])) > most:
                too_wide.append(index)
        for index in reversed(too_wide):
            choices[index] = [(self.as_symbol(rhs[index]),)]
        return [tuple(chain.from_iterable(parts)) for parts in product(*choices)]

    def bodies(self, symbol: int) -> list[tuple[int, Symbols]]:
        pause_point()
        return [
            (index, body)
            for index, rhs in enumerate(self.productions[symbol])
            if self.snapshot.terminates(rhs)
            for body in self.expanded(rhs[:-1] if self.is_loop(symbol) else rhs)
        ]

    def is_loop(self, symbol: int) -> bool:
        return symbol in self.grammar.helpers and self.productions[symbol][0][-1:] == (symbol,)

    def define(self, symbol: int, source: int, alternatives: list[tuple[int, Symbols]]) -> int:
        self.result.productions[symbol] = [body for _, body in alternatives]
        self.result.sources[symbol] = [(source, index) for index, _ in alternatives]
        return symbol

    def as_symbol(self, helper: int) -> int:
        self.result.productions.append([])
        self.result.sources.append([])
        return self.define(len(self.result.productions) - 1, helper, [(0, form) for form in self.forms[helper]])

    def forms_of(self, item: int) -> list[Symbols]:
        if item < len(self.grammar.names):
            return [(item,)]
        if item not in self.forms:
            alternatives = self.bodies(item)
            self.forms[item] = [body for _, body in alternatives]
            if type(self.grammar.helpers.get(item)) is Marker:
                self.forms[item] = [(self.define(item, item, alternatives),)]
            elif self.is_loop(item):
                rounds = [(index, body) for index, body in alternatives if body]
                shared = self.result.shared_loops[item] = self.loops.setdefault(tuple(body for _, body in rounds), item)
                if shared == item:
                    self.define(item, item, rounds + [(index, (item, *body)) for index, body in rounds])
                self.forms[item] = [(shared,)] * bool(rounds) + [()]
        return self.forms[item]


def _renumbered(whole: LrGrammar, grammar: Grammar) -> LrGrammar:
    used = reach(uses_graph(whole.productions), [whole.root]) - {whole.root}
    order = [*sorted(used, key=lambda symbol: (grammar.rank(whole.sources[symbol][0][0]), symbol)), whole.root]
    numbers = {symbol: number for number, symbol in enumerate(order)}
    productions = [[tuple(map(numbers.get, rhs, rhs)) for rhs in whole.productions[symbol]] for symbol in order]
    return LrGrammar(productions, [whole.sources[symbol] for symbol in order], whole.shared_loops)
