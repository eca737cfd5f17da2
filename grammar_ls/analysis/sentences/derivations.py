"""The parse trees of a sentence of terminals, in the symbols of the lowered grammar."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from grammar_ls.analysis.sets.first_follow import FirstFollow
from grammar_ls.analysis.sets.nullable import first_of, is_nullable
from grammar_ls.analysis.sets.structure import Structure
from grammar_ls.grammar.model import END, Symbols
from grammar_ls.runtime.general_parser import Productions, parse_generally
from grammar_ls.runtime.results import Derivation, Rejected
from grammar_ls.runtime.scanning import Lexeme
from grammar_ls.work.budget import Budget

#: In a longer input, lists would take quadratic time without a look at the next word.
_LONGEST_WITHOUT_LOOKAHEAD = 50

#: For each nonterminal that is wanted, its productions by their numbers.
Subgrammar = Mapping[int, Mapping[int, Symbols]]


class Tree(NamedTuple):
    symbol: int
    #: The number of the production. For a terminal, its place in the input.
    choice: int
    children: tuple["Tree", ...] = ()


def for_the_runtime(grammar: Subgrammar, start: int, looks_ahead: bool) -> Productions:
    bodies = [(symbol, rhs) for symbol, own in grammar.items() for rhs in own.values()]
    if not looks_ahead:
        return Productions(start, bodies)
    rows = [list(grammar.get(symbol, {}).values()) for symbol in range(max(grammar) + 1)]
    sets = FirstFollow(Structure(rows), (start,), {})
    nullable = sets.structure.nullable
    firsts = [-1 if is_nullable(rhs, nullable) else first_of(rhs, sets.first, nullable) for _, rhs in bodies]
    return Productions(start, bodies, firsts, {symbol: sets.follow[symbol] for symbol in grammar})


def trees_of(grammar: Subgrammar, start: int, words: Sequence[Collection[int]], budget: Budget) -> list[Tree]:
    """None, the only one, or two. Each word is the terminals that it may be."""

    def choices(place: int) -> tuple[int, list[list[Lexeme]]]:
        return place, [[(kind, place, place + 1) for kind in (sorted(words[place]) if place < len(words) else [END])]]

    productions = for_the_runtime(grammar, start, len(words) > _LONGEST_WITHOUT_LOOKAHEAD)
    result = parse_generally(productions, choices, budget.spend)
    numbers = [index for own in grammar.values() for index in own]
    return [] if isinstance(result, Rejected) else [_tree(one, numbers) for one in result if one]


def _tree(derivation: Derivation, numbers: list[int]) -> Tree:
    stack: list[Tree] = []
    starts = iter(derivation.places[::2])
    for step in derivation.steps:
        if step < 0:
            stack.append(Tree(step, next(starts)))
        else:
            symbol, length = derivation.shapes[step]
            first = len(stack) - length
            stack[first:] = [Tree(symbol, numbers[step], tuple(stack[first:]))]
    return stack[0]


def fork_of(one: Tree, other: Tree) -> tuple[Tree, Tree]:
    """The subtrees at which the two part."""
    while one.choice == other.choice:
        differing = [(a, b) for a, b in zip(one.children, other.children, strict=True) if a != b]
        if not differing or leaves(differing[0][0]) != leaves(differing[0][1]):
            break
        one, other = differing[0]
    return one, other


def leaves(tree: Tree) -> list[Tree]:
    found, pending = [], [tree]
    while pending:
        node = pending.pop()
        found += [node] * (node.symbol < 0)
        pending += reversed(node.children)
    return found
