"""Adapted rules as text."""

import re
from collections.abc import Iterator
from itertools import groupby

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.export.adapting import Adapted
from grammar_ls.export.portable import choice, sequence
from grammar_ls.settings.directives import MARK
from grammar_ls.syntax.cutting.regions import COMMENT_CLOSERS
from grammar_ls.syntax.features.style import Preamble, Style
from grammar_ls.syntax.tokens import Kind
from grammar_ls.syntax.tree import CharSet, Choice, Except, Literal, Name, Node, Opaque, Repeat, Sequence, walk
from grammar_ls.text.lines import LINE_END
from grammar_ls.text.wording import printable

_WIDTH = 100
#: Alternatives no longer than this share lines.
_SHORT = 12
_COMMENT_MARKS = re.compile(r"\A(?:/\*+|\(\*+|<!--|//+|--+|[#;!%]+)|(?:\*+[/)]|-->)\Z")


class Writer:
    def __init__(self, snapshot: Snapshot, adapted: Adapted, style: Style) -> None:
        self.snapshot = snapshot
        self.adapted = adapted
        self.style = style
        self.bar = style.bar or "|"
        self.empty = '""' if style.empty == "" else style.empty or ""
        self.wraps_lines = not style.bar_ends_line
        syntax = (body for name, body in adapted.rules.items() if name not in adapted.token_rules)
        self.used_by_syntax = {node.name for body in syntax for node in walk(body) if isinstance(node, Name)}

    def text(self, title: str) -> str:
        adapted, (entry, end) = self.adapted, self.style.entry
        starts = [adapted.names[name] for name in self.snapshot.start_names]
        patterns = {name: "".join(self._comments([pattern])) for name, pattern in adapted.declared.items()}
        frame = Preamble(title, starts[0], adapted.undefined, adapted.skipped, repr(adapted.spaces)[1:-1], patterns)
        above, below = self.style.frame(frame)
        remarks, blocks = self._remarks(), [above]
        if entry and (starts != [entry] or end):
            ending = [Name(0, 0, end)] * bool(end)
            blocks.append([self._rule(entry, choice(*(sequence(Name(0, 0, start), *ending) for start in starts)))])
        # Where the first rule is the start, it must stay so.
        order = sorted(adapted.source.rules, key=lambda name: not entry and name != self.snapshot.start_names[0])
        for name in order:
            rules = (adapted.names[name], *adapted.helpers[name])
            blocks.append(
                [*self._comments(remarks.get(name, [])), *(self._rule(one, adapted.rules[one]) for one in rules)]
            )
        blocks += [below, list(self._comments(remarks.get("", [])))]
        return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"

    def _remarks(self) -> dict[str, list[str]]:
        """Comments, and what else the new file cannot hold, by the rule that they are in or above."""
        document, found = self.snapshot.document, []
        for offset, piece in document.placed_pieces():
            for token in piece.tokens:
                if token.kind in (Kind.COMMENT, Kind.PROSE, Kind.DIRECTIVE, Kind.ANNOTATION):
                    text = _COMMENT_MARKS.sub("", token.text.strip()) if token.kind is Kind.COMMENT else token.text
                    found.append((offset + token.start, text))
        found += [(loss.span.start, f"Not converted: {loss.message}") for loss in self.adapted.losses]
        remarks: dict[str, list[str]] = {}
        for offset, text in sorted(found):
            definition = document.definition_from(offset)
            has_a_rule = definition and definition.name in self.adapted.source.rules
            remarks.setdefault(definition.name if definition and has_a_rule else "", []).append(text)
        return remarks

    def _comments(self, texts: list[str]) -> Iterator[str]:
        for line in (line.strip() for text in texts for line in LINE_END.split(text)):
            # Settings were for the old notation and names, and no mark may end the comment early.
            line = line if re.match(rf"{MARK}\s*ignore\s", line) else line.replace(MARK, MARK.rstrip(":") + " had")
            if line := re.sub(r"(?<=[/(])(?=\*)|(?<=\*)(?=[/)])", " ", printable(line.expandtabs(4))):
                yield " ".join(filter(None, (self.style.comment, line, COMMENT_CLOSERS.get(self.style.comment))))

    def _rule(self, name: str, body: Choice) -> str:
        style, adapted = self.style, self.adapted
        is_skipped = name in (adapted.skipped or ())
        is_fragment = name in adapted.token_rules and name not in self.used_by_syntax and not is_skipped
        reference = style.reference.format(name)
        head = (
            style.token_marks[0] * is_fragment
            + style.keeping_mark * (name not in adapted.token_rules and self._has_a_string(body))
            + reference
            + " " * (style.operator != ":" or bool(style.terminator))
            + style.operator
        )
        options = [self._sequence(option) for option in body.alternatives]
        if is_skipped and style.token_marks[1]:
            options = [self._operand(body) + style.token_marks[1]]
        line = f"{head} " + f" {self.bar} ".join(options)
        if len(line) > _WIDTH and self.wraps_lines:
            margin, is_short = " " * (len(head) - 1), max(map(len, options)) <= _SHORT
            lines = [f"{head} {options[0]}"]
            for option in options[1:]:
                lines += [margin[:-1]] * (not is_short or len(lines[-1]) + len(option) + 3 > _WIDTH)
                lines[-1] += f" {self.bar} {option}"
            line = "\n".join(lines)
        return line.rstrip() + style.terminator

    def _has_a_string(self, body: Choice) -> bool:
        """One that the tool's own file left out of the tree stays out."""
        is_its_own = self.snapshot.document.notation.dialect.style is self.style
        return not is_its_own and any(isinstance(node, Literal) for node in walk(body))

    def _sequence(self, node: Sequence) -> str:
        rows = (self._row(list(row), text) for text, row in groupby(node.items, self._item))
        return self.style.between.join(rows) or self.empty

    def _row(self, items: list[Node], text: str) -> str:
        """Neighbours that are all written as `text`."""
        first = items[0]
        if self.style.at_most and len(items) > 1 and isinstance(first, Repeat) and (first.least, first.most) == (0, 1):
            return self.style.at_most.format(self._operand(first.body), len(items))
        return self.style.between.join([text] * len(items))

    def _inside(self, node: Node) -> str:
        return f" {self.bar} ".join(map(self._sequence, choice(node).alternatives))

    def _operand(self, node: Node) -> str:
        items = sequence(node).items
        is_simple = len(items) == 1 and not isinstance(items[0], Repeat)
        return self._item(items[0]) if is_simple else self.style.group.format(self._inside(node))

    def _item(self, node: Node) -> str:
        style = self.style
        match node:
            case Name(name=name):
                return style.reference.format(name)
            case Literal(text=text):
                return (node.any_case and style.any_case(text)) or style.string(text)
            case CharSet(ranges=ranges) if style.characters:
                return style.characters(ranges)
            case Opaque(text=text) if spell := style.pattern or style.prose:
                return spell(text)
            case Repeat():
                form = style.repeats[node.least, node.most]
                return form.format(
                    self._inside(node.body) if form[0] in "[{" and form[:2] != "{}" else self._operand(node.body)
                )
            case Except(base=Node() as base):
                return style.group.format(f"{self._operand(base)} - {self._operand(node.excluded)}")
        return style.group.format(self._inside(node))
