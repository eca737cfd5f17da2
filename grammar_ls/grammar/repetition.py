"""The one way in which a repetition is written out, whether as symbols, terms or another notation's nodes."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from grammar_ls.grammar.model import Productions, Symbols

_Item = TypeVar("_Item")
#: Gives the items that stand for an option or a loop of these.
_Wrap = Callable[[list[_Item]], Sequence[_Item]]


def written_out(
    body: Sequence[_Item], least: int, most: int | None, option: _Wrap[_Item], loop: _Wrap[_Item]
) -> list[_Item]:
    """`x+` is `x x*`, and `x{1,3}` is `x (x x?)?`. A row of options would be ambiguous."""
    rest: Sequence[_Item] = loop([*body]) if most is None else ()
    for _ in range(least, most or 0):
        rest = option([*body, *rest])
    return [*body] * least + [*rest]


def as_productions(productions: Productions, body: Symbols, least: int, most: int | None) -> Symbols:
    """It appends a symbol for each option and loop."""

    def optional(rhs: Sequence[int]) -> Symbols:
        productions.append([tuple(rhs), ()])
        return (len(productions) - 1,)

    return tuple(written_out(body, least, most, optional, lambda once: optional([*once, len(productions)])))
