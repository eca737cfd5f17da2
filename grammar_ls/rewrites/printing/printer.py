"""Writes terms in a file's own notation."""

import re
import sys
from functools import cache
from itertools import islice, pairwise

from grammar_ls.rewrites.lifting import comments_in
from grammar_ls.rewrites.printing.frames import Frame, ends_lines_in_bars, frame_of
from grammar_ls.rewrites.printing.habits import Habits
from grammar_ls.rewrites.printing.layout import Layout, margin_below
from grammar_ls.rewrites.printing.line_breaks import comment_after, own_break
from grammar_ls.rewrites.terms import Alternative, Alternatives, Atom, Comments, Group, Items, Term, atoms
from grammar_ls.syntax.cutting.regions import COMMENT_CLOSERS
from grammar_ls.syntax.document import Definition
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import LINE_END, line_start

_WIDTH = 100
#: A comment after more spaces than this was lined up with others.
_USUAL_GAP = 3
_FEW_ALTERNATIVES = 6


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip(" "))


def _place_in(alternative: Alternative, home: Span) -> int | None:
    """Where it starts, if that is in this rule."""
    spans = [alternative.source] if alternative.source else [atom.source for atom in atoms([alternative])][:1]
    return next((span.start for span in spans if span and home.contains(span)), None)


def _is_single(group: Group) -> bool:
    items = group.alternatives[0].items
    return len(group.alternatives) == len(items) == 1 and isinstance(items[0], Atom)


