"""Examples written in a grammar's comments: `grammar-ls: accept "1 + 2" "3"`."""

import json
from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.syntax.document import Document
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import quoted
from grammar_ls.work.lazy_pattern import lazy_pattern

OPENING = lazy_pattern(r"[ \t]*(accept|reject)\b(?![ \t]*=)")
_STRING = lazy_pattern(r'[ \t,]*("(?:[^"\\\r\n]|\\.)*+")')
_END = lazy_pattern(r"[ \t]*(?:[\r\n]|\Z|\*[/)]|--|[(#:;—])")


class Example(NamedTuple):
    #: Of its string, with the quotes.
    span: Span
    text: str
    must_accept: bool
    #: The rule that its comment stands in or above. None below the last one, where it is for the start.
    rule: str | None

    def offset_of(self, index: int, document: Document) -> int:
        """Where a character of its text is written."""
        position = self.span.start + 1
        for mark in self.text[:index]:
            is_escape, is_a_number = document.text[position] == "\\", document.text.startswith("\\u", position)
            position += 6 * (1 + (ord(mark) > 0xFFFF)) if is_a_number else 1 + is_escape
        return position


def read_examples(document: Document, start: int, comment: Span) -> Iterator[Example | tuple[Span, str]]:
    """From just after the directive's mark. What is wrong comes as a place and a message."""
    text = document.text
    if not (opening := OPENING.match(text, start, comment.end)):
        return
    definition, position = document.definition_from(comment.start), opening.end()
    while string := _STRING.match(text, position, comment.end):
        span, position = Span(*string.span(1)), string.end()
        try:
            yield Example(
                span,
                json.loads(string[1], strict=False),
                opening[1] == "accept",
                definition.name if definition else None,
            )
        except ValueError:
            yield span, f"The example {quoted(string[1])} is ignored: it has an escape that JSON does not"
    if position == opening.end() or not _END.match(text, position, comment.end):
        yield Span(*opening.span(1)), f'Expected examples in double quotes, as in `{opening[1]} "1 + 2"`'
