"""Tidies the white space within rules, after the file's own prevailing style. Line breaks stay where they are."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.syntax.document import Definition, Document
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.syntax.tree import Except, walk
from grammar_ls.text.edits import Edit, Span, apply_edits, narrowed
from grammar_ls.text.lines import LINE_END, line_start, prevailing_line_end
from grammar_ls.work.pausing import pause_point

_SPACE = " \t\r\n"
_BARS = (Kind.BAR, Kind.DECORATION)
_STARTS_OPERAND = (Kind.ATOM, Kind.OPEN, Kind.PREFIX)
_ENDS_OPERAND = (Kind.ATOM, Kind.CLOSE, Kind.POSTFIX)
#: The places where, with no evidence either way, there is no space.
_USUALLY_TIGHT = ("before ,",)
#: So many rules must leave a space out, for each that has it.
_CLEAR_MAJORITY = 2
_PASSES = 5


def formatted(document: Document) -> str:
    """One pass can tip a close vote, so passes go on until the text is at rest."""
    for _ in range(_PASSES):
        result = _pass(document)
        if result is None:
            break
        document = result
    return document.text


def format_edits(document: Document, within: Span | None = None) -> list[Edit]:
    """With a span, only the edits in the rules that it touches."""
    old, new = document.text, formatted(document)
    visible = re.compile(rf"[^{_SPACE}]|\Z")
    edits = []
    old_end = new_end = 0
    for before, after in zip(visible.finditer(old), visible.finditer(new), strict=True) if old != new else ():
        if old[old_end : before.start()] != (space := new[new_end : after.start()]):
            edits.append(narrowed(old, Edit(old_end, before.start(), space)))
        old_end, new_end = before.end(), after.end()
    if within is None:
        return edits
    touched = [
        d.extent
        for d in document.definitions
        if d.offset < max(within.end, within.start + 1) and within.start <= d.extent.end
    ]
    return [edit for edit in edits if touched and touched[0].start <= edit.start <= touched[-1].end]


def _pass(document: Document) -> Document | None:
    """The reading must stay the same. A rule that would be read differently is left alone."""
    style = _Style(document)
    edits = {definition: list(style.edits(definition)) for definition in style.rules}
    for _ in range(2):
        text = apply_edits(document.text, [edit for rule in edits.values() for edit in rule])
        if edits and document.prose is None and not text.endswith(("\n", "\r")) and document.definitions[-1] in edits:
            text = text.rstrip(" \t") + prevailing_line_end(text)
        if text == document.text:
            return None
        result = document.edited(text)
        if (
            len(result.definitions) != len(document.definitions)
            or result.notation.dialect != document.notation.dialect
            or result.prose != document.prose
        ):
            return None
        misread = [
            old
            for old, new in zip(document.definitions, result.definitions, strict=True)
            if _reading(old) != _reading(new)
        ]
        if not misread:
            return result
        edits = {definition: rule for definition, rule in edits.items() if definition not in misread}
    return None


def _spans_markdown(document: Document, definition: Definition) -> bool:
    """Whether the marks of a quote or a fence stand between its tokens."""
    return document.prose is not None and bool(
        re.search(r"[\r\n][ \t]*(?:>|```|~~~)", document.source(definition.extent))
    )


def _reading(definition: Definition) -> object:
    return (definition.name, definition.rule.body.shape(), len(definition.piece.problems))


class _Gap(NamedTuple):
    before: Token
    after: Token
    text: str
    #: How many brackets are open.
    depth: int


class _Style:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.rules = [
            definition
            for definition in document.definitions
            if not (definition.rule.damaged or definition.rule.doubt or _spans_markdown(document, definition))
        ]
        self.gaps = {definition: list(self.gaps_of(definition)) for definition in self.rules}
        votes: Counter[tuple[str, bool]] = Counter()
        indents: Counter[int | str] = Counter()
        for definition, gaps in self.gaps.items():
            # Each rule has one vote, so that a single line such as `0|1|2|3` does not speak for the file.
            votes.update({(self.place(gap), bool(gap.text)) for gap in gaps if not LINE_END.search(gap.text)})
            for gap in gaps:
                if LINE_END.search(gap.text) and self.is_hanging_bar(definition, gap):
                    indent = LINE_END.split(gap.text)[-1]
                    shift = self.width(indent) - self.column(definition, definition.rule.operator.end)
                    indents[
                        shift if -3 <= shift <= 0 and "\t" not in indent else self.relative(definition, indent)
                    ] += 1
        self.votes = votes
        #: A distance from the operator's end, or a fixed indent.
        self.bar_indent = max(indents, key=lambda indent: (indents[indent], str(indent)), default=-1)
        self.tabular = set(self.rules_in_columns())
        self.tidy_bars = {definition for definition in self.rules if self.bars_line_up(definition)}
        self.paddings = self.operator_paddings()
        after = Counter(gap.text for gaps in self.gaps.values() for gap in gaps if gap.before.kind is Kind.DEFINE)
        #: Several spaces after the operator are a style if most rules, and more than one, have just so many.
        self.wide_gap = next(
            (text for text, rules in after.items() if not text.strip(" ") and rules * 2 > max(after.total(), 2)), ""
        )

    def rules_in_columns(self) -> Iterator[Definition]:
        """Those with a part that a wide gap lines up with one on a line nearby. They stay as they are."""
        lines = self.document.lines
        cells: dict[tuple[int, int], tuple[Definition, _Gap]] = {}
        for definition, gaps in self.gaps.items():
            for gap in gaps:
                if gap.text and gap.after.kind is not Kind.DEFINE:
                    line = lines.line_of(definition.offset + gap.after.start)
                    cells[line, self.column(definition, gap.after.start)] = (definition, gap)
        for (line, column), (definition, gap) in cells.items():
            if (
                gap.text != " "
                and not LINE_END.search(gap.text)
                and not (gap.before.kind in _BARS and self.aligns(definition, gap))
            ):
                for other, _ in filter(None, (cells.get((line + step, column)) for step in (-2, -1, 1, 2))):
                    # The bodies of different rules start where the style for operators puts them.
                    if gap.before.kind is not Kind.DEFINE or other is definition:
                        yield from (definition, other)

    def bars_line_up(self, definition: Definition) -> bool:
        """Whether the bars that start lines stand under each other, or the only one under a mark of the first line."""
        gaps = self.gaps[definition]
        bars = [gap for gap in gaps if gap.after.kind is Kind.BAR and not gap.depth]
        hanging = [self.column(definition, gap.after.start) for gap in bars if LINE_END.search(gap.text)]
        if len(hanging) != 1:
            return len(set(hanging)) == 1
        marks = [gap.after.start for gap in bars if not LINE_END.search(gap.text)][:20]
        return hanging[0] in [self.column(definition, mark) for mark in (*marks, definition.rule.operator.end - 1)]

    def gaps_of(self, definition: Definition) -> Iterator[_Gap]:
        pause_point()
        tokens = [token for token in definition.piece.tokens if token.start < definition.rule.end]
        # The text of an exception is its name in every set, so it stays.
        has_minus = any(token.kind in (Kind.MINUS, Kind.PREFIX) for token in tokens)
        exceptions = (node for node in walk(definition.rule.body) if isinstance(node, Except)) if has_minus else ()
        frozen = {offset for node in exceptions for offset in range(node.start + 1, node.end)}
        depth = 0
        for before, after in itertools.pairwise(tokens):
            depth += (before.kind is Kind.OPEN) - (before.kind is Kind.CLOSE)
            text = self.document.text[definition.offset + before.end : definition.offset + after.start]
            if not text.strip(_SPACE) and after.start not in frozen:
                yield _Gap(before, after, text, depth)

    def place(self, gap: _Gap) -> str:
        """The kind of a gap within a line. Empty where the author's spacing stays."""
        before, after = gap.before, gap.after
        if {before.kind, after.kind} & {
            Kind.COMMENT,
            Kind.ANNOTATION,
            Kind.MODIFIER,
            Kind.DIRECTIVE,
            Kind.DECORATION,
        }:
            return ""
        if after.kind is Kind.DEFINE or before.kind is Kind.DEFINE:
            return "before operator" if after.kind is Kind.DEFINE else "after operator"
        if after.kind is Kind.TERMINATOR:
            return "before terminator"
        if before.kind is Kind.OPEN or after.kind is Kind.CLOSE:
            return "inside " + (
                before.text if before.kind is Kind.OPEN else {")": "(", "]": "[", "}": "{"}.get(after.text, after.text)
            )
        if Kind.BAR in (before.kind, after.kind):
            return "" if before.kind is after.kind else "bar" + " in brackets" * bool(gap.depth)
        if Kind.COMMA in (before.kind, after.kind):
            return "before ," if after.kind is Kind.COMMA else "after ,"
        return "items" if before.kind in _ENDS_OPERAND and after.kind in _STARTS_OPERAND else ""

    def space(self, gap: _Gap) -> str:
        place = self.place(gap)
        if not place:
            return gap.text
        if place == "items":
            return " " * bool(gap.text)
        if place == "after operator" and self.wide_gap:
            return self.wide_gap
        spaced, tight = self.votes[place, True], self.votes[place, False]
        if place in _USUALLY_TIGHT:
            return " " * (spaced > tight)
        # Only a clear habit closes a gap.
        return " " * (tight < _CLEAR_MAJORITY * spaced if gap.text else spaced >= tight)

    @staticmethod
    def width(text: str) -> int:
        return len(text.expandtabs(8))

    def line_up_to(self, offset: int) -> str:
        return self.document.text[max(line_start(self.document.text, offset), offset - 400) : offset].replace(
            "\ufeff", ""
        )

    def column(self, definition: Definition, relative: int) -> int:
        return self.width(self.line_up_to(definition.offset + relative))

    def relative(self, definition: Definition, indent: str) -> str:
        return indent.removeprefix(self.line_up_to(definition.offset))

    def is_hanging_bar(self, definition: Definition, gap: _Gap) -> bool:
        """A bar that starts a line, in a rule whose head, operator and first alternative share one."""
        first_line = self.document.text[definition.offset : definition.offset + definition.rule.body.start]
        is_alone = not self.line_up_to(definition.offset).strip()
        return (
            gap.after.kind is Kind.BAR
            and gap.after.text != self.document.notation.dialect.spelling.adding_operator
            and not gap.depth
            and is_alone
            and not LINE_END.search(first_line)
        )

    def operator_paddings(self) -> dict[Definition, int]:
        """The spaces before the operator, for each rule in a block whose operators line up."""
        blocks: list[list[Definition]] = []
        end, indent = 0, ""
        for definition in self.rules:
            head = self.document.text[definition.offset : definition.offset + definition.rule.operator.start]
            is_usable = not LINE_END.search(head) and not self.line_up_to(definition.offset).strip()
            indent, last_indent = self.line_up_to(definition.offset), indent
            if (
                not blocks
                or indent != last_indent
                or len(LINE_END.findall(self.document.text, end, definition.offset)) != 1
            ):
                blocks.append([])
            blocks[-1] += [definition] * is_usable
            end = definition.extent.end
        starts = {rule: self.column(rule, rule.rule.operator.start) for block in blocks for rule in block}
        ends = {rule: self.width(self.line_up_to(rule.offset + rule.rule.operator.start).rstrip()) for rule in starts}
        padded = Counter(starts[rule] for rule in starts if starts[rule] > ends[rule] + 1)
        columns: dict[Definition, int] = {}
        for block in filter(None, blocks):
            usual, count = max(Counter(starts[rule] for rule in block).items(), key=lambda item: item[::-1])
            is_shared = count * 2 > len(block) and (count > 1 or padded[usual] > 1)
            if is_shared and any(starts[rule] == usual > ends[rule] + 1 for rule in block):
                columns |= {rule: max(usual, ends[rule] + 1) for rule in block}
        # A padded operator that lines up with a neighbour's stays.
        for above, below in itertools.pairwise(starts):
            if starts[above] == starts[below] and max(starts[above] - ends[above], starts[below] - ends[below]) > 1:
                columns.setdefault(above, starts[above])
                columns.setdefault(below, starts[below])
        return {rule: column - ends[rule] for rule, column in columns.items()}

    def edits(self, definition: Definition) -> Iterator[Edit]:
        pause_point()
        shift = 0
        for gap in self.gaps[definition]:
            if definition in self.tabular:
                new = re.sub(r"[ \t]+(?=[\r\n])", "", gap.text)
            elif LINE_END.search(gap.text):
                new = self.line_break(definition, gap, shift)
            elif gap.after.kind is Kind.DEFINE:
                new = gap.text if "\t" in gap.text else " " * self.paddings.get(definition, 0) or self.space(gap)
                line = self.line_up_to(definition.offset + gap.before.end)
                shift = self.width(line + new) - self.width(line + gap.text)
            elif gap.before.kind in (Kind.DEFINE, *_BARS) and ("\t" in gap.text or self.aligns(definition, gap)):
                new = gap.text
            else:
                new = self.space(gap)
            if new != gap.text:
                yield Edit(definition.offset + gap.before.end, definition.offset + gap.after.start, new)
        if trailing := re.compile(r"[ \t]+(?=[\r\n])").match(self.document.text, definition.extent.end):
            yield Edit(*trailing.span(), "")

    def aligns(self, definition: Definition, gap: _Gap) -> bool:
        """Whether a wide gap after a bar that starts a line puts its alternative under the first one."""
        if gap.before.kind is Kind.DEFINE or self.line_up_to(definition.offset + gap.before.start).strip():
            return False
        return self.column(definition, gap.after.start) == self.column(definition, definition.rule.body.start)

    def line_break(self, definition: Definition, gap: _Gap, shift: int) -> str:
        indent = LINE_END.split(gap.text)[-1]
        breaks = "".join(LINE_END.findall(gap.text))
        operator_end = self.column(definition, definition.rule.operator.end)
        if self.is_hanging_bar(definition, gap) and definition not in self.tidy_bars:
            if isinstance(self.bar_indent, str):
                return breaks + self.line_up_to(definition.offset) + self.bar_indent
            return breaks + " " * max(operator_end + shift + self.bar_indent, 1)
        # What hung under the body moves with the operator.
        hangs = shift and "\t" not in indent and len(indent) >= operator_end - 3
        return breaks + (" " * max(len(indent) + shift, 1) if hangs else indent)
