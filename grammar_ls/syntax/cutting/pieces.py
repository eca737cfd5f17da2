"""Cuts a text into pieces at its rule heads. After an edit, only the neighbourhood is cut again."""

from bisect import bisect_right
from typing import NamedTuple

from grammar_ls.syntax.cutting.heads import Head, find_heads, head_of
from grammar_ls.syntax.cutting.regions import Scanner
from grammar_ls.syntax.features.notation import Notation
from grammar_ls.syntax.skeleton import skeleton
from grammar_ls.text.common_ends import shared_ends


class Cut(NamedTuple):
    text: str
    notation: Notation
    #: Where each piece starts, and its head from there. The first piece has none.
    offsets: list[int]
    heads: list[Head | None]
    #: Whether each decision rested on nearby text alone. An unclosed comment, say, depends on all that follows.
    is_local: bool
    #: How many pieces at the start and at the end are those of the cut that this one was made from.
    same_first: int = 0
    same_last: int = 0

    def piece(self, index: int) -> str:
        return self.text[self.offsets[index] : self.offsets[index + 1] if index + 1 < len(self.offsets) else None]

    def names(self, pieces: range) -> list[str]:
        """As they are written."""
        return [self.piece(index)[head.name_start : head.name_end] for index in pieces if (head := self.heads[index])]


def cut(text: str, notation: Notation, earlier: Cut | None) -> Cut:
    """`text` has line feeds only."""
    if earlier and earlier.is_local and earlier.notation == notation and (result := _around_the_edit(text, earlier)):
        return result
    heads, is_local = _heads(text, notation)
    return Cut(text, notation, [0, *(head.start for head in heads)], [None, *map(Head.relative, heads)], is_local)


def _heads(text: str, notation: Notation) -> tuple[list[Head], bool]:
    if exact := notation.exact:
        return list(map(head_of, exact.head.finditer(skeleton(text, exact.scan(text))))), False
    scanner = Scanner(text, notation)
    heads, used_counts = find_heads(skeleton(text, scanner.run()), notation)
    return heads, not (scanner.looked_far or used_counts)


def _around_the_edit(text: str, old: Cut) -> Cut | None:
    """An unchanged piece at each end of the stretch shows that the cuts outside it still hold."""
    prefix, suffix = shared_ends(old.text, text)
    shift = len(text) - len(old.text)
    first = bisect_right(old.offsets, prefix) - 3
    last = bisect_right(old.offsets, len(old.text) - suffix) + 1
    start = text.rfind("\n", 0, old.offsets[first]) + 1 if first > 0 else 0
    end = old.offsets[last + 1] + shift if last + 1 < len(old.offsets) else len(text)
    heads, is_local = _heads(text[start:end], old.notation)
    found = [(start + head.start, head.relative()) for head in heads]
    if not is_local or (first > 0 and found[:1] != [(old.offsets[first], old.heads[first])]):
        return None
    if end < len(text) and found[-1:] != [(old.offsets[last] + shift, old.heads[last])]:
        return None
    kept = max(first, 1)
    below = [offset + shift for offset in old.offsets[last + 1 :]]
    offsets = [*old.offsets[:kept], *(offset for offset, _ in found), *below]
    all_heads = [*old.heads[:kept], *(head for _, head in found), *old.heads[last + 1 :]]
    return Cut(text, old.notation, offsets, all_heads, True, max(first, 0), len(below))
