"""The language as a whole: its size, samples of it, and how it differs from another."""

import random
from bisect import bisect_left
from collections.abc import Hashable, Iterator
from itertools import count, pairwise
from typing import Literal, NamedTuple

from grammar_ls.analysis.sentences.enumeration import Sentences, terminals_of
from grammar_ls.analysis.sentences.shortest import ENDLESS, LONGEST_EXAMPLE, Shortest
from grammar_ls.analysis.sets.nullable import uses_graph
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.alphabet import MOST_LETTERS
from grammar_ls.grammar.graphs import components, reach
from grammar_ls.grammar.model import Productions, Symbols, Terminal
from grammar_ls.syntax.characters import character
from grammar_ls.work.budget import Budget, OutOfBudget

_ENUMERATION_STEPS = 2_500_000
_COMPARISON_STEPS = 1_500_000


def _live(snapshot: Snapshot, productions: Productions, roots: tuple[int, ...]) -> Productions:
    """Only the productions that some sentence of the roots uses, with a new last symbol for the roots."""
    ending = [list(filter(snapshot.terminates, alternatives)) for alternatives in snapshot.grammar.exact(productions)]
    ending.append([(root,) for root in roots if ending[root]])
    used = reach(uses_graph(ending), [len(productions)])
    return [alternatives if symbol in used else [] for symbol, alternatives in enumerate(ending)]


def _longest(productions: Productions) -> int:
    """The length of the last symbol's longest sentence, or `ENDLESS`."""
    longest = [0] * len(productions)
    for group in components(uses_graph(productions)):
        inside = set(group)
        own = [rhs for symbol in group for rhs in productions[symbol]]
        length = max((sum(1 if item < 0 else longest[item] for item in rhs) for rhs in own), default=0)
        # A recursion pumps if anything that is not empty stands beside it.
        pumps = any(
            sum(item < 0 or bool(length if item in inside else longest[item]) for item in rhs) > 1
            for rhs in own
            if not inside.isdisjoint(rhs)
        )
        for symbol in group:
            longest[symbol] = ENDLESS if pumps else length
    return longest[-1]


def language_size(snapshot: Snapshot) -> Literal["empty", "finite", "infinite"]:
    productions = _live(snapshot, snapshot.grammar.productions, snapshot.start.rules)
    return "empty" if not productions[-1] else "infinite" if _longest(productions) >= ENDLESS else "finite"


def exact_shortest(snapshot: Snapshot) -> Shortest:
    grammar = snapshot.grammar
    return Shortest(grammar.exact(snapshot.view.productions)) if grammar.exceptions else snapshot.shortest


def shortest_sentences(snapshot: Snapshot, rule: int, most: int) -> Iterator[Symbols]:
    """In order of length. Raises `OutOfBudget` if the search must stop early."""
    productions = _live(snapshot, snapshot.view.productions, (rule,))
    sentences, longest = Sentences(productions, _ENUMERATION_STEPS, keep=most), _longest(productions)
    for length in range(snapshot.derived(exact_shortest).lengths[rule], longest + 1):
        found = sorted(sentences.of(len(productions) - 1, length))[:most]
        yield from map(terminals_of, found)
        most -= len(found)
        if not most:
            return


def random_sentence(snapshot: Snapshot, rule: int, rng: random.Random, longest: int) -> Symbols:
    """No longer than `longest`, unless even the shortest is."""
    shortest = snapshot.derived(exact_shortest)
    productions = shortest.productions
    spare = rng.randint(0, max(longest - shortest.lengths[rule], 0))
    steps = 20 * (longest + 10)
    result: list[int] = []
    pending = [rule]
    while pending:
        symbol = pending.pop()
        steps -= 1
        if symbol < 0 or steps < 0:
            result += shortest.sentence((symbol,)) or ()
            continue
        extras = [(shortest.length(rhs) - shortest.lengths[symbol], rhs) for rhs in productions[symbol]]
        options = [option for option in extras if option[0] <= spare]
        # The fewer symbols are left to spend the spare length on, the more a longer alternative is favoured.
        eagerness = 1 + spare / (len(pending) + 1)
        [(extra, rhs)] = rng.choices(options, [eagerness if extra else 1 for extra, _ in options])
        spare -= extra
        pending += reversed(rhs)
    return tuple(result[:LONGEST_EXAMPLE])


