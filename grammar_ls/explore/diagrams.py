"""Railroad diagrams and parse trees as SVG."""

import re
from collections.abc import Callable
from html import escape
from typing import Any

import railroad

from grammar_ls.checks.parse_trees import Branch
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.syntax.tree import Choice, Empty, Literal, Name, Node, Repeat, Sequence
from grammar_ls.text.wording import printable

_WIDEST = 860
_MOST_ALTERNATIVES = 400
_CHARACTER_WIDTH = 8.5
_LEVEL_HEIGHT = 46

#: The attributes of a link to a rule.
Links = Callable[[str], dict[str, str]]


def railroad_svg(document: Document, definitions: tuple[Definition, ...], links: Links) -> str:
    alternatives = [
        (definition, alternative) for definition in definitions for alternative in definition.rule.body.alternatives
    ]
    parts: list[str] = []
    body = _choice(
        [_Drawing(document, definition, links).of(node) for definition, node in alternatives[:_MOST_ALTERNATIVES]],
        len(alternatives),
    )
    railroad.Diagram(body, type="complex").format(8).writeSvg(parts.append)
    # The library writes a path even where two parts meet without a gap.
    return re.sub(r'<path d="M[\d. ]+h0(?:\.0)?" ?/>(?:</path>)?|\n', "", "".join(parts))


def _choice(items: list[Any], total: int) -> Any:
    items += [railroad.Comment(f"and {total - len(items):,} more")] * (total > len(items))
    return items[0] if len(items) == 1 else railroad.Choice(0, *items)


def _label(text: str) -> str:
    text = printable(text).replace(" ", "␣") if not text.strip() else printable(" ".join(text.split()))
    return text if len(text) <= 60 else text[:59] + "…"


class _Drawing:
    def __init__(self, document: Document, definition: Definition, links: Links) -> None:
        self.document = document
        self.definition = definition
        self.links = links

    def of(self, node: Node) -> Any:
        match node:
            case Name() if (rule := self.document.resolve(node)) is not None:
                box = railroad.NonTerminal(_label(rule))
                # The whole box is the link, not only its text.
                box.name, box.attrs = "a", box.attrs | self.links(rule)
                return box
            case Name(name=text) | Literal(text=text):
                return railroad.Terminal(_label(text))
            case Empty() | Sequence(items=()):
                return railroad.Skip()
            case Sequence(items=items):
                return _wrapped(list(map(self.of, items)))
            case Choice(alternatives=alternatives):
                return _choice(list(map(self.of, alternatives[:_MOST_ALTERNATIVES])), len(alternatives))
            case Repeat(least=least, most=most):
                item = self.of(node.body)
                count = None if least <= 1 and most is None else f"{least} to {most}" if most else f"at least {least}"
                back = self.of(node.separator) if node.separator else count and railroad.Comment(count)
                item = item if most == 1 else railroad.OneOrMore(item, back)
                return item if least else railroad.Optional(item)
        text = self.document.source(self.definition.span(node)) or "(no body)"
        return railroad.Terminal(_label(text), cls="special")


def _wrapped(items: list[Any]) -> Any:
    rows: list[list[Any]] = [[]]
    width = 0
    for item in items:
        if rows[-1] and width + item.width > _WIDEST:
            rows.append([])
            width = 0
        rows[-1].append(item)
        width += item.width + 20
    lines = [row[0] if len(row) == 1 else railroad.Sequence(*row) for row in rows]
    return lines[0] if len(lines) == 1 else railroad.Stack(*lines)


def tree_svg(tree: Branch) -> str:
    """Leaves from left to right, and each rule above the middle of its children."""
    shapes: list[str] = []
    deepest = 0

    def place(branch: Branch, left: float, depth: int) -> tuple[float, float]:
        """Returns the middle of the node, and the right edge of its subtree."""
        nonlocal deepest
        deepest = max(deepest, depth)
        label, y = _label(branch.label or "·"), 18 + depth * _LEVEL_HEIGHT
        width = len(label) * _CHARACTER_WIDTH + 14
        children = (Branch("ε"),) if branch.children == () else branch.children or ()
        right = left + max(width - sum(len(child.label) * _CHARACTER_WIDTH + 14 for child in children), 0) / 2
        middles = []
        for child in children:
            middle, right = place(child, right, depth + 1)
            middles.append(middle)
        x = max((middles[0] + middles[-1]) / 2 if middles else 0, left + width / 2)
        shapes.extend(f'<path d="M{x:g} {y + 7}L{middle:g} {y + _LEVEL_HEIGHT - 15}"/>' for middle in middles)
        shapes.append(
            f'<text x="{x:g}" y="{y}" class="{"leaf" if branch.children is None else "node"}">{escape(label)}</text>'
        )
        return x, max(right, x + width / 2)

    width, height = place(tree, 0, 0)[1], 30 + deepest * _LEVEL_HEIGHT
    size = f'width="{width:g}" height="{height}" viewBox="0 0 {width:g} {height}"'
    return f'<svg class="tree" {size}>{"".join(shapes)}</svg>'
