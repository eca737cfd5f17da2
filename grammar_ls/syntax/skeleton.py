"""A text with its strings, comments and the like masked, so that a pattern need not know where they end."""

from enum import IntEnum, auto
from typing import NamedTuple

#: Stands for each character of a string.
STRING = "\x01"
#: Stands for each character of any other terminal with text of its own: a class, a regular expression or prose.
OPAQUE = "\x02"
#: Either of them, for use in a character class.
MASKED = STRING + OPAQUE


class Zone(IntEnum):
    COMMENT = auto()
    OPEN_COMMENT = auto()
    STRING = auto()
    CLASS = auto()
    REGEX = auto()
    SPECIAL = auto()
    CALL = auto()
    ACTION = auto()
    DIRECTIVE = auto()


class Region(NamedTuple):
    zone: Zone
    start: int
    end: int


def skeleton(text: str, regions: list[Region]) -> str:
    """The text at the same length, with comments and actions blank and each other region a run of its mark."""
    parts = []
    position = 0
    for zone, start, end in regions:
        filler = " " if zone in _BLANK else STRING if zone is Zone.STRING else OPAQUE
        parts.append(text[position:start])
        if text.find("\n", start, end) < 0:
            parts.append(filler * (end - start))
        else:
            parts.append("\n".join(filler * len(line) for line in text[start:end].split("\n")))
        position = end
    return "".join(parts) + text[position:]


_BLANK = (Zone.COMMENT, Zone.OPEN_COMMENT, Zone.ACTION, Zone.DIRECTIVE)
