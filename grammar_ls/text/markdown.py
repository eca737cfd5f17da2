"""The grammars in the fences of a Markdown file. All else is blanked, so that each place stays where it is."""

import re
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.work.lazy_pattern import lazy_pattern

SUFFIXES = (".md", ".markdown")
_FIRST_WORD = lazy_pattern(r"[{.\s]*([\w-]*)")
_ROLES = "together|alone|unchecked"
#: It also matches strings, so that a word in `title="..."` is passed over.
_OWN_ROLE = lazy_pattern(rf"""(?:"[^"]*"|'[^']*')|[\s,{{]\.?({_ROLES})(?![^\s,}}])""")
_ROLE_FROM_HERE_ON = lazy_pattern(rf"\s*<!--\s*grammar-ls:\s*fences\s*=\s*({_ROLES})\b")


class Fenced(NamedTuple):
    #: As long as the whole file, or empty if there is no fence.
    text: str
    #: The commonest of its fences' marks.
    mark: str = ""
    #: The lines outside this grammar's fences, which nothing may change.
    prose: tuple[str, ...] = ()


class _Fence(NamedTuple):
    mark: str
    #: The number of the line below its opening one.
    first_line: int
    contents: list[str]


def may_have_a_fence(text: str, marks: tuple[str, ...]) -> bool:
    """The marks are those of the fences that hold a grammar."""
    return re.search(rf"(?i)(?:```|~~~)[ \t{{.]*(?:{'|'.join(marks)})\b", text) is not None


def lines_of_parts(text: str, marks: tuple[str, ...]) -> list[list[range]]:
    """For each grammar of the file, the lines inside each of its fences. `text` has line feeds only."""
    return [[range(one.first_line, one.first_line + len(one.contents)) for one in part] for part in _parts(text, marks)]


def fenced(text: str, marks: tuple[str, ...], part: int) -> Fenced:
    """`text` has line feeds only."""
    parts = _parts(text, marks)
    if part >= len(parts):
        return Fenced("")
    lines = text.split("\n")
    kept = {
        number: _without_containers(lines[number], content)
        for fence in parts[part]
        for number, content in enumerate(fence.contents, fence.first_line)
        if number < len(lines)
    }
    [(mark, _)] = Counter(fence.mark for fence in parts[part]).most_common(1)
    blanked = "\n".join(kept.get(number, " " * len(line)) for number, line in enumerate(lines))
    prose = tuple(line.rstrip() for number, line in enumerate(lines) if number not in kept)
    return Fenced(blanked, mark, prose)


@lru_cache(maxsize=4)
def _parts(text: str, marks: tuple[str, ...]) -> list[list[_Fence]]:
    """First the fences that go together, if there are any, and then each that stands alone."""
    if not may_have_a_fence(text, marks):
        return []
    from markdown_it import MarkdownIt  # Its import is slow, and most files never need it.

    by_role: dict[str, list[_Fence]] = {role: [] for role in _ROLES.split("|")}
    usual_role = "together"
    for token in MarkdownIt("commonmark").disable("inline").parse(text):
        mark = next(iter(_FIRST_WORD.findall(token.info)), "").lower()
        if token.type == "html_block" and (comment := _ROLE_FROM_HERE_ON.match(token.content)):
            usual_role = comment[1]
        elif token.type == "fence" and token.map and mark in marks:
            role = next(filter(None, _OWN_ROLE.findall(token.info.lower())), usual_role)
            contents = token.content.removesuffix("\n").split("\n") if token.content else []
            by_role[role].append(_Fence(mark, token.map[0] + 1, contents))
    return list(filter(None, [by_role["together"], *([fence] for fence in by_role["alone"])]))


def _without_containers(line: str, content: str) -> str:
    """Before a line's content stand only white space and the marks of quotes."""
    start = len(line) - len(content.lstrip())
    return line[:start].replace(">", " ") + line[start:]
