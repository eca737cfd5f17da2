"""What differs between two texts, line by line, in time that grows with their length."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from grammar_ls.text.edits import Edit, narrowed
from grammar_ls.text.lines import split_lines
from grammar_ls.work.pausing import pause_point

#: difflib is quadratic at worst, so it only gets stretches up to this product of their lengths.
_LARGEST_COMPARED = 1_000_000
_CONTEXT = 3


class Hunk(NamedTuple):
    """Old lines, and the new ones that replace them."""

    old: range
    new: range


def changes(old: Sequence[Hashable], new: Sequence[Hashable]) -> Iterator[Hunk]:
    from difflib import SequenceMatcher  # Most runs compare nothing.

    anchors = _anchors(old, new) if len(old) * len(new) > _LARGEST_COMPARED else []
    for (a, b), (end_a, end_b) in pairwise([(-1, -1), *anchors, (len(old), len(new))]):
        pause_point()
        one, other = old[a + 1 : end_a], new[b + 1 : end_b]
        if one == other:
            continue
        if len(one) * len(other) > _LARGEST_COMPARED:
            yield Hunk(range(a + 1, end_a), range(b + 1, end_b))
            continue
        for operation, first, last, new_first, new_last in SequenceMatcher(None, one, other).get_opcodes():
            if operation != "equal":
                change = Hunk(range(a + 1 + first, a + 1 + last), range(b + 1 + new_first, b + 1 + new_last))
                yield from _trimmed(old, new, change)


def _trimmed(old: Sequence[Hashable], new: Sequence[Hashable], change: Hunk) -> Iterator[Hunk]:
    """In a long text, difflib does not match the commonest lines, such as the empty one."""
    gone, come = change
    while gone and come and old[gone[0]] == new[come[0]]:
        gone, come = gone[1:], come[1:]
    while gone and come and old[gone[-1]] == new[come[-1]]:
        gone, come = gone[:-1], come[:-1]
    if gone or come:
        yield Hunk(gone, come)


def _anchors(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[tuple[int, int]]:
    """The most lines that occur once on each side, and in the same order, as in patience diff."""
    counts = Counter(old), Counter(new)
    places = {line: index for index, line in enumerate(new) if counts[0][line] == counts[1][line] == 1}
    tails: list[tuple[int, int]] = []
    before: dict[tuple[int, int], tuple[int, int] | None] = {}
    for pair in ((index, places[line]) for index, line in enumerate(old) if line in places):
        length = bisect_left(tails, pair[1], key=lambda tail: tail[1])
        before[pair] = tails[length - 1] if length else None
        tails[length : length + 1] = [pair]
    found = tails[-1:]
    while found and (earlier := before[found[-1]]):
        found.append(earlier)
    return found[::-1]


def line_edits(old: str, new: str) -> list[Edit]:
    """Small edits that turn one text into another."""
    start, end, text = narrowed(old, Edit(0, len(old), new))
    # Only the lines between the first and the last difference are compared.
    first, last = old.rfind("\n", 0, start) + 1, old.find("\n", end) + 1 or len(old)
    lines = split_lines(old[first:last]), split_lines(old[first:start] + text + old[end:last])
    return [narrowed(old, edit) for edit in _edits(*lines, first)]


def word_edits(old: str, new: str) -> list[Edit]:
    """Smaller still: the words that stay on a changed line are in none."""
    words = re.compile(r"\w+|\s+|.").findall
    return [
        edit for start, end, text in line_edits(old, new) for edit in _edits(words(old[start:end]), words(text), start)
    ]


def _edits(old: list[str], new: list[str], offset: int) -> Iterator[Edit]:
    starts = list(accumulate(map(len, old), initial=offset))
    for gone, come in changes(old, new):
        yield Edit(starts[gone.start], starts[gone.stop], "".join(new[come.start : come.stop]))


def unified_diff(name: str, old: str, new: str) -> str:
    """As `patch` reads it, for which only LF ends a line."""
    sides = [re.findall(r"[^\n]*\n|[^\n]+", text) for text in (old, new)]
    hunks: list[list[Hunk]] = []
    for change in changes(*sides):
        if not hunks or change.old.start - hunks[-1][-1].old.stop > 2 * _CONTEXT:
            hunks.append([])
        hunks[-1].append(change)
    # Only a tab tells `patch` where a name with spaces ends.
    name += "\t" * (" " in name)
    return f"--- {name}\n+++ {name}\n" * bool(hunks) + "".join(line for hunk in hunks for line in _hunk(hunk, *sides))


def _hunk(hunk: list[Hunk], old: list[str], new: list[str]) -> Iterator[str]:
    above, below = min(_CONTEXT, hunk[0].old.start), min(_CONTEXT, len(old) - hunk[-1].old.stop)

    def extent(first: range, last: range) -> str:
        start, length = first.start - above, last.stop - first.start + above + below
        return str(start + 1) if length == 1 else f"{start + bool(length)},{length}"

    def marked(mark: str, lines: list[str]) -> Iterator[str]:
        return (mark + line + "\n\\ No newline at end of file\n" * (line[-1] != "\n") for line in lines)

    yield f"@@ -{extent(hunk[0].old, hunk[-1].old)} +{extent(hunk[0].new, hunk[-1].new)} @@\n"
    position = hunk[0].old.start - above
    for gone, come in hunk:
        yield from marked(" ", old[position : gone.start])
        yield from marked("-", old[gone.start : gone.stop])
        yield from marked("+", new[come.start : come.stop])
        position = gone.stop
    yield from marked(" ", old[position : position + below])
