"""What every parser gives. Trees are made from it only when they are wanted."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from grammar_ls.runtime.automata import Spend
from grammar_ls.runtime.scanning import Reading


class Derivation(NamedTuple):
    #: A tree with each node after its children: a terminal, or the number of a production.
    steps: list[int]
    #: Where each terminal starts and ends.
    places: Sequence[int]
    #: The symbol of each production, and how many children it has.
    shapes: Sequence[tuple[int, int]]


class Accepted(NamedTuple):
    derivation: Derivation
    #: A second one, if the text is ambiguous.
    other: Derivation | None = None


class Rejected(NamedTuple):
    offset: int
    #: The terminals that could have come there, and the rules that could have started.
    expected: frozenset[int]


#: It parses a text under one reading. None if it cannot tell, and then the next one is asked.
Engine = Callable[[Reading, str, Spend], Accepted | Rejected | None]


class TooHard(Exception):
    """The parser has given up, and the message says at which limit."""
