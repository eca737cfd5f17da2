"""Spans of text and replacements for them. Offsets count code points."""

from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

from grammar_ls.text.common_ends import shared_prefix
from grammar_ls.text.lines import split_lines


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


def line_edits(old: str, new: str) -> list[Edit]:
    """Small edits that turn one text into another."""
    from difflib import SequenceMatcher  # Only the server needs it.

    old_lines, new_lines = split_lines(old), split_lines(new)
    starts = [0, *accumulate(map(len, old_lines))]
    return [
        narrowed(old, Edit(starts[first], starts[last], "".join(new_lines[new_first:new_last])))
        for operation, first, last, new_first, new_last in SequenceMatcher(None, old_lines, new_lines).get_opcodes()
        if operation != "equal"
    ]
