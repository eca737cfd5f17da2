"""Parse trees made short enough to take in: chains are folded, and what two trees share is shown by its leaves."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from grammar_ls.parsing.branches import Branch

_DEEPEST, _MOST_NODES = 60, 1500
_MOST_WORDS = 40


@dataclass
class FoldedTree:
    #: A terminal, or a chain of rules of which each has only the next as its child.
    labels: list[str]
    children: "list[FoldedTree]" = field(default_factory=list)
    #: The other tree does not have it.
    differs: bool = False
    #: Whether it stands for all the terminals of a subtree that is not shown.
    is_closed: bool = False


@dataclass
class _Placed:
    branch: Branch
    #: The numbers of its terminals.
    start: int
    end: int = 0
    children: "list[_Placed]" = field(default_factory=list)
    differs: bool = False
    holds_difference: bool = False

    @property
    def identity(self) -> Hashable:
        return self.branch.label, self.start, self.end, tuple((one.branch.label, one.end) for one in self.children)


def folded(trees: list[Branch]) -> list[FoldedTree]:
    """One tree, or the two of an ambiguous sentence."""
    placed = list(map(_placed, trees))
    for (own, _), (other, _) in zip(placed, placed[::-1], strict=True) if len(placed) == 2 else ():
        known = {node.identity for node in other}
        for node in reversed(own):
            node.differs = node.identity not in known
            node.holds_difference = node.differs or any(child.holds_difference for child in node.children)
    return [_Folder(words, nodes[0].holds_difference).fold(nodes[0], 0) for nodes, words in placed]


def _placed(tree: Branch) -> tuple[list[_Placed], list[str]]:
    """The nodes, parents first, and the terminals."""
    nodes: list[_Placed] = []
    words: list[str] = []
    pending: list[tuple[Branch, _Placed | None]] = [(tree, None)]
    while pending:
        branch, parent = pending.pop()
        nodes.append(node := _Placed(branch, len(words)))
        if parent:
            parent.children.append(node)
        words += [branch.label] * (branch.children is None)
        node.end = len(words)
        pending += [(child, node) for child in reversed(branch.children or ())]
    for node in reversed(nodes):
        node.end = node.children[-1].end if node.children else node.end
    return nodes, words


class _Folder:
    def __init__(self, words: list[str], only_differences: bool) -> None:
        self.words = words
        self.only_differences = only_differences
        self.room = _MOST_NODES

    def fold(self, node: _Placed, depth: int) -> FoldedTree:
        self.room -= 1
        result = FoldedTree([node.branch.label], differs=node.differs)
        if node.branch.children is None:
            return result
        if self.only_differences and not node.holds_difference:
            result.children = [self.closed(node.start, node.end)]
            return result
        # Where a chain is itself the difference, each of its links must show.
        while len(node.children) == 1 and (inner := node.children[0]).branch.children is not None:
            if node.differs or (inner.differs and len(inner.children) == 1):
                break
            node = inner
            result.labels.append(node.branch.label)
            result.differs = node.differs
        if not node.children:
            result.children = [FoldedTree(["ε"])]
        elif depth >= _DEEPEST:
            result.children = [self.closed(node.start, node.end)]
        else:
            for child in node.children:
                if self.room <= 0:
                    result.children.append(self.closed(child.start, node.end))
                    break
                result.children.append(self.fold(child, depth + 1))
        return result

    def closed(self, start: int, end: int) -> FoldedTree:
        return FoldedTree([self.text(start, end)], is_closed=True)

    def text(self, start: int, end: int) -> str:
        shown = self.words[start : min(end, start + _MOST_WORDS)] + ["…"] * (end - start > _MOST_WORDS)
        return " ".join(shown) or "ε"
