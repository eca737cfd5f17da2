"""The railroad diagram of a rule."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import railroad

from grammar_ls.explore.drawing.labels import label
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.syntax.tree import Choice, Empty, Literal, Name, Node, Repeat, Sequence

railroad.INTERNAL_ALIGNMENT = "left"

_MOST_ALTERNATIVES = 400
#: What the ends of a diagram take of its width, and what each branch or loop does.
_ENDS, _BRANCH = 100, 40


@dataclass(frozen=True)
class Drawing:
    document: Document
    #: Longer rows are wrapped.
    width: int = 860
    #: The attributes of a link to a rule. Without them, a box is no link.
    links: Callable[[str], dict[str, str]] | None = None
    #: What is wrong with the part that starts at an offset.
    marks: Mapping[int, str] = field(default_factory=dict)

    def svg(self, name: str, **attributes: str) -> str:
        definitions = self.document.rules[name]
        alternatives = [(one, node) for one in definitions for node in one.rule.body.alternatives]
        room = self.width - _ENDS - _BRANCH * (len(alternatives) > 1)
        rows = [self._of(definition, node, room) for definition, node in alternatives[:_MOST_ALTERNATIVES]]
        diagram = railroad.Diagram(_choice(rows, len(alternatives)), type="complex").format(4)
        diagram.attrs |= {"style": f"--width:{diagram.attrs['width']}px", "aria-label": label(name), **attributes}
        parts: list[str] = []
        diagram.writeSvg(parts.append)
        # The library writes a path even where two parts meet without a gap.
        svg = re.sub(r'<path d="M[\d. ]+h0(?:\.0)?" ?/>(?:</path>)?|\n|<g>\n?</g>', "", "".join(parts))
        return svg.replace("<g></g>", "").replace("]]>", "]]&gt;")

    def _of(self, definition: Definition, node: Node, room: int) -> Any:
        match node:
            case Empty() | Sequence(items=()):
                return railroad.Skip()
            case Sequence(items=items):
                return _wrapped([self._of(definition, item, room) for item in items], room)
            case Choice(alternatives=alternatives):
                room -= _BRANCH * (len(alternatives) > 1)
                rows = [self._of(definition, one, room) for one in alternatives[:_MOST_ALTERNATIVES]]
                return _choice(rows, len(alternatives))
            case Repeat(least=least, most=most):
                item = self._of(definition, node.body, room - _BRANCH)
                count = None if least <= 1 and most is None else f"{least} to {most}" if most else f"at least {least}"
                separator = node.separator and self._of(definition, node.separator, room - _BRANCH)
                back = separator or (count and railroad.Comment(count))
                item = item if most == 1 else railroad.OneOrMore(item, back)
                return item if least else railroad.Optional(item)
        return self._box(definition, node)

    def _box(self, definition: Definition, node: Node) -> Any:
        mark = self.marks.get(definition.span(node).start)
        style = {"title": mark and label(mark, 200), "cls": "marked" if mark else ""}
        match node:
            case Name() if (rule := self.document.resolve(node)) is not None:
                box = railroad.NonTerminal(label(rule), **style)
                if self.links:
                    # The whole box is the link, not only its text.
                    box.name, box.attrs = "a", box.attrs | self.links(rule)
                return box
            case Name(name=text) | Literal(text=text):
                return railroad.Terminal(label(text), **style)
        text = self.document.source(definition.span(node)) or "(no body)"
        return railroad.Terminal(label(text), **style | {"cls": f"special {style['cls']}"})


def boxes_in(node: Node) -> list[Node]:
    """The parts that are drawn as one box each, in the order of the text."""
    found, pending = [], [node]
    while pending:
        if isinstance(part := pending.pop(), Sequence | Choice | Repeat):
            pending += part.children()
        elif not isinstance(part, Empty):
            found.append(part)
    return sorted(found, key=lambda part: part.start)


def _choice(items: list[Any], total: int) -> Any:
    items += [railroad.Comment(f"and {total - len(items):,} more")] * (total > len(items))
    return items[0] if len(items) == 1 else railroad.Choice(0, *items)


def _wrapped(items: list[Any], room: int) -> Any:
    rows: list[list[Any]] = [[]]
    # A row that is only a little too long is better shrunk than wrapped.
    fits = sum(item.width + 20 for item in items) <= 1.15 * room + 20
    width = 0
    for item in items:
        if rows[-1] and not fits and width + item.width > room - _BRANCH:
            rows.append([])
            width = 0
        rows[-1].append(item)
        width += item.width + 20
    lines = [row[0] if len(row) == 1 else railroad.Sequence(*row) for row in rows]
    return lines[0] if len(lines) == 1 else railroad.Stack(*lines)
