"""Rule trees as terms, with each comment given to the alternative that it is about."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import replace

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.alphabet import letters_of
from grammar_ls.grammar.lowering import LARGEST_COUNT, terminal_key
from grammar_ls.grammar.token_rules import SPACES
from grammar_ls.rewrites.terms import Alternative, Alternatives, Atom, Comments, Group, Items, Term, replaced
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.syntax.tree import CharSet, Choice, Code, Empty, Literal, Name, Node, Repeat
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import LINE_END, line_end

EMPTY_REMARK = re.compile(r"(?:[/(]\*|\{-) *(?:empty|epsilon|nothing) *(?:\*[/)]|-\})|#(?:blank|empty)#", re.IGNORECASE)
_BEFORE_A_REMARK = re.compile(rf"\s*({EMPTY_REMARK.pattern})", re.IGNORECASE)
_DEEPEST_BLANK = 2


def lifted(snapshot: Snapshot, name: str) -> Alternatives:
    """The same objects each time, so that what a rewrite left alone can be told by identity."""
    return snapshot.derived_for(_lift_rule, name)


def _lift_rule(snapshot: Snapshot, name: str) -> Alternatives:
    return lift(snapshot.document, name)


def lift(document: Document, name: str) -> Alternatives:
    return tuple(
        alternative
        for definition in document.rules[name]
        for alternative in _Lifter(document, definition).choice(
            definition.rule.body, body_span(document, definition).end
        )
    )


def comments_in(document: Document, span: Span) -> Comments:
    first, last = (bisect_right(document.offsets, offset) for offset in span)
    found: list[Span] = []
    for offset, piece in zip(document.offsets[first - 1 : last], document.pieces[first - 1 : last], strict=True):
        start, end = (bisect_left(piece.comments, at - offset, key=lambda comment: comment.start) for at in span)
        found += [Span(offset + comment.start, offset + comment.end) for comment in piece.comments[start:end]]
    return tuple(found)


def written_spans(document: Document, definition: Definition, choice: Choice) -> list[Span]:
    """Of its alternatives. A remark such as `/* empty */` is the text of an empty one, and no comment on it."""
    spans = [definition.span(alternative) for alternative in choice.alternatives]
    opening = _on_the_empty_opening(document, definition) if choice is definition.rule.body else ()
    if len(opening) == 1 and EMPTY_REMARK.fullmatch(document.text, *opening[0]):
        spans[0] = opening[0]
    return [
        Span(*remark.span(1))
        if span.start == span.end and (remark := _BEFORE_A_REMARK.match(document.text, span.start))
        else span
        for span in spans
    ]


def line_tail_end(document: Document, definition: Definition) -> int:
    """The end of the comments that follow a rule on its last line."""
    end = definition.extent.end
    while (after := comments_in(document, Span(end, line_end(document.text, end)))) and not document.text[
        end : after[0].start
    ].strip():
        end = after[0].end
    spaces = re.compile(r"[ \t]+(?=[\r\n])").match(document.text, end)
    return spaces.end() if spaces else end


def comments_after(document: Document, definition: Definition) -> Comments:
    """Those on a rule's last line."""
    return comments_in(document, Span(definition.extent.end, line_tail_end(document, definition)))


def body_span(document: Document, definition: Definition) -> Span:
    """From the first alternative to the rule's end. A comment beside the last of several lines is part of it."""
    body = definition.span(definition.rule.body)
    several_lines = len(document.rules[definition.name]) > 1 or LINE_END.search(document.text, *body) is not None
    start = next(iter(_on_the_empty_opening(document, definition)), body).start
    return Span(start, line_tail_end(document, definition) if several_lines else definition.extent.end)


def _on_the_empty_opening(document: Document, definition: Definition) -> Comments:
    """The comment of `list ::= // empty`, with more alternatives below, is about that first one."""
    body = definition.rule.body
    if len(body.alternatives) < 2 or body.alternatives[0].items:
        return ()
    return comments_in(document, Span(definition.span(definition.rule.operator).end, definition.span(body).start))


