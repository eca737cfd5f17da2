"""Offsets to lines and columns and back. Only LF, CRLF and CR end a line."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate, count
from operator import add
from typing import Literal

from grammar_ls.text.common_ends import shared_ends

ColumnUnit = Literal["utf-8", "utf-16", "utf-32"]
LINE_END = re.compile(r"\r\n?|\n")


class LineIndex:
    def __init__(self, text: str, earlier: "LineIndex | None" = None) -> None:
        """Given the index of a similar text, only the lines between their first and last difference are counted."""
        self.text = text
        if earlier is None:
            self.starts: list[int] = [0, *_starts_after(text, 0)]
            return
        old, shift = earlier.starts, len(text) - len(earlier.text)
        prefix, suffix = shared_ends(earlier.text, text)
        # One line more at each end, as an edit can join or part a CR and an LF.
        first, last = max(bisect_right(old, prefix) - 2, 0), bisect_right(old, len(earlier.text) - suffix + 1)
        stretch = text[old[first] : old[last] + shift if last < len(old) else None]
        self.starts = [*old[: first + 1], *_starts_after(stretch, old[first]), *[at + shift for at in old[last + 1 :]]]

    def line_of(self, offset: int) -> int:
        return bisect_right(self.starts, offset) - 1

    def line_text(self, line: int) -> str:
        end = self.starts[line + 1] if line + 1 < len(self.starts) else len(self.text)
        return self.text[self.starts[line] : end].rstrip("\r\n")

    def position(self, offset: int, unit: ColumnUnit = "utf-32") -> tuple[int, int]:
        """The line and column of an offset, both from 0."""
        line = self.line_of(offset)
        start = self.starts[line]
        if unit == "utf-32" or self.text.isascii():
            return line, offset - start
        return line, length_in(self.text[start:offset], unit)

    def offset(self, line: int, column: int, unit: ColumnUnit = "utf-32") -> int:
        """A position past the end of its line, or of the text, means that end."""
        if line >= len(self.starts):
            return len(self.text)
        content = self.line_text(line)
        if unit == "utf-32" or content.isascii():
            return self.starts[line] + min(column, len(content))
        for index, character in enumerate(content):
            column -= length_in(character, unit)
            if column < 0:
                return self.starts[line] + index
        return self.starts[line] + len(content)


def _starts_after(stretch: str, offset: int) -> Iterator[int]:
    lengths = map(len, with_line_feeds(stretch).split("\n")[:-1])
    return map(add, accumulate(lengths), count(offset + 1))


def length_in(text: str, unit: ColumnUnit) -> int:
    if unit == "utf-32":
        return len(text)
    if unit == "utf-8":
        return len(text.encode("utf-8", "surrogatepass"))
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def prevailing_line_end(text: str) -> str:
    if "\r" not in text:
        return "\n"
    pairs = text.count("\r\n")
    counts = {"\n": text.count("\n") - pairs, "\r\n": pairs, "\r": text.count("\r") - pairs}
    return max(counts, key=counts.__getitem__)


def with_line_feeds(text: str) -> str:
    """The text at the same length, with every line ending in LF, so that patterns need know no other."""
    return text.replace("\r\n", " \n").replace("\r", "\n") if "\r" in text else text


def line_start(text: str, offset: int) -> int:
    after_feed = text.rfind("\n", 0, offset) + 1
    return max(after_feed, text.rfind("\r", after_feed, offset) + 1)


def line_end(text: str, offset: int) -> int:
    match = LINE_END.search(text, offset)
    return match.start() if match else len(text)


def split_lines(text: str) -> list[str]:
    """With their line ends."""
    return re.findall(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text)
