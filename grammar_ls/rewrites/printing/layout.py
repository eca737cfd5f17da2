"""How one rule is laid out, so that it can be written again, and new rules can be written like it."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from grammar_ls.rewrites.lifting import written_spans
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.syntax.features.notation import Notation
from grammar_ls.syntax.tokens import Kind
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import line_start, with_line_feeds

#: The widths that authors give a tab. Without evidence, the first is assumed.
_TABS = (8, 4)
_NEAR, _LONGEST_HEAD = 8, 200
_PADDING = re.compile(r"^ {2,}(?=[|/])")
_BAR_BELOW_A_BODY = re.compile(r"[ \t]*\r?\n([ \t]++)[^|\n][^\n]*+\n\1\|")
_INDENT = re.compile(r"[\r\n]([ \t]++)(?=\S)")


@dataclass(frozen=True)
class Layout:
    indent: str
    name: str
    #: The white space on either side of the operator.
    before_operator: str
    operator: str
    after_operator: str
    #: What goes between alternatives on different lines. Empty if they all share one.
    line_break: str
    #: Where the bars that end lines stand, if they are lined up.
    bar_column: int
    one_per_line: bool
    #: Whether its own bars within a line have spaces round them, whatever those in brackets do.
    spaces_bars: bool
    #: The terminator with the space before it.
    ending: str
    is_aligned: bool
    #: Whether its later lines have the indentation that those of other rules have, wherever the operator is.
    has_fixed_indent: bool
    #: Whether its body has a line of its own, and its neighbours start such a body and its bars in one column.
    has_bars_below_bodies: bool
    #: The width of a tab at which its neighbourhood lines up.
    tab: int

    def _width(self, text: str) -> int:
        return len(text.rpartition("\n")[2].expandtabs(self.tab))

    @property
    def head(self) -> str:
        return self.name + self.before_operator + self.operator + self.after_operator

    def default_break(self, bar: str, notation: Notation) -> str:
        """Bars go under the operator's last character, or before a body that has its own line."""
        if self.line_break:
            return self.line_break
        margin = margin_below(self.indent + self.head, self.tab)
        if notation.dialect.style.bar_ends_line or self._width(margin) < 2:
            return f" {bar}\n{margin}"
        if "\n" in self.after_operator:
            margin = margin if self.has_bars_below_bodies else margin.removesuffix("  ")
        else:
            margin = margin_below(self.indent + self.head.rstrip(), self.tab)[:-1]
        return f"\n{margin if self._width(margin) > 1 else '  '}{bar} "

    def renamed(self, name: str) -> "Layout":
        gap = self.before_operator
        if self.is_aligned and "\n" not in gap:
            column = self._width(self.indent + self.name + gap)
            missing = max(column - self._width(self.indent + name), 1)
            gap = "\t" * -(-missing // self.tab) if gap.endswith("\t") else " " * missing
        new = replace(self, name=name, before_operator=gap)
        old_column, new_column = (self._width(layout.indent + layout.head.rstrip()) for layout in (self, new))

        def shifted(text: str) -> str:
            """What was lined up with the operator moves with it."""
            match = re.search(r"\n([ \t]*)", text)
            if not match or self._width(match[1]) < max(old_column - 4, self._width(self.indent + self.name)):
                return text
            return text[: match.start(1)] + self._widened(match[1], new_column - old_column) + text[match.end(1) :]

        if self.has_fixed_indent or "\n" in self.before_operator + self.after_operator or new_column == old_column:
            return new
        return replace(new, line_break=shifted(self.line_break), ending=shifted(self.ending))

    def _widened(self, indent: str, columns: int) -> str:
        """Who indents with tabs alone gets no spaces."""
        width = self._width(indent) + columns
        if "\t" not in indent:
            return " " * width
        tabs, spaces = divmod(width, self.tab)
        return "\t" * tabs + " " * spaces if " " in indent else "\t" * max(round(width / self.tab), 1)


def margin_below(text: str, tab: int) -> str:
    """White space as wide as the last line. It has the line's indent and tabs, but no new tab after a space."""
    line = text.rpartition("\n")[2]
    indent = line[: len(line) - len(line.lstrip(" \t"))]
    tabs = len(line[: line.rfind("\t") + 1].expandtabs(tab)) // tab
    margin = indent if " " in indent else "\t" * tabs
    return margin + " " * (len(line.expandtabs(tab)) - len(margin.expandtabs(tab)))


def layout_of(document: Document, definition: Definition) -> Layout:
    rule, offset, text = definition.rule, definition.offset, document.text

    def unquoted(margin: str) -> str:
        """In Markdown, the marks of a quote count as indentation."""
        return margin if document.prose is None else margin.replace(">", " ")

    def space(start: int, end: int) -> str:
        """The text between two offsets of the rule, less its comments and blank lines."""
        gap = with_line_feeds(text[offset + start : offset + end])
        gap = re.sub(r"(?<=\n)[ \t>]+", lambda marks: unquoted(marks[0]), gap)
        for comment in definition.piece.comments if gap.strip(" \t\n|/") else ():
            if start <= comment.start < end:
                gap = gap[: comment.start - start] + "\0" * (comment.end - comment.start) + gap[comment.end - start :]
        # A comment before the bar that opens a line keeps the bar in its column.
        gap = re.sub(r"(?<=\n)[ \t\0]+(?=[|/])", lambda match: match[0].replace("\0", " "), gap)
        return re.sub(r"\s*\n", "\n", re.sub(r"[ \t]*\0+", "", gap))

    alternatives = [Span(start - offset, end - offset) for start, end in written_spans(document, definition, rule.body)]
    gaps = [space(a.end, b.start) for a, b in itertools.pairwise(alternatives)]
    breaks = [_PADDING.sub(" ", gap) + " " * (gap[-1] in "|/") for gap in gaps if "\n" in gap]
    opens_with_an_empty_one = bool(gaps) and alternatives[0].start == alternatives[0].end and "\n" not in gaps[0]
    padded = [
        one.end + offset + match.end()
        for one, gap in zip(alternatives, gaps, strict=False)
        if "\n" in gap and (match := _PADDING.match(gap))
    ]
    indent = unquoted(text[line_start(text, offset) : offset].replace("\ufeff", ""))
    marks = [token for token in definition.piece.tokens[:6] if token.kind in (Kind.HEAD, Kind.MODIFIER)]
    before_operator = space(marks[-1].end, rule.operator.start)
    if before_operator and "\n" not in before_operator and "\t" not in before_operator:
        # A comment there moves the operator too.
        before_operator = " " * (rule.operator.start - marks[-1].end)
    notation, operator = document.notation, document.source(definition.span(rule.operator))
    terminator = notation.terminator
    if rule.terminator:
        ending = space(alternatives[-1].end, rule.terminator.start) + document.source(definition.span(rule.terminator))
    else:
        ending = " " + terminator if terminator else ""
    after_operator = space(rule.operator.end, alternatives[0].start) or " " * bool(before_operator)
    return Layout(
        indent="" if indent.strip() else indent,
        name=document.source(definition.head),
        before_operator=before_operator,
        operator=notation.operator if operator == notation.dialect.spelling.adding_operator else operator,
        after_operator=after_operator,
        line_break=max(breaks, key=Counter(breaks).__getitem__, default=""),
        bar_column=max((bar - line_start(text, bar) for bar in padded), default=0),
        one_per_line=len(breaks) == len(gaps) - opens_with_an_empty_one > 0,
        spaces_bars=any(gap != gap.strip() for gap in gaps if "\n" not in gap),
        ending=ending,
        is_aligned=len(before_operator) > 1 or before_operator == "\t" or _neighbour_is_padded(document, definition),
        has_fixed_indent=_has_fixed_indent(document, definition),
        has_bars_below_bodies="\n" in after_operator and _has_bars_below_bodies(document, definition),
        tab=_tab_width(document, definition),
    )


def _near(document: Document, definition: Definition) -> Sequence[Definition]:
    return document.definitions[max(definition.number - _NEAR, 0) : definition.number + _NEAR]


def _has_bars_below_bodies(document: Document, definition: Definition) -> bool:
    bodies = ((one.span(one.rule.operator).end, one.extent.end) for one in _near(document, definition))
    return any(_BAR_BELOW_A_BODY.match(document.text, *body) for body in bodies)


def _tab_width(document: Document, definition: Definition) -> int:
    """The one at which more operators stand below each other, and more later lines start near theirs."""
    text, near = document.text, _near(document, definition)
    operators = (one.span(one.rule.operator).start for one in near)
    heads = [text[max(line_start(text, start), start - _LONGEST_HEAD) : start] for start in operators]
    indents = [_second_indent(document, one) or "" for one in near]

    def lined_up(tab: int) -> int:
        columns = [len(head.expandtabs(tab)) for head in heads]
        below = (
            len(indent.expandtabs(tab)) - column for indent, column in zip(indents, columns, strict=True) if indent
        )
        return sum(one == two for one, two in itertools.pairwise(columns)) + sum(-1 <= gap <= 4 for gap in below)

    return max(_TABS, key=lined_up)


def _second_indent(document: Document, definition: Definition) -> str | None:
    found = _INDENT.search(document.text, definition.head.end, definition.extent.end)
    return found[1] if found else None


def _has_fixed_indent(document: Document, definition: Definition) -> bool:
    if (own := _second_indent(document, definition)) is None:
        return False
    others = (one for one in _near(document, definition) if one.rule.operator.start != definition.rule.operator.start)
    indents = [_second_indent(document, one) for one in others]
    return indents.count(own) * 2 > len(indents) - indents.count(None)


def _neighbour_is_padded(document: Document, definition: Definition) -> bool:
    """The longest name of an aligned block has a single space after it too."""
    column = definition.rule.operator.start
    following = document.definition_from(document.text.find("\n", definition.extent.end) + 1)
    preceding = (
        document.definition_at(len(document.text[: definition.offset].rstrip()) - 1) if definition.offset else None
    )
    return any(
        other and other.rule.operator.start == column and column - other.rule.head.end > 1
        for other in (preceding, following)
    )