def _is_blank(document: Document, name: str, depth: int = _DEEPEST_BLANK) -> bool:
    """Whether it is short, and the first thing in it is white space."""
    node: Node = document.rules[name][0].rule.body
    if len(node.children()[0].children()) > 2:
        return False
    while inside := node.children():
        node = inside[0]
    if isinstance(node, Name):
        other = document.resolve(node)
        return (
            bool(SPACES.fullmatch(node.name)) if other is None else depth > 0 and _is_blank(document, other, depth - 1)
        )
    ranges = node.ranges if isinstance(node, CharSet) else letters_of(node)[0] if isinstance(node, Literal) else ()
    return bool(ranges) and ranges[-1][1] <= ord(" ")


class _Lifter:
    def __init__(self, document: Document, definition: Definition) -> None:
        self.document = document
        self.definition = definition

    def choice(self, choice: Choice, end: int) -> Alternatives:
        spans = written_spans(self.document, self.definition, choice)
        result = []
        above: Comments = ()
        for sequence, span, limit in zip(choice.alternatives, spans, [*(s.start for s in spans[1:]), end], strict=True):
            comments = comments_in(self.document, Span(span.start if sequence.items else span.end, limit))
            last_line_end = line_end(self.document.text, span.end) if comments and limit != end else limit
            beside = tuple(comment for comment in comments if comment.start < last_line_end)
            items = tuple(term for item in sequence.items for term in self.term(item))
            result.append(Alternative(items, above, beside, source=span))
            above = comments[len(beside) :]
        if choice is self.definition.rule.body and (remarks := _on_the_empty_opening(self.document, self.definition)):
            others = tuple(remark for remark in remarks if remark != spans[0])
            result[0] = replace(result[0], beside=others + result[0].beside)
        return tuple(result)

    def term(self, node: Node) -> Items:
        span = self.definition.span(node)
        if isinstance(node, Empty):
            return (Atom(node.shape(), node.text, None, span),) if type(node) is Code else ()
        if isinstance(node, Choice) and len(node.alternatives) == 1:
            items = tuple(term for item in node.alternatives[0].items for term in self.term(item))
            return self.hidden(items, span) if self.document.text[span.start] == "<" else items
        if isinstance(node, Choice):
            return (self.group(node, node, 1, 1),)
        if isinstance(node, Repeat) and not node.separator and max(node.least, node.most or 0) <= LARGEST_COUNT:
            return (self.group(node, node.body, node.least, node.most),)
        text = self.document.source(span)
        if isinstance(node, Name) and (rule := self.document.resolve(node)) is not None:
            return (Atom(("rule", rule), text, rule, span, _is_blank(self.document, rule)),)
        return (Atom(terminal_key(node, self.document.notation), text, None, span),)

    def hidden(self, items: Items, span: Span) -> Items:
        """Angle brackets keep a part out of the tree, so each symbol takes its own along."""
        if len(items) == 1 and isinstance(items[0], Atom):
            return (replace(items[0], text=self.document.source(span), source=span),)

        def in_angles(term: Term) -> Items:
            if isinstance(term, Group) or term.text.startswith("<"):
                return (term,)
            return (replace(term, text=f"<{term.text}>", source=None),)

        return replaced((Alternative(items),), in_angles)[0].items

    def group(self, whole: Node, body: Node, least: int, most: int | None) -> Group:
        span, inner = self.definition.span(whole), self.definition.span(body)
        text = self.document.text
        if not isinstance(body, Choice):
            alternatives: Alternatives = (Alternative(self.term(body), source=inner),)
            return Group(alternatives, least, most, span, (text[span.start : inner.start], text[inner.end : span.end]))
        width = 2 if text.startswith(("(/", "(:"), inner.start) else 1
        first, last = (self.definition.span(body.alternatives[index]) for index in (0, -1))
        padding = " " * text[inner.start + width].isspace() * (first.start < last.end)
        opener = text[span.start : inner.start + width] + padding
        closer = padding + text[inner.end - width : span.end]
        return Group(self.choice(body, inner.end), least, most, span, (opener, closer), origin=span)
