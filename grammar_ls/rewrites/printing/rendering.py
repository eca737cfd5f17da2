"""Turns a draft into text edits."""

import re
from collections.abc import Iterator
from dataclasses import replace

from grammar_ls.rewrites.draft import Draft, keeping_mark
from grammar_ls.rewrites.lifting import EMPTY_REMARK, body_span, comments_after, comments_in, lifted, line_tail_end
from grammar_ls.rewrites.printing.captions import captions_to_move
from grammar_ls.rewrites.printing.frames import in_own_parentheses
from grammar_ls.rewrites.printing.layout import Layout, layout_of
from grammar_ls.rewrites.printing.lost_comments import merged_rules, with_lost_comments
from grammar_ls.rewrites.printing.printer import Printer
from grammar_ls.rewrites.terms import Alternative, Alternatives, Group, atoms, rules_in
from grammar_ls.syntax.cutting.heads import RULE_NUMBER, name_of
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.syntax.reading.bars import only_bar_is_layout
from grammar_ls.text.edits import Edit, Span, narrowed
from grammar_ls.text.lines import LINE_END, line_start, with_line_feeds

_NUMBER = re.compile(rf"(?:\[\w+\]|{RULE_NUMBER})[ \t]*")
#: One that opens a block of comments is part of it.
_LONE_SEMICOLON = re.compile(r"[ \t]*\r?\n[ \t]*;(?=[ \t]*(?:\Z|\r?\n(?![ \t]*;)))")
_BLANK_LINES = re.compile(r"(?:[ \t]*(?:\r\n?|\n))+")


def render(draft: Draft) -> list[Edit]:
    return _Renderer(draft).edits()


