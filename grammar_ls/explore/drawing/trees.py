"""Parse trees: from the top down as in a textbook where they fit, and otherwise as outlines."""

from html import escape

from grammar_ls.explore.drawing.folding import FoldedTree, folded
from grammar_ls.explore.drawing.labels import label
from grammar_ls.parsing.branches import Branch

_CHARACTER_WIDTH, _GAP = 7.9, 12
_LEVEL_HEIGHT, _LINE_HEIGHT, _ROW_HEIGHT, _INDENT = 42, 15, 20, 16
#: Smaller than this, a tree is hard to read.
_SMALLEST_SCALE = 0.72


def tree_svgs(trees: list[Branch], width: int) -> list[str]:
    """All in the same style, to stand side by side in so many pixels."""
    folds = folded(trees)
    pictures: list[_Picture] = list(map(_TopDown, folds))
    if max(picture.width for picture in pictures) * len(pictures) * _SMALLEST_SCALE > width:
        pictures = list(map(_Outline, folds))
    return [picture.svg() for picture in pictures]


class _Picture:
    def __init__(self) -> None:
        self.shapes: list[str] = []
        self.width = self.height = 0.0

    def line(self, path: str, parent: FoldedTree) -> None:
        self.shapes.append(f'<path d="{path}"' + ' class="differs"' * parent.differs + "/>")

    def text(self, x: float, y: float, text: str, node: FoldedTree) -> None:
        kind = "node" if node.children else "closed" if node.is_closed else "leaf"
        more = " → ".join(node.labels) if len(node.labels) > 1 else ""
        tip = f"<title>{escape(label(more, 600))}</title>" * bool(more)
        style = f'class="{kind}{" differs" * node.differs}"'
        self.shapes.append(f'<text x="{x:g}" y="{y:g}" {style}>{escape(text)}{tip}</text>')
        self.height = max(self.height, y + 8)

    def svg(self, style: str = "tree") -> str:
        width, height = round(self.width), round(self.height)
        size = f'width="{width}" height="{height}" viewBox="0 0 {width} {height}" style="--width:{width}px"'
        return f'<svg class="{style}" {size}>{"".join(self.shapes)}</svg>'


def _ends(node: FoldedTree) -> list[str]:
    """The first and the last of a chain, with a sign of whether anything lies between."""
    first, last = (label(text, 400 if node.is_closed else 40) for text in (node.labels[0], node.labels[-1]))
    return [first or "·", *[f"{'›' if len(node.labels) == 2 else '⋯'} {last}"] * (len(node.labels) > 1)]


class _TopDown(_Picture):
    def __init__(self, tree: FoldedTree) -> None:
        super().__init__()
        self.width = self.place(tree, 0, 16)[1]

    def place(self, node: FoldedTree, left: float, y: float) -> tuple[float, float]:
        """Returns the middle of the node, and the right edge of its subtree."""
        lines, width = _ends(node), _own_width(node)
        foot = y + _LINE_HEIGHT * (len(lines) - 1)
        right = left + max(width - sum(map(_own_width, node.children)), 0) / 2
        middles = []
        for child in node.children:
            middle, right = self.place(child, right, foot + _LEVEL_HEIGHT)
            middles.append(middle)
        x = max((middles[0] + middles[-1]) / 2 if middles else 0, left + width / 2)
        for child, middle in zip(node.children, middles, strict=True):
            top, half = foot + _LEVEL_HEIGHT - 14, _own_width(child) / 2 - _GAP / 2
            end = f"L{middle - half:g} {top:g}h{2 * half:g}z" if child.is_closed else f"L{middle:g} {top:g}"
            self.line(f"M{x:g} {foot + 6:g}{end}", node)
        for index, line in enumerate(lines):
            self.text(x, y + _LINE_HEIGHT * index, line, node)
        return x, max(right, x + width / 2)


def _own_width(node: FoldedTree) -> float:
    return max(map(len, _ends(node))) * _CHARACTER_WIDTH + _GAP


class _Outline(_Picture):
    def __init__(self, tree: FoldedTree) -> None:
        super().__init__()
        self.y = 16 - _ROW_HEIGHT
        self.place(tree, 2)

    def place(self, node: FoldedTree, x: float) -> None:
        self.y = y = self.y + _ROW_HEIGHT
        self.text(x, y, text := " ".join(_ends(node)), node)
        self.width = max(self.width, x + len(text) * _CHARACTER_WIDTH + 4)
        for child in node.children:
            self.line(f"M{x + 5:g} {y + 5}V{self.y + _ROW_HEIGHT - 4}h{_INDENT - 8}", node)
            self.place(child, x + _INDENT)

    def svg(self, style: str = "tree outline") -> str:
        return super().svg(style)
