"""The tokens of one rule's body, while their meanings are settled."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from grammar_ls.syntax.cutting.extent import IsDefined
from grammar_ls.syntax.features.notation import Notation
from grammar_ls.syntax.tokens import Kind, Token, atom_token
from grammar_ls.syntax.tree import CharRanges, CharSet, Node, Opaque

#: The first and the last of some tokens, and the one node that they are.
Merge = tuple[int, int, Node]


@dataclass(slots=True)
class Body:
    rule: str
    tokens: list[Token]
    text: str
    notation: Notation
    is_defined: IsDefined

    def kind(self, index: int) -> Kind:
        """An end of the body counts as a bar."""
        return self.tokens[index].kind if 0 <= index < len(self.tokens) else Kind.BAR

    def threes(self) -> Iterator[tuple[int, tuple[Token, Token, Token]]]:
        return enumerate(zip(self.tokens, self.tokens[1:], self.tokens[2:], strict=False))

    def innermost(self, opener: str) -> list[tuple[int, int]]:
        """The ends of each group that opens so, and holds no other."""
        tokens = self.tokens
        ends = pairwise(index for index, token in enumerate(tokens) if token.kind in (Kind.OPEN, Kind.CLOSE))
        return [(first, last) for first, last in ends if tokens[first].text == opener and self.kind(last) is Kind.CLOSE]

    def source(self, first: int, last: int) -> str:
        return self.text[self.tokens[first].start : self.tokens[last].end]

    def as_prose(self, first: int, last: int) -> Merge:
        words = " ".join(self.source(first, last).split())
        return first, last, Opaque(self.tokens[first].start, self.tokens[last].end, words)

    def as_class(self, first: int, last: int, ranges: CharRanges, label: str = "") -> Merge:
        start, end = self.tokens[first].start, self.tokens[last].end
        return first, last, CharSet(start, end, label or self.text[start:end], ranges)

    def merge(self, merges: Iterable[Merge]) -> None:
        """Of two that overlap, the earlier wins."""
        result, position = [], 0
        for first, last, node in sorted(merges, key=lambda merge: merge[:2]):
            if first >= position:
                result += [*self.tokens[position:first], atom_token(node, self.text)]
                position = last + 1
        self.tokens = result + self.tokens[position:]
