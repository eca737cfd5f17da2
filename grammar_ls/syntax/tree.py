"""Rule trees. Offsets are relative to the rule's piece of text, so a tree survives edits elsewhere."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from grammar_ls.text.edits import Edit, Span

CharRanges = tuple[tuple[int, int], ...]


@dataclass(slots=True, eq=False)
class Node:
    start: int
    end: int

    def children(self) -> tuple["Node", ...]:
        return ()

    def shape(self) -> Hashable:
        """Equal for nodes that say the same, whatever their layout and quotes."""
        return (type(self).__name__, *(child.shape() for child in self.children()))


@dataclass(slots=True, eq=False)
class Name(Node):
    name: str
    angled: bool = False

    def shape(self) -> Hashable:
        return ("name", self.name)


@dataclass(slots=True, eq=False)
class Literal(Node):
    text: str
    #: Whether it has letters, and they match in either case.
    any_case: bool = False

    def shape(self) -> Hashable:
        return ("any case", self.text.lower()) if self.any_case else ("literal", self.text)


@dataclass(slots=True, eq=False)
class CharSet(Node):
    """A class, a range, or the characters that `...` leaves out."""

    text: str
    ranges: CharRanges

    def shape(self) -> Hashable:
        return ("characters", self.ranges)


@dataclass(slots=True, eq=False)
class Opaque(Node):
    """Prose, a regex, a special sequence or a missing body: one terminal that we cannot look into."""

    text: str

    def shape(self) -> Hashable:
        return ("opaque", self.text)


@dataclass(slots=True, eq=False)
class Empty(Node):
    pass


@dataclass(slots=True, eq=False)
class Marker(Empty):
    """An action in the middle of an alternative. An LR parser must reduce an empty rule to run it."""


@dataclass(slots=True, eq=False)
class Code(Empty):
    """An action of a translation scheme. It matches nothing, and a rewrite moves it as it would a terminal."""

    text: str

    def shape(self) -> Hashable:
        return ("action", self.text)


@dataclass(slots=True, eq=False)
class Sequence(Node):
    items: tuple[Node, ...]

    def children(self) -> tuple[Node, ...]:
        return self.items

    def shape(self) -> Hashable:
        return tuple(item.shape() for item in self.items if not isinstance(item, Empty))


@dataclass(slots=True, eq=False)
class Choice(Node):
    """A rule's body, or a group with its brackets."""

    alternatives: tuple[Sequence, ...]

    def children(self) -> tuple[Node, ...]:
        return self.alternatives


@dataclass(slots=True, eq=False)
class Repeat(Node):
    """An option, a repetition or a count. `most` is None where there is no bound."""

    body: Node
    least: int
    most: int | None
    separator: Node | None = None
    #: In a token, it takes as few rounds as will do.
    is_lazy: bool = False

    def children(self) -> tuple[Node, ...]:
        return (self.separator, self.body) if self.separator else (self.body,)

    def written_out(self) -> Node:
        """The same without a separator: one round, and then the others, each after the separator."""

        def row(*items: Node) -> Node:
            return Choice(self.start, self.end, (Sequence(self.start, self.end, items),))

        if self.separator is None or self.most == 0:
            return Repeat(self.start, self.end, self.body, self.least, self.most)
        most = self.most and self.most - 1
        whole = row(
            self.body, Repeat(self.start, self.end, row(self.separator, self.body), max(self.least - 1, 0), most)
        )
        return whole if self.least else Repeat(self.start, self.end, whole, 0, 1)

    def shape(self) -> Hashable:
        return ("repeat", self.least, self.most, *(child.shape() for child in self.children()))


@dataclass(slots=True, eq=False)
class Except(Node):
    """`base - excluded`, or anything but `excluded` where there is no base."""

    base: Node | None
    excluded: Node

    def children(self) -> tuple[Node, ...]:
        return (self.base, self.excluded) if self.base else (self.excluded,)


@dataclass(slots=True, eq=False)
class Lookahead(Node):
    body: Node
    positive: bool

    def children(self) -> tuple[Node, ...]:
        return (self.body,)

    def shape(self) -> Hashable:
        return ("lookahead", self.positive, self.body.shape())


def any_case(start: int, end: int, text: str) -> Node:
    """A string whose ASCII letters match in either case."""
    has_letters = any(mark.isascii() and mark.isalpha() for mark in text)
    return Literal(start, end, text, has_letters) if text else Empty(start, end)


def walk(root: Node) -> Iterator[Node]:
    """Every node, parents first, in the order of the text."""
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(node.children()))


@dataclass(frozen=True, slots=True)
class Problem:
    span: Span
    message: str
    #: A title and an edit, where the cure is plain.
    cure: tuple[str, Edit] | None = None
    #: Whether the rule's tree may differ from what the author meant.
    damages: bool = True
    code: str = "syntax-error"
    severity: str = "error"
    #: Shared by the problems that one habit of the author explains.
    habit: str = ""
    #: The text is a slip only if some rule uses this name. Otherwise it is prose.
    if_used: str = ""


class Doubt(NamedTuple):
    """Why a tree may not be what the author meant, though it could be read."""

    reason: str
    #: None for the whole body.
    span: Span | None = None
    #: Whether its words may be no names, too.
    of_names: bool = False


@dataclass(slots=True, eq=False)
class Rule:
    head: Name
    operator: Span
    body: Choice
    #: The end of the rule's last token, which is its terminator if it has one.
    end: int
    terminator: Span | None
    #: Every name in the body, even where the body could not be parsed.
    references: tuple[Name, ...]
    damaged: bool
    #: Whether it holds actions, labels or attributes.
    annotated: bool
    doubt: Doubt | None = None