class _Renderer:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.document = document = draft.snapshot.document
        self.followers: dict[str, list[str]] = {}
        for name, anchor in draft.anchors.items():
            self.followers.setdefault(anchor, []).append(name)
        touched = draft.changed.keys() | draft.removed | self.followers.keys()
        self.names = [name for name in document.rules if name in touched]
        #: For each definition, the text that is written anew.
        self.replaced = {
            definition: self.replaced_span(definition, alternatives)
            for name in self.names
            for definition, alternatives in self.shares(name)
            if name in draft.changed or name in draft.removed
        }
        movable = {comment for span in self.replaced.values() for comment in comments_in(document, span)}
        self.printer = Printer(draft.habits, movable)
        self.claimed = {comment for body in draft.changed.values() for comment in _comments_of(body)}
        self.captions = captions_to_move(draft)
        self.merged_rules = merged_rules(draft)
        #: What follows a rule, and is written again before its new rules.
        self.closers: dict[Definition, str] = {}
        self.top_of_the_deletions = 0

    def replaced_span(self, definition: Definition, alternatives: Alternatives) -> Span:
        if alternatives:
            return body_span(self.document, definition)
        return Span(definition.offset, line_tail_end(self.document, definition))

    def has_one_alternative_per_head(self, name: str) -> bool:
        repeats_heads = self.document.notation.repeats_heads or self.draft.habits.has_no_bars_but_heads
        if not repeats_heads or self.draft.merges_heads:
            return False
        own = self.document.rules[name]
        sample = own if len(own) > 1 else self.document.definitions
        is_repeated = len(own) > 1 or len(sample) > len(self.document.rules)
        return is_repeated and all(len(definition.rule.body.alternatives) == 1 for definition in sample)

    def shares(self, name: str) -> list[tuple[Definition, Alternatives]]:
        """Which of a rule's alternatives go under each of its heads. One that gets none is deleted.

        An alternative stays under the head where it began, and a new one goes with the one before it.
        """
        definitions = self.document.rules[name]
        alternatives = () if name in self.draft.removed else self.draft.peek(name)
        later = () if self.draft.merges_heads else definitions[1:]
        shares: dict[Definition, Alternatives] = dict.fromkeys(definitions, ())
        current = definitions[0]
        for alternative in alternatives:
            source = alternative.source or next((atom.source for atom in atoms([alternative])), None)
            if shares[current] and source:
                homes = (one for one in later if one.offset > current.offset and one.extent.contains(source))
                current = next(homes, current)
            shares[current] += (alternative,)
        return list(shares.items())

    def with_lost_comments(self, name: str, alternatives: Alternatives) -> Alternatives:
        new = tuple(map(self.with_comments_of_dissolved_rules, alternatives))
        return with_lost_comments(lifted(self.draft.snapshot, name), new, self.claimed)

    def with_comments_of_dissolved_rules(self, alternative: Alternative) -> Alternative:
        """The comment beside a rule that has no heir goes where the rule's symbols went."""
        if not self.draft.removed:
            return alternative
        homes = dict.fromkeys(
            self.document.definition_at(atom.source.start) for atom in atoms([alternative]) if atom.source
        )
        homes |= dict.fromkeys(self.merged_rules.get(alternative, ()))
        comments = tuple(
            comment
            for home in homes
            if home and home.name in self.draft.removed and home.name not in self.followers
            for comment in comments_after(self.document, home)
            if comment not in self.claimed
        )
        return replace(alternative, beside=alternative.beside + comments) if comments else alternative

    def edits(self) -> list[Edit]:
        texts = {}
        for name in self.names:
            shares = self.shares(name)
            for definition, alternatives in shares:
                texts[definition] = self.rewritten(definition, alternatives)
            first = shares[0][0]
            if texts[first] and (captions := self.captions_for(name)):
                texts[first] = f"\n{layout_of(self.document, first).indent}".join([*captions, texts[first]])
            home = next((definition for definition, alternatives in reversed(shares) if alternatives), shares[0][0])
            texts[home] = self.with_followers(texts[home], home)
        result: list[Edit] = []
        for definition in sorted(texts, key=lambda definition: definition.offset):
            result.append(self.edit(definition, texts[definition], result))
        return [
            edit
            for edit in (narrowed(self.document.text, edit) for edit in result)
            if edit.text or edit.start < edit.end
        ]

    def source(self, start: int, end: int) -> str:
        return LINE_END.sub("\n", self.document.text[start:end])

    def rewritten(self, definition: Definition, alternatives: Alternatives) -> str:
        """The new text of a definition, from its head to the end of the comments on its last line."""
        end = line_tail_end(self.document, definition)
        span = self.replaced.get(definition)
        if span is None or not alternatives:
            return self.source(definition.offset, end) if span is None else ""
        layout = layout_of(self.document, definition)
        alternatives = in_own_parentheses(
            self.document, definition, self.with_lost_comments(definition.name, alternatives)
        )
        head = self.source(definition.offset, span.start)
        if span.start == definition.span(definition.rule.operator).end and alternatives[0].items:
            head += layout.after_operator
        head = self.opening(head, definition.name, alternatives)
        first, more = (
            (alternatives[:1], alternatives[1:])
            if self.has_one_alternative_per_head(definition.name)
            else (alternatives, ())
        )
        text = head + self.printer.body(first, layout, (layout.indent + head).rpartition("\n")[2], definition.extent)
        text += self.source(span.end, end)
        return "".join([text, *(f"\n{layout.indent}{self.rule((one,), layout, definition)}" for one in more)])

    def opening(self, head: str, name: str, alternatives: Alternatives) -> str:
        """A bar before the only alternative stays if that is the habit, and cannot be taken for an empty one."""
        if not head.rstrip().endswith("|") or len(alternatives) > 1:
            return head
        is_layout = only_bar_is_layout(name, name in rules_in(alternatives), self.document.notation)
        return head if is_layout and self.draft.habits.bars_lone_alternatives else head.rstrip()[:-1]

    def rule(self, alternatives: Alternatives, layout: Layout, home: Definition) -> str:
        head = self.opening(layout.head, name_of(layout.name), alternatives)
        return head + self.printer.body(alternatives, layout, (layout.indent + head).rpartition("\n")[2], home.extent)

    def with_followers(self, text: str, home: Definition) -> str:
        """The new rules that belong to a rule go below it, each followed by its own."""
        layout = layout_of(self.document, home)
        number = _NUMBER.match(self.document.text, home.offset) if home.offset < home.head.start else None
        layout = replace(layout, name=number[0] + layout.name) if number else layout
        rules = [text] if text else []
        pending = self.followers.get(home.name, [])[::-1]
        while pending:
            name = pending.pop()
            pending += self.followers.get(name, [])[::-1]
            if name not in self.draft.removed:
                alternatives = tuple(map(self.with_comments_of_dissolved_rules, self.draft.changed[name]))
                # A rule that takes the place of another takes its number too.
                label = number[0] if number and not rules else ""
                label += keeping_mark(self.document, home)
                own = layout.renamed(label + (f"<{name}>" if home.rule.head.angled else name))
                parts = (
                    [(one,) for one in alternatives] if self.has_one_alternative_per_head(home.name) else [alternatives]
                )
                lines = [*self.captions_for(name), *(self.rule(part, own, home) for part in parts)]
                rules.append(f"\n{layout.indent}".join(lines))
        if text and len(rules) > 1 and (closer := _lone_semicolon(self.document, home)):
            rules[0] += LINE_END.sub("\n", closer)
            self.closers[home] = closer
        return (rule_separator(self.draft, home) + layout.indent).join(rules)

    def captions_for(self, name: str) -> list[str]:
        return [self.source(*span) for span in sorted(span for heir, span in self.captions.values() if heir == name)]

    def ends_the_only_line(self, comments: list[Span], definition: Definition) -> bool:
        """Whether they stood beside a body of one line, in a rule that is removed."""
        is_one_line = LINE_END.search(self.document.text, *body_span(self.document, definition)) is None
        return is_one_line and definition.name in self.draft.removed and comments[0].start >= definition.extent.end

    def edit(self, definition: Definition, text: str, earlier: list[Edit]) -> Edit:
        earliest = earlier[-1].end if earlier else 0
        source = self.document.text
        start, end = definition.offset, line_tail_end(self.document, definition) + len(self.closers.get(definition, ""))
        if definition in self.captions:
            start = self.captions[definition][1].start
        indent = source[line_start(source, start) : start]
        is_first_on_line = not indent.strip(None if self.document.prose is None else " \t>")
        # A comment whose alternative is gone goes above the rule, or where the rule was.
        span = self.replaced.get(definition)
        orphans = [c for c in comments_in(self.document, span) if c in self.printer.unplaced] if span else []
        orphans = [comment for comment in orphans if not EMPTY_REMARK.fullmatch(source, *comment)]
        old = self.source(start, end)
        is_as_tall = text.count("\n") == old.count("\n")
        if orphans and text and is_as_tall and self.ends_the_only_line(orphans, definition):
            text += self.source(definition.extent.end, end)
        elif orphans:
            text = f"\n{indent * is_first_on_line}".join(
                [*(self.source(*comment) for comment in orphans), text]
            ).rstrip()
            text += "\n" * bool(source[end : end + 200].lstrip(" \t")[:1].strip())
        text = _with_own_line_ends(text, old)
        if text and ">" in indent and self.document.prose is not None:
            text = in_the_same_quote(text, indent)
        if not text and is_first_on_line:
            # The rules directly above may have gone too.
            top = start - len(indent)
            is_in_a_run = bool(earlier) and not earlier[-1].text and earlier[-1].end == top
            top = self.top_of_the_deletions = self.top_of_the_deletions if is_in_a_run else top
            start, end = _whole_lines(source, start - len(indent), end, top)
            if start < earliest and _is_blank_from(source, end) and source[earliest - 1] in "\r\n":
                # The rule above went too, with the line end that this one meant to take.
                end = len(source)
        return Edit(max(start, earliest), end, text.replace("\n", self.draft.habits.line_end))


