"""Where the author broke a long alternative into lines, and what comment ends each line."""

import re
from bisect import bisect_left

from grammar_ls.rewrites.lifting import comments_in
from grammar_ls.rewrites.terms import Alternative, Group, Term, atoms
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import line_end, line_start

_OPENS_A_LINE = re.compile(r"([ \t]*+)(,[ \t]*)?[ \t(\[{]*")
_OPENERS = re.compile(r"(?:[(\[{] *)+$")
_CLOSES_A_LINE = re.compile(r"[ \t)\]}?*+,]*")
_FAR = 200


def _extent(term: Term) -> Span | None:
    """From the first to the last of the author's symbols in it."""
    if isinstance(term, Group) and term.origin:
        return term.origin
    spans = [atom.source for atom in atoms([Alternative((term,))]) if atom.source]
    return term.source or (Span(spans[0].start, spans[-1].end) if spans else None)


def _before(document: Document, offset: int) -> str:
    return document.text[max(line_start(document.text, offset), offset - _FAR) : offset]


def own_break(document: Document, first: Term, previous: Term, item: Term) -> tuple[str, int, str] | None:
    """If `item` began a line after `previous`: its indentation, how much deeper than `first`, and a comma before it."""
    earlier, later, start = map(_extent, (previous, item, first))
    if later and start and _follows_a_new_part(document, previous, start, later):
        earlier = Span(later.start - 1, later.start - 1)
    if not (earlier and later) or not 0 < later.start - earlier.end < 2 * _FAR:
        return None
    opening = _OPENS_A_LINE.fullmatch(_before(document, later.start))
    between = document.text[earlier.end : later.start]
    for comment in comments_in(document, Span(earlier.end, later.start)):
        between = between.replace(document.source(comment), "")
    if not opening or between.strip(" \t\r\n,()[]{}?*+"):
        return None
    before = _before(document, (start or later).start)
    is_whole = bool(first.source or (isinstance(first, Group) and first.origin))
    if (home := document.definition_at(later.start)) and (body := _lost_start(document, home, start, later)):
        before, is_whole = _before(document, body), True
    column = len((before if is_whole else _OPENERS.sub("", before)).expandtabs())
    return opening[1], len(opening[1].expandtabs()) - column, opening[2] or ""


def _follows_a_new_part(document: Document, previous: Term, start: Span, item: Span) -> bool:
    """What stood before the item in its rule was reshaped, so it does not matter where that ended."""
    home = document.definition_at(item.start)
    is_new = not previous.source and not (isinstance(previous, Group) and previous.origin)
    return is_new and home is not None and home.extent.contains(start) and _is_outermost(home, item)


def _is_outermost(home: Definition, item: Span) -> bool:
    """Whether it stands in the rule's only alternative, and in no brackets."""
    rows, start = home.rule.body.alternatives, item.start - home.offset
    at = bisect_left(rows[0].items, start, key=lambda node: node.start)
    return len(rows) == 1 and any(node.start == start for node in rows[0].items[at : at + 1])


def _lost_start(document: Document, home: Definition, start: Span | None, item: Span) -> int | None:
    """Where a rule's one alternative began, if `item` is still in it and what was at `start` now opens it."""
    begins = home.span(home.rule.body.alternatives[0]).start
    is_on_first_line = start is None or start.start < line_end(document.text, begins)
    return begins if is_on_first_line and _is_outermost(home, item) else None


def comment_after(document: Document, item: Term) -> Span | None:
    """One that directly follows the item on its line."""
    if span := _extent(item):
        for comment in comments_in(document, Span(span.end, max(line_end(document.text, span.end), span.end)))[:1]:
            return comment if _CLOSES_A_LINE.fullmatch(document.text, span.end, comment.start) else None
    return None
