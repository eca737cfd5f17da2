"""Pairs of unquoted brackets, and what each one shows of its author's habit."""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.syntax.tokens import CLOSERS, TRIVIA, Kind, Token
from grammar_ls.syntax.tree import Literal, Name
from grammar_ls.work.lazy_pattern import lazy_pattern

#: For each opening mark, the setting that says what it is.
SETTINGS = {"[": "brackets", "{": "braces", "(": "parentheses"}
_INDEX = lazy_pattern(r"(?i)exp|index|size|^num|^int")
_BLOCK = lazy_pattern(r"(?i)(?:list|seq|sequence|block|[^s]s)$")
#: More of what is inside than this tells nothing new.
_MOST_INSIDE = 40


class Pair(NamedTuple):
    opener: Token
    closer: Token
    inside: list[Token]
    #: Its neighbours in its alternative.
    before: Token | None
    after: Token | None

    @property
    def only_name(self) -> str:
        return self.inside[0].node.name if len(self.inside) == 1 and type(self.inside[0].node) is Name else ""


def pairs_in(every: list[Token]) -> Iterator[Pair]:
    """Whether they were read as notation or as terminals."""
    tokens = [token for token in every if token.kind not in TRIVIA and token.kind is not Kind.COMMA]
    opened: list[int] = []

    def neighbour(index: int) -> Token | None:
        is_inside = 0 <= index < len(tokens) and tokens[index].kind not in (Kind.BAR, Kind.DEFINE, Kind.TERMINATOR)
        return tokens[index] if is_inside else None

    for index, token in enumerate(tokens):
        if token.text in SETTINGS:
            opened.append(index)
        elif opened and token.text == CLOSERS[tokens[opened[-1]].text]:
            first = opened.pop()
            inside = tokens[first + 1 : min(index, first + _MOST_INSIDE)]
            yield Pair(tokens[first], token, inside, neighbour(first - 1), neighbour(index + 1))


def looks_like_text(pair: Pair) -> bool:
    """As notation it would be odd: an index, a block, an option in an option, or a loop in a loop."""
    inside, before = [token.text for token in pair.inside], pair.before
    if pair.opener.text == "[":
        follows_a_name = before is not None and type(before.node) is Name and before.text[0] == "<"
        is_twice = inside[:1] + inside[2:] == ["[", "]"] or (not before and inside[:1] + inside[-2:] == ["(", ")", "?"])
        return not inside or is_twice or (follows_a_name and _INDEX.search(pair.only_name) is not None)
    if pair.opener.text == "(":
        is_a_call = before is not None and type(before.node) is Name and not (pair.after and pair.after.bounds)
        return bool(pair.only_name) and (is_a_call or not (before or pair.after))
    is_enclosed = pair.after is not None and type(pair.after.node) is Literal and pair.after.text[0] in "\"'"
    is_a_block = pair.only_name.lower().endswith("body") or bool(_BLOCK.search(pair.only_name) and inside[0][0] == "<")
    # In `<item> {<items>}`, they are more of the same.
    goes_on = before is not None and pair.only_name == getattr(before.node, "name", "") + "s"
    return not inside or inside[1:] == ["*"] or (is_a_block and not is_enclosed and not goes_on)
