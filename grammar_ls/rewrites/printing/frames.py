"""A group that the author wrote as a block keeps that form when its inside changes."""

import re
from typing import NamedTuple

from grammar_ls.rewrites.terms import Alternative, Alternatives, Group
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.syntax.tokens import Kind
from grammar_ls.syntax.tree import Choice
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import LINE_END, line_start, with_line_feeds

_DEEPEST_STEP = 8
#: The bar may have the line to itself.
_LEADING_BAR = re.compile(r"\n[ \t]*[|/][ \t]*(?:\n[ \t]*)?")
_OPENING_BAR = re.compile(r"\s*\|[ \t]*")
_TRAILING_BAR = re.compile(r"[ \t]*[|/][ \t]*\n[ \t]*+(?!\n)")


class Frame(NamedTuple):
    opener: str
    #: Between alternatives, with the bar. Empty if none of them began a line.
    line_break: str
    closer: str


def frame_of(document: Document, group: Group, line: str) -> Frame | None:
    """None unless a bracket of it ended or began a line, and its indentation still fits after the start of `line`."""
    if not (group.origin and group.brackets):
        return None
    opener, closer = (bracket.strip() for bracket in group.brackets)
    inside = with_line_feeds(document.source(group.origin)).removeprefix(opener).removesuffix(closer)
    before, after = inside[: len(inside) - len(inside.lstrip())], inside[len(inside.rstrip()) :]
    if "\n" not in before + after:
        return None
    if (
        len(group.alternatives) > 1
        and (bar := _OPENING_BAR.match(inside))
        and _opens_with_a_bar(document, group.origin)
    ):
        before = bar[0]
    own_line = document.text[line_start(document.text, group.origin.start) : group.origin.start]
    hangs = "\n" in before and _depth(before) <= _depth(line) + _DEEPEST_STEP and _depth(line) == _depth(own_line)
    if not hangs and len(own_line.expandtabs()) != len(line.expandtabs()):
        return None
    breaks = max(_LEADING_BAR.findall(inside), _TRAILING_BAR.findall(inside), key=len)
    # Those of inner groups are indented further.
    line_break = min(breaks, key=lambda gap: len(gap.rpartition("\n")[2]), default="")
    return Frame(opener + _last_line_of(before), re.sub(r"[ \t]+\n", "\n", line_break), _last_line_of(after) + closer)


def ends_lines_in_bars(document: Document, group: Group) -> bool:
    """Whether the author wrote this group with its bars at the ends of lines."""
    inside = with_line_feeds(document.source(group.origin)) if group.origin else ""
    return len(_TRAILING_BAR.findall(inside)) > len(_LEADING_BAR.findall(inside))


def _opens_with_a_bar(document: Document, group: Span) -> bool:
    """One that is only layout."""
    home = document.definition_at(group.start)
    inside = (token for token in home.piece.tokens if home.offset + token.start > group.start) if home else iter(())
    return next((token.kind for token in inside if token.kind is not Kind.COMMENT), None) is Kind.DECORATION


def in_own_parentheses(document: Document, definition: Definition, alternatives: Alternatives) -> Alternatives:
    """Parentheses round a body of several lines stay, as some tools need them to read on."""
    first, *others = definition.rule.body.alternatives
    whole = first.items[0] if len(first.items) == 1 and not others else None
    if not isinstance(whole, Choice) or len(whole.alternatives) > 1:
        return alternatives
    text = document.source(definition.span(whole))
    if text[0] != "(" or not LINE_END.search(text):
        return alternatives
    padding = " " * text[1].isspace()
    return (
        Alternative((Group(alternatives, brackets=("(" + padding, padding + ")"), origin=definition.span(whole)),)),
    )


def _depth(text: str) -> int:
    line = text.rpartition("\n")[2].expandtabs()
    return len(line) - len(line.lstrip())


def _last_line_of(space: str) -> str:
    return space[max(space.rfind("\n"), 0) :]
