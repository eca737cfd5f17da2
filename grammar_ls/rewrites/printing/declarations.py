"""Writes a tool's declarations where its files have them."""

from collections.abc import Iterator

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.printing.habits import Habits
from grammar_ls.syntax.document import Document
from grammar_ls.syntax.tokens import Token
from grammar_ls.text.edits import Edit
from grammar_ls.text.lines import line_end, line_start


def placed_directives(document: Document, openers: tuple[str, ...]) -> Iterator[Token]:
    """With their offsets in the file."""
    for offset, piece in document.unusual_pieces:
        for one in piece.directives:
            if one.text.startswith(openers):
                yield Token(one.kind, offset + one.start, offset + one.end, one.text)


def lines_above(snapshot: Snapshot, directive: Token, *lines: str) -> Edit:
    text, ending = snapshot.document.text, snapshot.derived(Habits).line_end
    start = line_start(text, directive.start)
    offset = directive.start if text[start : directive.start].strip() else start
    return Edit(offset, offset, "".join(line + ending for line in lines))


def lines_below(snapshot: Snapshot, directive: Token, *lines: str) -> Edit:
    """A comment beside it stays there, unless that goes on to other lines."""
    text, ending = snapshot.document.text, snapshot.derived(Habits).line_end
    end = line_end(text, directive.end)
    rest = text[directive.end : end].strip("; \t")
    offset = end if not rest or rest.startswith("//") or rest.endswith("*/") else directive.end
    return Edit(offset, offset, "".join(ending + line for line in lines) + ending * (offset != end))


def declaration(snapshot: Snapshot, line: str, beside: tuple[str, ...] = ()) -> Edit:
    """Below the last of its kind. Or else at the end of the declarations, or of the file."""
    document = snapshot.document
    section = next(placed_directives(document, ("%%",)), None)
    alike = [one for one in placed_directives(document, beside) if not section or one.start < section.start]
    if alike:
        return lines_below(snapshot, alike[-1], line)
    if section:
        return lines_above(snapshot, section, line)
    end = len(document.text.rstrip())
    return Edit(end, end, snapshot.derived(Habits).line_end + line)
