"""Parse trees, and the means to use them."""

from __future__ import annotations

import gc
import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from grammar_ls.runtime.results import Derivation


class Offset(int):
    """Each text has a subclass that knows it, so a token needs no room for its line."""

    __slots__ = ()
    text = ""
    line_starts: list[int]

    def __reduce__(self) -> tuple[type[int], tuple[int]]:
        return int, (int(self),)

    def __deepcopy__(self, _: object) -> Offset:
        return self


def offsets_in(text: str) -> type[Offset]:
    return type("Offset", (Offset,), {"__slots__": (), "text": text, "line_starts": []})


def line_and_column(offset: int) -> tuple[int, int]:
    """From 1. An offset that no parser gave counts as on the first line."""
    if not isinstance(offset, Offset):
        return 1, offset + 1
    if not offset.line_starts:
        offset.line_starts[:] = [0, *(end.end() for end in re.finditer(r"\r\n?|\n", offset.text))]
    line = bisect_right(offset.line_starts, offset)
    return line, offset - offset.line_starts[line - 1] + 1


class Token(NamedTuple):
    kind: str
    text: str
    offset: int

    @property
    def line(self) -> int:
        return line_and_column(self.offset)[0]

    @property
    def column(self) -> int:
        return line_and_column(self.offset)[1]


class Node(NamedTuple):
    rule: str
    children: list[Node | Token]

    # A long list is a deep tree, which is too much for the recursion of a tuple's own methods.
    def __repr__(self) -> str:
        parts, pending = [], list[object]([self])
        while pending:
            part = pending.pop()
            if isinstance(part, Node):
                parts.append(f"Node(rule={part.rule!r}, children=[")
                pending += ["])", *[one for child in reversed(part.children) for one in (", ", child)][1:]]
            else:
                parts.append(part if isinstance(part, str) else repr(part))
        return "".join(parts)

    def __eq__(self, other: object) -> bool:
        pending: list[tuple[object, Any]] = [(self, other)]
        for one, two in pending:
            if not isinstance(one, Node):
                if one != two:
                    return False
            elif (
                not (isinstance(two, tuple) and len(two) == 2 and isinstance(two[1], list))
                or one.rule != two[0]
                or len(one.children) != len(two[1])
            ):
                return False
            else:
                pending += zip(one.children, two[1], strict=True)
        return True

    def __ne__(self, other: object) -> bool:
        return not self == other

    def tokens(self) -> Iterator[Token]:
        pending: list[Node | Token] = [self]
        while pending:
            part = pending.pop()
            if isinstance(part, Token):
                yield part
            else:
                pending += reversed(part.children)

    @property
    def line(self) -> int | None:
        """That of its first token. None if it has none."""
        return next((token.line for token in self.tokens()), None)

    @property
    def column(self) -> int | None:
        return next((token.column for token in self.tokens()), None)


class Visitor:
    """Works out a value for a tree, from the leaves up. A subclass has a method for each rule or token that matters.

    `visit_sum(self, node, values)` gets the values of the node's children, and `visit_number(self, token)` a token. In
    these names, `_` stands for each mark that Python does not allow.
    """

    def visit(self, tree: Node | Token) -> Any:
        values: list[Any] = []
        pending: list[tuple[Node | Token, int]] = [(tree, -1)]
        methods: dict[str, Any] = {}
        while pending:
            part, first = pending.pop()
            if isinstance(part, Node) and first < 0:
                pending += [(part, len(values)), *((child, -1) for child in reversed(part.children))]
                continue
            if part[0] not in methods:
                methods[part[0]] = getattr(self, "visit_" + re.sub(r"\W", "_", part[0]), None)
            if isinstance(part, Token):
                # A keyword may be spelled like a rule.
                method = methods[part.kind] if _takes_a_token(methods[part.kind]) else self.other_token
                values.append(method(part))
            else:
                method = methods[part.rule] or self.other_node
                values[first:] = [method(part, values[first:])]
        return values[0]

    def other_token(self, token: Token) -> Any:
        return token.text

    def other_node(self, node: Node, values: list[Any]) -> Any:
        return values[0] if len(values) == 1 else values


def _takes_a_token(method: Any) -> bool:
    return method is not None and getattr(getattr(method, "__code__", None), "co_argcount", 2) <= 2


def build_tree(
    derivation: Derivation,
    names: Mapping[int, str],
    leaf: Callable[[int, int, int], Any],
    node: Callable[[str, list[Any]], Any],
    compact: bool,
) -> list[Any]:
    """The children of a symbol without a name go to its parent. So the result is a list."""
    shapes = [(names.get(symbol), length) for symbol, length in derivation.shapes]
    values: list[Any] = []
    #: For each symbol on the stack, where its values start.
    starts: list[int] = []
    places = iter(derivation.places)
    # A tree has no cycle, and the collector would walk it again and again as it grows.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        for step in derivation.steps:
            if step < 0:
                starts.append(len(values))
                values.append(leaf(step, next(places), next(places)))
                continue
            name, length = shapes[step]
            if length > 1:
                del starts[1 - length :]
            elif not length:
                starts.append(len(values))
            first = starts[-1]
            if name is not None and not (compact and len(values) - first == 1):
                values[first:] = [node(name, values[first:])]
    finally:
        if was_collecting:
            gc.enable()
    return values


def compacted(tree: Node) -> Node | Token:
    """With each node of one child replaced by that child. It changes the tree."""
    top: list[Node | Token] = [tree]
    pending = [top]
    while pending:
        children = pending.pop()
        for index, child in enumerate(children):
            while isinstance(child, Node) and len(child.children) == 1:
                child = children[index] = child.children[0]
            if isinstance(child, Node):
                pending.append(child.children)
    return top[0]


def print_tree(tree: Node | Token) -> None:
    pending = [(tree, 0)]
    while pending:
        part, depth = pending.pop()
        if isinstance(part, Token):
            print("  " * depth + ascii(part.text))
        else:
            print("  " * depth + part.rule)
            pending += [(child, depth + 1) for child in reversed(part.children)]
