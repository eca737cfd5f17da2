"""The patterns of gitignore(5). One decides about a path itself; what lies below an ignored folder is never visited.

pathspec 1.1 differs from git: it misses `[[:digit:]]` and `[\\]]`, lets `[!x]` match a slash, raises on `[z-a]` and on
a last backslash, and takes exponential time on `*a*a*a…*b`.
"""

import re
from typing import NamedTuple

#: Stars, an escape, a class or one character.
_PART = re.compile(r"\*+|\\.|\[[!^]?+(?:\[:\w+:\]|\\.|.)(?:\[:\w+:\]|\\.|[^]])*+\]|.")
_IN_A_CLASS = re.compile(r"\[:(\w+):\]|\\?(.)(?:-\\?(.))?")
_NAMED_CLASSES = {
    "alnum": "0-9A-Za-z",
    "alpha": "A-Za-z",
    "blank": r" \t",
    "cntrl": r"\x00-\x1f\x7f",
    "digit": "0-9",
    "graph": "!-~",
    "lower": "a-z",
    "print": " -~",
    "punct": r"!-/:-@\[-`{-~",
    "space": r"\s",
    "upper": "A-Z",
    "xdigit": "0-9A-Fa-f",
}
_NOTHING = "(?!)"


class Pattern(NamedTuple):
    #: One for each name in a path. None stands for `**`.
    segments: list[re.Pattern[str] | None]
    ignores: bool
    is_for_folders: bool

    def matches(self, names: list[str]) -> bool:
        consumed = {0}
        for segment in self.segments:
            if segment is None:
                consumed = set(range(min(consumed, default=len(names) + 1), len(names) + 1))
            else:
                consumed = {at + 1 for at in consumed if at < len(names) and segment.fullmatch(names[at])}
        return len(names) in consumed


def read_patterns(text: str) -> list[Pattern]:
    lines = (re.sub(r"(\\.)| +$", r"\1", line.removesuffix("\r")) for line in text.split("\n"))
    return [_pattern(line) for line in lines if line and line[0] != "#"]


def verdict(patterns: list[Pattern], names: list[str], is_folder: bool) -> bool | None:
    """Whether the last pattern that matches ignores the path. None if none does."""
    matching = (one for one in patterns[::-1] if (is_folder or not one.is_for_folders) and one.matches(names))
    return next((pattern.ignores for pattern in matching), None)


def _pattern(line: str) -> Pattern:
    glob = line.removeprefix("!").removesuffix("/")
    names = glob.removeprefix("/").split("/") if "/" in glob else ["**", glob]
    # A last `**` stands for at least one name.
    names += ["*"] * (names[-1] == "**")
    segments = [None if name == "**" else _segment(name) for name in names]
    return Pattern(segments, not line.startswith("!"), line.endswith("/"))


def _segment(glob: str) -> re.Pattern[str]:
    runs = [""]
    for part in _PART.findall(glob):
        runs[-1:] = [runs[-1], ""] if part[0] == "*" else [runs[-1] + _single(part)]
    # Between two stars the first fit is as good as any, and saying so saves exponential time.
    middle = "".join(f"(?>.*?{run})" for run in runs[1:-1])
    return re.compile(runs[0] + middle + f".*{runs[-1]}" * (len(runs) > 1), re.DOTALL)


def _single(part: str) -> str:
    if part in ("[", "\\"):
        return _NOTHING
    if part[0] != "[":
        return "." if part == "?" else re.escape(part[-1])
    is_negated = part[1] in "!^"
    members = (
        _NAMED_CLASSES.get(name, "") if name else re.escape(low) + f"-{re.escape(high)}" * (high > low)
        for name, low, high in _IN_A_CLASS.findall(part[1 + is_negated : -1])
    )
    inside = "".join(members)
    return f"[{'^' * is_negated}{inside}]" if inside else _NOTHING