class Comparison(NamedTuple):
    #: The length up to which the languages agree. -1 if not even the empty sentence was agreed on.
    agreed: int
    sentence: list[str] | None = None
    #: Which of the two grammars has the sentence.
    holder: int = 0


def compare(one: Snapshot, other: Snapshot, longest: int) -> Comparison:
    """Token rules are spelled out, since two files need not agree on what is a token."""
    labels, grammars = _over_one_alphabet(one, other)
    sentences = [Sentences(productions, _COMPARISON_STEPS) for productions, _ in grammars]
    for length in count():
        try:
            if length > longest:
                raise OutOfBudget
            first, second = (found.of(root, length) for found, (_, root) in zip(sentences, grammars, strict=True))
        except OutOfBudget:
            break
        if first != second:
            witness = min(first ^ second)
            return Comparison(
                length - 1, [labels[~terminal] for terminal in terminals_of(witness)], int(witness in second)
            )
    return Comparison(length - 1)


def _over_one_alphabet(*snapshots: Snapshot) -> tuple[list[str], list[tuple[Productions, int]]]:
    """Each terminal becomes a choice among shared letters. Of letters that behave alike in both, one is kept."""
    spelled_out = [snapshot.by_characters(*snapshots) for snapshot in snapshots]
    if None in spelled_out:
        raise OutOfBudget
    snapshots, budget = tuple(filter(None, spelled_out)), Budget(2 * MOST_LETTERS)
    every = [terminal for snapshot in snapshots for terminal in snapshot.grammar.terminals]
    cuts = sorted({cut for terminal in every for low, high in terminal.ranges for cut in (low, high + 1)})
    # A printable character stands for each stretch, where there is one.
    characters = [min(max(low, ord("!")), high - 1, 0x10FFFF) for low, high in pairwise(cuts)]

    def letters(terminal: Terminal) -> list[str]:
        if not terminal.ranges:
            return [terminal.label]
        spans = (slice(bisect_left(cuts, low), bisect_left(cuts, high + 1)) for low, high in sorted(terminal.ranges))
        codes = [code for span in spans for code in characters[span]]
        budget.spend(len(codes))
        return list(map(character, codes))

    live = [_live(snapshot, snapshot.grammar.productions, snapshot.start.rules) for snapshot in snapshots]
    spellings = [list(map(letters, snapshot.grammar.terminals)) for snapshot in snapshots]
    roles: dict[str, set[Hashable]] = {}
    for side, productions in enumerate(live):
        for symbol, alternatives in enumerate(productions):
            for index, rhs in enumerate(alternatives):
                for position, item in enumerate(rhs):
                    for letter in spellings[side][~item] if item < 0 else ():
                        roles.setdefault(letter, set()).add((side, symbol, (index, position) if len(rhs) > 1 else None))
    labels = list({frozenset(role): letter for letter, role in reversed(roles.items())}.values())[::-1]
    numbers = {label: ~number for number, label in enumerate(labels)}
    grammars = []
    for snapshot, productions, spelled in zip(snapshots, live, spellings, strict=True):
        base = len(productions)
        renamed = [[tuple(item if item >= 0 else base + ~item for item in rhs) for rhs in rule] for rule in productions]
        choices: Productions = [[(numbers[letter],) for letter in options if letter in numbers] for options in spelled]
        for number, terminal in enumerate(snapshot.grammar.terminals):
            # It only says that the input ends.
            choices[number] = (
                [()] if terminal == Terminal("EOF") and snapshot.document.notation.exact else choices[number]
            )
        grammars.append((renamed + choices, base - 1))
    return labels, grammars
