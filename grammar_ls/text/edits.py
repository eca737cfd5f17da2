"""Spans of text and replacements for them. Offsets count code points."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from itertools import accumulate
from typing import NamedTuple

from grammar_ls.text.common_ends import shared_prefix


class Span(NamedTuple):
    start: int
    end: int

    def touches(self, other: "Span") -> bool:
        return self.start <= other.end and other.start <= self.end

    def contains(self, other: "Span") -> bool:
        return self.start <= other.start and other.end <= self.end

    def shifted(self, distance: int) -> "Span":
        return Span(self.start + distance, self.end + distance)


class Edit(NamedTuple):
    start: int
    end: int
    text: str


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    """Apply edits that do not overlap. Insertions at one offset keep their order."""
    parts = []
    position = 0
    for edit in sorted(edits, key=lambda edit: (edit.start, edit.end)):
        if edit.start < position:
            raise ValueError(f"edits overlap at offset {edit.start}")
        parts += [text[position : edit.start], edit.text]
        position = edit.end
    return "".join(parts) + text[position:]


def narrowed(text: str, edit: Edit) -> Edit:
    """The same change, without the characters at either end that it leaves as they are."""
    old, new = text[edit.start : edit.end], edit.text
    head = shared_prefix(old, new)
    # No position lies between CR and LF.
    if old[:head].endswith("\r"):
        head -= 1
    tail = shared_prefix(old[head:][::-1], new[head:][::-1])
    if tail and old[-tail] == "\n" and "\r" in (old[-tail - 1 : -tail], new[-tail - 1 : -tail]):
        tail -= 1
    return Edit(edit.start + head, edit.end - tail, new[head : len(new) - tail])


def span_mover(edits: list[Edit]) -> Callable[[Span], Span | None]:
    """Where a span lies after some edits, which are in order. None if they delete all of it."""
    starts = [edit.start for edit in edits]
    shifts = [0, *accumulate(len(edit.text) - (edit.end - edit.start) for edit in edits)]

    def moved(span: Span) -> Span | None:
        first, last = bisect_right(starts, span.start), bisect_left(starts, span.end)
        start, end = span.start + shifts[first], span.end + shifts[last]
        if first and span.start < edits[first - 1].end:
            start = starts[first - 1] + shifts[first - 1]
        if last and span.end < edits[last - 1].end:
            end = edits[last - 1].end + shifts[last]
        return None if end <= start and span.start < span.end else Span(start, max(start, end))

    return moved
