"""Plain productions. A nonterminal is a number from 0; terminal number `t` is the symbol `~t`, below 0."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from grammar_ls.syntax.document import Definition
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


class Origin(NamedTuple):
    """Where a production was written."""

    definition: Definition
    node: Node
    #: The node behind each symbol.
    parts: tuple[Node, ...]

    @property
    def span(self) -> Span:
        return self.definition.span(self.node)


@dataclass
class Grammar:
    """The user's rules come first, in file order. Helpers for groups and repetitions follow."""

    names: list[str]
    terminals: list[Terminal]
    #: By their `terminal_key`.
    terminal_symbols: dict[Hashable, int]
    productions: Productions
    origins: list[list[Origin]]
    #: For each nonterminal, the user's rule that it belongs to.
    owners: list[int]
    #: For each helper, the group, option or repetition that it stands for.
    helpers: dict[int, tuple[Definition, Node]]
    #: Rules that a nonterminal names without deriving them: in an exception, a lookahead or damaged text.
    mentions: dict[int, set[int]]
    starts: tuple[int, ...]

    def is_rule(self, symbol: int) -> bool:
        return 0 <= symbol < len(self.names)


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