def _with_own_line_ends(new: str, old: str) -> str:
    """A line that is written as it was keeps the spaces at its end, and so stays out of the diff."""
    written = {line.rstrip(" \t"): line for line in old.split("\n") if line.strip()}
    return "\n".join(written.get(line, line) for line in new.split("\n"))


def _comments_of(alternatives: Alternatives) -> Iterator[Span]:
    for alternative in alternatives:
        yield from alternative.above + alternative.beside
        for item in alternative.items:
            yield from _comments_of(item.alternatives) if isinstance(item, Group) else ()


def in_the_same_quote(text: str, prefix: str) -> str:
    """In Markdown, each new line needs the marks that the first one stands behind."""
    marks = prefix[: prefix.rindex(">") + 1]
    return re.sub(
        rf"\n(?![ \t]*>) {{0,{len(marks) + 1}}}(?=(.?))", lambda line: f"\n{marks}{' ' * bool(line[1])}", text
    )


def _is_blank_from(text: str, offset: int) -> bool:
    return re.compile(r"\s*+\Z").match(text, offset) is not None


def _whole_lines(text: str, start: int, end: int, top: int) -> tuple[int, int]:
    """Widen a deletion to its line end, and to the blank lines that would be doubled. All from `top` on is deleted."""
    after = _BLANK_LINES.match(text, end)
    if _is_blank_from(text, end):
        line = LINE_END.search(text, len(text[:start].rstrip()), start)
        return (line.start() if line else start), end
    if after is None:
        return start, end
    kept = top
    while kept and text[kept - 1].isspace():
        kept -= 1
    blank_before = not kept or len(LINE_END.findall(text, kept, top)) > 1
    line = LINE_END.search(text, end)
    return start, after.end() if blank_before or line is None else line.end()


def _lone_semicolon(document: Document, definition: Definition) -> str:
    """Where only some rules end in `;` on a line of its own, it is read as a comment."""
    found = _LONE_SEMICOLON.match(document.text, line_tail_end(document, definition))
    return found[0] if found and not definition.rule.terminator else ""


def rule_separator(draft: Draft, definition: Definition) -> str:
    """A blank line if the rule has one on each side that has a neighbour."""
    document = draft.snapshot.document
    text = document.text
    gaps = []
    following = re.compile(r"\s*").match(
        text, line_tail_end(document, definition) + len(_lone_semicolon(document, definition))
    )
    if following and following.end() < len(text):
        gaps.append(following[0])
    if definition is not document.definitions[0]:
        start = next(iter(document.comments_above(definition)), definition.extent).start
        before = text[max(0, start - 400) : start]
        gaps.append(before[len(before.rstrip()) :])
    return "\n\n" if gaps and all(with_line_feeds(gap).count("\n") > 1 for gap in gaps) else "\n"
