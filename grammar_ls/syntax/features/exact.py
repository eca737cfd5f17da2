"""A tool whose syntax is known for certain is read without guesses. These are the parts that such readers share."""

import re
from collections.abc import Callable
from typing import NamedTuple

from grammar_ls.syntax.skeleton import Region, Zone
from grammar_ls.syntax.tokens import CLOSERS
from grammar_ls.work.lazy_pattern import lazy_pattern

COMMENT = r"//[^\n]*|/\*(?s:.*?)(?:\*/|\Z)"
SINGLE_QUOTED = r"'(?:[^'\\\n]|\\.)*+'"
DOUBLE_QUOTED = r'"(?:[^"\\\n]|\\(?s:.))*+"'
#: Braces, and what hides them in a language like C.
IN_CODE = lazy_pattern(rf"{COMMENT}|{SINGLE_QUOTED}|{DOUBLE_QUOTED}|\\.|[{{}}]")


class Exact(NamedTuple):
    #: For a whole text, or for a piece of one that starts at a rule's head.
    scan: Callable[[str], list[Region]]
    #: Finds heads in the skeleton. Its groups are `all`, `name` and `operator`.
    head: re.Pattern[str]
    #: Finds a rule's terminator in the skeleton of its piece. With a group `line_end`, it matches the whole body.
    end: re.Pattern[str]


def end_of_block(text: str, start: int, marks: re.Pattern[str] = IN_CODE) -> int:
    """Just past the bracket that closes the one at `start`, or 0."""
    opener, closer, depth = text[start], CLOSERS[text[start]], 0
    for mark in marks.finditer(text, start):
        depth += (mark[0] == opener) - (mark[0] == closer)
        if not depth:
            return mark.end()
    return 0


def regions_of(pattern: re.Pattern[str], text: str) -> list[Region]:
    regions = Regions(text)
    while regions.next(pattern):
        pass
    return regions.found


class Regions:
    """Walks a text from one match to the next, and collects the regions."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self.found: list[Region] = []
        # After one block that never closes, looking for the end of each other would be quadratic.
        self._has_open_block = False

    def next(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """A group named after a zone, in lower case, makes a region of it."""
        match = pattern.search(self.text, self.position)
        self.position = match.end() if match else len(self.text)
        if match and (kind := (match.lastgroup or "").upper()) in Zone.__members__:
            is_open = kind == "COMMENT" and match[0].startswith("/*") and not match[0][2:].endswith("*/")
            self.add(Zone.OPEN_COMMENT if is_open else Zone[kind], *match.span())
        return match

    def add(self, zone: Zone, start: int, end: int) -> None:
        self.found.append(Region(zone, start, end))
        self.position = end

    def block(self, zone: Zone, match: re.Match[str], marks: re.Pattern[str] = IN_CODE) -> bool:
        """The match ends in the block's opening bracket. One that is not closed stays, as a syntax error."""
        end = 0 if self._has_open_block else end_of_block(self.text, match.end() - 1, marks)
        self._has_open_block = not end
        if end:
            self.add(zone, match.start(), end)
        return bool(end)
