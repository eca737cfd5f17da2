"""The grammar in the fences of a Markdown file. Everything else is blanked, so that each place stays where it is."""

import re
from collections import Counter
from typing import NamedTuple

from grammar_ls.syntax.notations.catalogue import FENCE_MARKS
from grammar_ls.work.lazy_pattern import lazy_pattern

SUFFIXES = (".md", ".markdown")
_MAY_HAVE_A_FENCE = lazy_pattern(rf"(?:```|~~~)[ \t{{.]*(?:{'|'.join(FENCE_MARKS)})\b", re.IGNORECASE)
_FIRST_WORD = lazy_pattern(r"[{.\s]*([\w-]*)")


class Fenced(NamedTuple):
    #: As long as the whole file, or empty if there is no fence.
    text: str
    #: The commonest mark, as an extension, and the dialect that it fixes.
    suffix: str = ""
    preset: str = "auto"
    #: The lines outside the fences, which nothing may change.
    prose: tuple[str, ...] = ()


def may_have_a_fence(text: str) -> bool:
    return _MAY_HAVE_A_FENCE.search(text) is not None


def fenced(text: str) -> Fenced:
    """`text` has line feeds only."""
    if not may_have_a_fence(text):
        return Fenced("")
    from markdown_it import MarkdownIt  # Its import is slow, and most files never need it.

    lines = text.split("\n")
    kept: dict[int, str] = {}
    marks: Counter[str] = Counter()
    for token in MarkdownIt("commonmark").disable("inline").parse(text):
        mark = next(iter(_FIRST_WORD.findall(token.info)), "").lower()
        if token.type == "fence" and token.map and mark in FENCE_MARKS:
            marks[mark] += 1
            for number, content in enumerate(token.content.removesuffix("\n").split("\n"), token.map[0] + 1):
                if token.content and number < len(lines):
                    kept[number] = _without_containers(lines[number], content)
    if not marks:
        return Fenced("")
    [(mark, _)] = marks.most_common(1)
    blanked = "\n".join(kept.get(number, " " * len(line)) for number, line in enumerate(lines))
    prose = tuple(line.rstrip() for number, line in enumerate(lines) if number not in kept)
    return Fenced(blanked, f".{mark}", FENCE_MARKS[mark], prose)


def _without_containers(line: str, content: str) -> str:
    """Before a line's content stand only white space and the marks of quotes."""
    start = len(line) - len(content.lstrip())
    return line[:start].replace(">", " ") + line[start:]
