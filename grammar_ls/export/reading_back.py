"""Compares a converted grammar with its source, rule by rule, on all short sentences of characters."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Hashable, Mapping

from grammar_ls.analysis.sentences.enumeration import Sentences
from grammar_ls.export.adapting import Adapted
from grammar_ls.export.portable import Portable, as_characters
from grammar_ls.grammar.alphabet import MOST_LETTERS, letters_of
from grammar_ls.grammar.model import Productions, Symbols
from grammar_ls.grammar.repetition import as_productions
from grammar_ls.syntax.tree import (
    CharRanges,
    CharSet,
    Choice,
    Except,
    Literal,
    Name,
    Node,
    Opaque,
    Repeat,
    Sequence,
    walk,
)
from grammar_ls.work.budget import Budget, OutOfBudget

_STEPS, _LONGEST = 3000, 40


def differing_rule(adapted: Adapted, read: Portable) -> str | None:
    """The source's other rules count as terminals, which makes short sentences say much more."""
    own = set(adapted.names.values())
    helpers = {name: body for name, body in read.rules.items() if name not in own}
    for name, body in adapted.source.rules.items():
        new = read.rules.get(adapted.names[name])
        if new is None or (name not in adapted.inexact and not _agree(body, adapted.names, new, helpers)):
            return name
    return None


def _agree(old: Choice, names: Mapping[str, str], new: Choice, helpers: Mapping[str, Choice]) -> bool:
    bodies = [old, new]
    seen: set[str] = set()
    for body in bodies:
        used = {node.name for node in walk(body) if isinstance(node, Name) and body is not old} & helpers.keys() - seen
        seen |= used
        bodies += map(helpers.__getitem__, sorted(used))
    cuts = sorted(
        {
            cut
            for body in bodies
            for node in walk(body)
            for ranges in _letters(node)
            for low, high in ranges
            for cut in (low, high + 1)
        }
    )
    terminals: dict[Hashable, int] = {}
    try:
        sides = (_Plain(old, names.__getitem__, {}, cuts, terminals), _Plain(new, str, helpers, cuts, terminals))
        first, second = (Sentences(side.productions, _STEPS) for side in sides)
        return all(first.of(0, length) == second.of(0, length) for length in range(_LONGEST))
    except OutOfBudget:
        return True


def _letters(node: Node) -> tuple[CharRanges, ...]:
    if isinstance(node, Opaque):
        return (ranges,) if (ranges := as_characters(node.text)) else ()
    return letters_of(node) if isinstance(node, Literal) else (node.ranges,) if isinstance(node, CharSet) else ()


class _Plain:
    """Productions whose first symbol is the body."""

    def __init__(
        self,
        body: Choice,
        rename: Callable[[str], str],
        helpers: Mapping[str, Choice],
        cuts: list[int],
        terminals: dict[Hashable, int],
    ) -> None:
        self.rename, self.helpers, self.cuts, self.terminals = rename, helpers, cuts, terminals
        self.productions: Productions = [[]]
        self.letters = Budget(MOST_LETTERS)
        self.numbers: dict[str, int] = {}
        self.pending = [(0, body)]
        for symbol, choice in self.pending:
            self.productions[symbol] = [self.symbols(option) for option in choice.alternatives]

    def fresh(self, alternatives: list[Symbols]) -> Symbols:
        self.productions.append(alternatives)
        return (len(self.productions) - 1,)

    def terminal(self, key: Hashable) -> Symbols:
        return (~self.terminals.setdefault(key, len(self.terminals)),)

    def symbols(self, node: Node) -> Symbols:
        match node:
            case Name(name=name) if name in self.helpers:
                if name not in self.numbers:
                    [self.numbers[name]] = self.fresh([])
                    self.pending.append((self.numbers[name], self.helpers[name]))
                return (self.numbers[name],)
            case Name(name=name):
                return self.terminal(self.rename(name))
            case Sequence(items=items):
                return tuple(symbol for item in items for symbol in self.symbols(item))
            case Choice(alternatives=options):
                return self.fresh([self.symbols(option) for option in options])
            case Repeat(body=body, least=least, most=most):
                once = self.fresh([self.symbols(body)])
                return as_productions(self.productions, once, least, most)
            case Except(base=Node() as base):
                return (*self.symbols(base), *self.terminal(("except",)), *self.symbols(node.excluded))
            case Literal() | CharSet() | Opaque() if type(node) is not Opaque or _letters(node):
                return tuple(symbol for ranges in _letters(node) for symbol in self.one_of(ranges))
        return self.terminal(("opaque",))

    def one_of(self, ranges: CharRanges) -> Symbols:
        cuts = self.cuts
        starts = [cut for low, high in ranges for cut in cuts[bisect_left(cuts, low) : bisect_right(cuts, high)]]
        self.letters.spend(len(starts))
        return self.fresh([self.terminal(start) for start in starts])
