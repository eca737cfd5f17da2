"""Plain productions. A nonterminal is a number from 0; terminal number `t` is the symbol `~t`, below 0."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from grammar_ls.syntax.document import Definition
from grammar_ls.syntax.tokens import Token
from grammar_ls.syntax.tree import CharRanges, Node
from grammar_ls.text.edits import Span

Symbols = tuple[int, ...]
#: For each nonterminal, the right-hand sides of its productions.
Productions = list[list[Symbols]]

END = ~0


class Terminal(NamedTuple):
    label: str
    #: The characters it matches, if it always matches just one.
    ranges: CharRanges = ()
    #: Whether the label is the very text that it matches.
    is_literal: bool = False
    #: Where there is no lexer, the characters that it matches at each of its places.
    letters: tuple[CharRanges, ...] = ()


@dataclass(slots=True)
class Source:
    """Where a production was written, in terms that an edit elsewhere does not change."""

    #: Which of its rule's definitions.
    definition: int
    node: Node
    #: The node behind each symbol.
    parts: tuple[Node, ...]


class Origin(NamedTuple):
    """Where a production was written in this version of the file."""

    definition: Definition
    node: Node
    parts: tuple[Node, ...]

    @property
    def span(self) -> Span:
        return self.definition.span(self.node)

    @property
    def tokens(self) -> list[Token]:
        return self.definition.tokens_of(self.node)


class Origins(dict[int, list[Origin]]):
    """For each nonterminal, those of its productions. Made when asked for, since few ever are."""

    def __init__(self, sources: list[list[Source]], definitions_of: Callable[[int], tuple[Definition, ...]]) -> None:
        self._sources = sources
        self.definitions_of = definitions_of

    def __missing__(self, symbol: int) -> list[Origin]:
        definitions = self.definitions_of(symbol)
        found = [Origin(definitions[one.definition], one.node, one.parts) for one in self._sources[symbol]]
        self[symbol] = found
        return found


@dataclass
class Grammar:
    """The user's rules come first.

    The numbers of symbols stay the same through edits, so they depend on the order of edits,
    and some may be out of use. Nothing that is reported may depend on them: order by `rank` and by label.
    """

    names: list[str]
    #: For each rule, its place in the file.
    places: list[int]
    #: The same object for as long as the numbers keep their meaning.
    numbering: object
    terminals: list[Terminal]
    #: By their `terminal_key`.
    terminal_symbols: dict[Hashable, int]
    productions: Productions
    sources: list[list[Source]]
    origins: Origins
    #: For each nonterminal, the user's rule that it belongs to.
    owners: list[int]
    #: For each rule, its helpers in the order in which they were made.
    helpers_of: list[list[int]]
    #: For each helper, the group, option or repetition that it stands for.
    helpers: dict[int, Node]
    #: For each token rule, the nonterminal through which syntax rules use it, and its terminal.
    stand_ins: dict[int, tuple[int, int]]
    #: Rules that a rule names without deriving them: in an exception, a lookahead or damaged text.
    mentions: dict[int, set[int]]
    #: Each helper that derives all of `A` for `A - B`, and the terminal that stands for just what is meant.
    exceptions: dict[int, int]

    def letters_in_use(self) -> Iterator[CharRanges]:
        """Those of each terminal, and again for each use of it."""
        used = (self.terminals[~item] for rows in self.productions for rhs in rows for item in rhs if item < 0)
        return (ranges for terminal in chain(self.terminals, used) for ranges in terminal.letters)

    def is_rule(self, symbol: int) -> bool:
        return 0 <= symbol < len(self.names)

    def rank(self, symbol: int) -> tuple[int, int]:
        """A nonterminal's place in the file. A rule's own helpers are always numbered in order."""
        return self.places[self.owners[symbol]], symbol

    def exact(self, productions: Productions) -> Productions:
        """For listing or parsing sentences: with each exception one terminal, rather than more than is meant."""
        rows = list(productions)
        for helper, terminal in self.exceptions.items():
            rows[helper] = [(terminal,)]
        return rows

    def helper_span(self, helper: int) -> Span:
        return self.origins.definitions_of(helper)[self.sources[helper][0].definition].span(self.helpers[helper])


def mask_of(terminals: Iterable[int]) -> int:
    """The bit set of some terminal symbols, in time linear in their number."""
    numbers = [~symbol for symbol in terminals]
    if len(numbers) < 2:
        return 1 << numbers[0] if numbers else 0
    data = bytearray(max(numbers) // 8 + 1)
    for number in numbers:
        data[number >> 3] |= 1 << (number & 7)
    return int.from_bytes(data, "little")


def members(mask: int) -> list[int]:
    """The terminal symbols in a bit set."""
    digits = bin(mask)[:1:-1]
    found = []
    position = digits.find("1")
    while position >= 0:
        found.append(~position)
        position = digits.find("1", position + 1)
    return found