class Printer:
    """Writes each comment once, however often its alternative was copied. Lines end in LF."""

    def __init__(self, habits: Habits, movable: set[Span]) -> None:
        self.habits = habits
        self.document = habits.document
        #: The comments that have lost their place, and have not been given a new one yet.
        self.unplaced = movable
        self._parts: list[str] = []
        self._line = ""
        #: How many groups are open.
        self._depth = 0
        self._is_new = False
        # Comments that run to the end of a line wait here for it.
        self._waiting: list[tuple[Span, str]] = []
        #: Where the first of them stood, if it was lined up.
        self._column = 0
        self._flat_width = cache(self._measure)
        self._may_wrap = habits.style.wraps_lines
        self._width = _WIDTH
        self._tab = 8
        self._lists_vertically = False
        self._between_items = habits.between_items
        self._owner: Definition | None = None

    def body(self, alternatives: Alternatives, layout: Layout, line_so_far: str, home: Span) -> str:
        """A rule's alternatives and terminator. `home` is the rule whose layout it takes."""
        self._parts, self._line, self._lists_vertically = [], line_so_far, layout.one_per_line and self._may_wrap
        self._tab = layout.tab
        bar = f" {self.habits.bar.strip()} " if layout.spaces_bars else self.habits.bar
        line_break = layout.default_break(bar.strip(), self.habits.notation)
        # A line may grow as long as the author's own, or a little longer.
        own_width = max(map(len, LINE_END.split(self.document.source(home)))) + len(layout.indent)
        self._width = max(_WIDTH + len(layout.indent), own_width + 10) if self._may_wrap else sys.maxsize
        total = len(line_so_far) + sum(self._flat_width(alternative) + len(bar) for alternative in alternatives)
        is_long = not layout.line_break and total > self._width and len(alternatives) <= 20
        if is_long and len(alternatives) > 1:
            # Once that line is broken, its length says nothing.
            self._width = _WIDTH + len(layout.indent)
        self._owner = owner = self.document.definition_at(home.start)
        self._between_items = self.habits.between_items_in(owner) if owner else self.habits.between_items
        # Under another name, the bars that began lines belong in another column.
        keeps_lines = owner is not None and self.document.source(owner.head) == layout.name
        self._is_new = not keeps_lines
        # A rule with one alternative cannot show how its author lists several.
        had_only_one = owner is not None and len(owner.rule.body.alternatives) == 1
        one_per_line = layout.one_per_line or (had_only_one and self._may_wrap and self.habits.lists_vertically)
        for previous, alternative in zip((None, *alternatives), alternatives, strict=False):
            source = alternative.source if alternative.source and home.contains(alternative.source) else None
            if previous and not (source and not is_long and self._copy_gap(previous, alternative, keeps_lines)):
                fits = len(self._line) + len(bar) + self._flat_width(alternative) <= self._width
                is_apart = bool(layout.line_break) and self._were_apart(previous, alternative, home)
                breaks = one_per_line or is_long or not fits or is_apart
                if breaks and not self._waiting:
                    self._write(" " * (layout.bar_column - len(self._line) - 1))
                if not self._line.strip() and not self._waiting:
                    # An empty alternative that is written as nothing leaves the line to the next one.
                    self._separator(alternative, bar.lstrip(), line_break)
                else:
                    self._separator(alternative, line_break if breaks else bar, line_break)
            self._alternative(alternative, is_last=previous is not None and alternative is alternatives[-1])
        is_short = "\n" in layout.ending and "\n" not in "".join([layout.head, *self._parts])
        stays_on_line = is_short and self.habits.ends_short_rules_on_their_line
        self._write(self.habits.before_terminator + layout.ending.strip() if stays_on_line else layout.ending)
        self._end_line(" " * 4)
        return "".join(self._parts).rstrip(" ")

    def _were_apart(self, previous: Alternative, alternative: Alternative, home: Span) -> bool:
        """Whether the author had them on different lines."""
        one, other = (_place_in(option, home) for option in (previous, alternative))
        if other is None:
            return False
        start = line_start(self.document.text, other)
        if one is None or one > other or self._is_new:
            return not self.document.text[max(start, other - 200) : other].strip(" \t|/")
        return one < start

    def _write(self, text: str, is_copy: bool = False) -> None:
        """A copy keeps even the spaces at the end of its line, so that the line is not in the diff."""
        head, newline, rest = text.partition("\n")
        self._parts.append(head)
        self._line += head if len(self._line) < 4 * _WIDTH else ""
        if newline:
            if self._waiting or not (is_copy and head):
                self._end_line(re.split(r"\S", rest)[0])
            self._parts.append("\n" + rest)
            self._line = rest.rpartition("\n")[2]

    def _end_line(self, indent: str) -> None:
        if self._waiting:
            written, column = self._waiting[0][1], self._column
            first, *others = (text.lstrip() for _, text in self._in_order(self._waiting))
            space = " " * max(column - len(self._line), 2) if column else written.removesuffix(written.lstrip())
            column = len(self._line) + len(space)
            indent = " " * column if column < _WIDTH and "\t" not in self._line else indent
            self._parts += [space + first, *(f"\n{indent}{comment}" for comment in others)]
            self._waiting = []
        while self._parts and self._parts[-1].endswith(" "):
            last = self._parts.pop().rstrip(" ")
            self._parts += [last] * bool(last)

    def _in_order(self, comments: list[tuple[Span, str]]) -> list[tuple[Span, str]]:
        """Neighbours keep their order. One from further off goes below the line's own."""
        ordered = sorted(comments)
        among = comments_in(self.document, Span(ordered[0][0].start, ordered[-1][0].end))
        return ordered if len(among) == len(comments) else comments

    def _claim(self, comments: Comments) -> list[Span]:
        claimed = [comment for comment in dict.fromkeys(comments) if comment in self.unplaced]
        self.unplaced.difference_update(claimed)
        return claimed

    def _text(self, span: Span) -> str:
        return LINE_END.sub("\n", self.document.source(span))

    def _copy(self, source: Span | None) -> bool:
        """Write the author's own text, unless it holds a comment that is already written."""
        if source is None:
            return False
        comments = comments_in(self.document, source)
        if not self.unplaced.issuperset(comments):
            return False
        text = self._text(source)
        if "\n" in text and not comments:
            before = self.document.text[line_start(self.document.text, source.start) : source.start]
            # Lines that hang below the start of their line, as a block's do, were not lined up with the copy.
            is_lined_up = all(len(indent) >= len(before) - 1 for indent in re.findall(r"\n( +)", text))
            shift = len(self._line) - len(before) if is_lined_up else _indent(self._line) - _indent(before)
            text = re.sub(r"\n( +)", lambda match: "\n" + " " * max(len(match[1]) + shift, 2), text)
        self._claim(comments)
        self._write(text, is_copy=True)
        return True

    def _copy_gap(self, previous: Alternative, alternative: Alternative, keeps_lines: bool) -> bool:
        """Keep the text between two alternatives that were neighbours, and are unchanged."""
        if not previous.source or not alternative.source or previous.source.end > alternative.source.start:
            return False
        gap = Span(previous.source.end, alternative.source.start)
        if gap.end - gap.start > 400 or self._waiting or self.document.source(gap).strip() not in ("|", "/"):
            return False
        if "\n" in self._text(gap) and not keeps_lines:
            return False
        self._write(self._text(gap), is_copy=True)
        return True

    def _separator(self, alternative: Alternative, separator: str, line_break: str) -> None:
        above = self._claim(alternative.above)
        if above or self._waiting:
            separator = line_break
        before, newline, after = separator.partition("\n")
        self._write(before)
        for comment in above:
            self._write("\n" + re.split(r"\S", after)[0] + self._text(comment))
        self._write(newline + after)

    def _alternative(self, alternative: Alternative, is_last: bool = False) -> None:
        if (self._is_new and any(map(self._gets_quotes, alternative.items))) or not self._copy(alternative.source):
            if not alternative.items and not (is_last and self.habits.ends_rules_in_a_bar):
                self._write(self.habits.empty)
            self._items(alternative.items)
        # A comment above the first alternative has no line of its own, so it goes beside.
        self._beside(alternative.above + alternative.beside)

    def _gets_quotes(self, term: Term) -> bool:
        return isinstance(term, Atom) and self.habits.unmistakable(term.text) != term.text

    def _beside(self, comments: Comments) -> None:
        for comment in self._claim(comments):
            text = self.document.text
            before = text[line_start(text, comment.start) : comment.start][-4 * _WIDTH :]
            space = before[len(before.rstrip()) :] if before.strip() else ""
            if not self._waiting:
                self._column = len(before) if len(space) > _USUAL_GAP and "\t" not in before else 0
            written = (space or " ") + self._text(comment)
            if self._line.endswith(" ") and not self._waiting:
                written = written.removeprefix(" ")
            ends_line = not text[comment.end : comment.end + 200].lstrip(" \t")[:1].strip()
            if ends_line or self._waiting or not written.lstrip().startswith(tuple(COMMENT_CLOSERS)):
                self._waiting.append((comment, written))
            else:
                self._write(written)

    def _items(self, items: Items) -> None:
        margin, column = margin_below(self._line, self._tab), len(self._line)
        start = len(self._parts)
        for previous, item in zip((None, *items), items, strict=False):
            if previous:
                gap = self._line_break(items, previous, item, margin) or self._gap(previous, item)
                # A tall group goes below a long line rather than beside it, and a comment ends its line.
                is_tall = "\n" in "".join(self._parts[start:])
                is_far = is_tall or len(self._line) - column > _WIDTH // 4
                follows_a_block = (
                    is_tall and not previous.source and isinstance(item, Group) and len(item.alternatives) > 1
                )
                if "\n" not in gap and self._may_wrap and (follows_a_block or (is_far and self._needs_room(item, gap))):
                    gap = gap.rstrip() + "\n" + margin
                self._write(gap)
            start = len(self._parts)
            self._term(item)

    def _needs_room(self, item: Term, gap: str) -> bool:
        if not isinstance(item, Group) or self._frame(item, self._line + gap):
            return False
        overflows = len(self._line) + self._flat_width(Alternative((item,))) > self._width
        return overflows or (not item.source and self._breaks(item))

    def _line_break(self, items: Items, previous: Term, item: Term, margin: str) -> str:
        """The author's own, after the comment that ended the line. A short row in a group needs none."""
        found = own_break(self.document, items[0], previous, item) if self._may_wrap else None
        if not found:
            return ""
        comment = comment_after(self.document, previous)
        if self._depth > 1 and not comment and self._flat_width(Alternative(items)) < _WIDTH // 3:
            return ""
        self._beside(tuple(filter(None, [comment])))
        indent, depth, comma = found
        # What tabs line up depends on their width, so the author's own are kept.
        if self._depth or ((depth >= 0 or self._is_new) and "\t" not in indent):
            indent = margin + " " * depth * (depth < _WIDTH // 8)
        return f"{self._between_items.rstrip() * (not comma)}\n{indent}{comma}"

    def _breaks(self, group: Group) -> bool:
        """Whether a group that starts here has each alternative on a line of its own."""
        alternatives = group.alternatives
        if len(alternatives) < 2:
            return False
        described = [option for option in alternatives if self.unplaced.intersection(option.above + option.beside)]
        if described and not (described == [alternatives[-1]] and self._shared_its_comment(alternatives)):
            return True
        is_long = max(map(self._flat_width, alternatives)) > 12
        too_wide = len(self._line) + self._flat_width(Alternative((group,))) > self._width
        return is_long and (too_wide or (self._lists_vertically and len(alternatives) > 2))

    def _shared_its_comment(self, alternatives: Alternatives) -> bool:
        """Whether they all stood on the line that the last one's comment ends."""
        first, last = next(atoms(alternatives), None), alternatives[-1]
        if last.above or not first or not first.source or first.source.start > last.beside[0].start:
            return False
        return LINE_END.search(self.document.text, first.source.start, last.beside[-1].start) is None

    def _gap(self, previous: Term, item: Term) -> str:
        if previous.source and item.source and 0 <= item.source.start - previous.source.end < 100:
            gap = self._text(Span(previous.source.end, item.source.start))
            is_usual = 0 < len(gap) < 4 and not gap.strip(" \t,") and ("," in gap) == ("," in self._between_items)
            # What the author ran together, as in `list<item>`, is one thing to them.
            if is_usual or not (gap or self._gets_quotes(previous) or self._gets_quotes(item)):
                return gap
        return self._between_items

    def _term(self, term: Term) -> None:
        if isinstance(term, Atom):
            self._write(self.habits.unmistakable(term.text))
        elif not self._copy(term.source):
            if frame := self._frame(term, self._line):
                self._block(term, frame)
            else:
                self._group(term)

    def _frame(self, group: Group, line: str) -> Frame | None:
        frame = frame_of(self.document, group, line) if self._may_wrap and not self._depth else None
        return frame if frame and (frame.line_break or len(group.alternatives) == 1) else None

    def _block(self, group: Group, frame: Frame) -> None:
        self._write(frame.opener)
        for previous, alternative in zip((None, *group.alternatives), group.alternatives, strict=False):
            if previous and not self._copy_gap(previous, alternative, keeps_lines=True):
                self._separator(alternative, frame.line_break, frame.line_break)
            self._alternative(alternative)
        self._write(frame.closer)

    def _group(self, group: Group) -> None:
        alternatives = group.alternatives
        is_new_row = not group.brackets and len(alternatives) == 1 and (_is_single(group) or not alternatives[0].source)
        if is_new_row and (comments := alternatives[0].above + alternatives[0].beside):
            # Inside, they would stand before the closing bracket, or force brackets round a symbol.
            self._group(group.holding((Alternative(alternatives[0].items),)))
            self._beside(comments)
            return
        opener, closer = self._brackets(group)
        breaks = self._breaks(group)
        # A bar without spaces would seem to bind tighter than a space does.
        has_rows = self._between_items and not group.brackets and any(len(one.items) > 1 for one in alternatives)
        bar = f" {self.habits.bar.strip()} " if has_rows else self.habits.bar
        bars_trail = ends_lines_in_bars(self.document, group)
        # Without a space before it, a bare `||` would be read as two bars.
        opens_with_bars = any(atom.text == "||" for atom in islice(atoms(alternatives), 1))
        if ((breaks and not bars_trail) or opens_with_bars) and not opener.endswith(" "):
            opener, closer = opener + " ", " " + closer
        self._write(opener)
        indent = margin_below(self._line[: len(self._line.rstrip()) - 1], self._tab)
        line_break = f" {bar.strip()}\n{indent}{' ' * len(opener)}" if bars_trail else f"\n{indent}{bar.strip()} "
        self._depth += 1
        packed = self._packed(alternatives) if breaks else set()
        start = len(self._parts)
        for index, alternative in enumerate(alternatives):
            if index:
                fits = len(self._line) + len(bar) + self._flat_width(alternative) <= self._width
                # A bar in the last line of a tall alternative would be overlooked.
                is_apart = (breaks and alternative not in packed) or "\n" in "".join(self._parts[start:])
                self._separator(alternative, line_break if is_apart or not fits else bar, line_break)
            start = len(self._parts)
            self._alternative(alternative)
        self._depth -= 1
        self._write(closer)

    def _packed(self, alternatives: Alternatives) -> set[Alternative]:
        """Of many, those that the author had on the line of the one before."""
        ends = (
            (later, earlier.items[-1].source, later.items[0].source)
            for earlier, later in pairwise(alternatives if len(alternatives) > _FEW_ALTERNATIVES else ())
            if earlier.items and later.items
        )
        return {
            later
            for later, last, first in ends
            if last and first and 0 < first.start - last.end < _WIDTH
            if "\n" not in self._text(Span(last.end, first.start))
        }

    def _brackets(self, group: Group) -> tuple[str, str]:
        items = group.alternatives[0].items
        is_single = _is_single(group)
        # A comment must not come between a name and its operator.
        is_single &= self.unplaced.isdisjoint(group.alternatives[0].above + group.alternatives[0].beside)
        if group.brackets:
            opener, closer = group.brackets
            is_bare = not re.search(r"[(\[{]", opener)
            if is_single and opener.strip() == "(" and closer.strip() in (")?", ")*", ")+") and not items[0].source:
                return "", closer[-1]
            if is_single or not is_bare:
                return opener, closer
            padding = self.habits.padding("(", self._owner)
            return f"{opener}({padding}", f"{padding}){closer}"
        opener, closer = self.habits.brackets((group.least, group.most))
        if is_single and (opener[-1], closer[0]) == ("(", ")"):
            return opener[:-1], closer[1:]
        padding = self.habits.padding(opener[-1], self._owner)
        return opener + padding, padding + closer

    def _measure(self, alternative: Alternative) -> int:
        width = 0
        for item in alternative.items:
            if isinstance(item, Atom):
                width += len(item.text) + 1
            else:
                width += 3 + sum(self._flat_width(inner) + 3 for inner in item.alternatives)
        return max(width - 1, 1)
