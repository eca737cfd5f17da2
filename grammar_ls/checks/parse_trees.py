"""Parse trees in the user's own terms."""

from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from grammar_ls.analysis.sentences.earley import Tree
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.text.wording import printable


class Branch(NamedTuple):
    label: str
    #: None for a terminal.
    children: "tuple[Branch, ...] | None" = None


def symbol_text(snapshot: Snapshot, symbol: int) -> str:
    """A rule's name, a terminal's label, or what the user wrote for a group."""
    grammar = snapshot.grammar
    if symbol < 0:
        return snapshot.view.terminals[~symbol].label
    if symbol in grammar.helpers:
        text = " ".join(snapshot.document.source(grammar.helper_span(symbol))[:200].split())
        return text if len(text) <= 40 else text[:39] + "…"
    return (
        grammar.names[symbol]
        if grammar.is_rule(symbol)
        else symbol_text(snapshot, snapshot.view.productions[symbol][0][0])
    )


def readable(snapshot: Snapshot, *trees: Tree, leaf: Callable[[Tree], str] | None = None) -> list[Branch]:
    """Groups and repetitions are left out, unless they are all that tells two trees apart."""
    found = [_branches(snapshot, tree, leaf, shows_groups=False) for tree in trees]
    if len(trees) > 1 and found[0] == found[1]:
        found = [_branches(snapshot, tree, leaf, shows_groups=True) for tree in trees]
    return [tops[0] if len(tops) == 1 else Branch("", tuple(tops)) for tops in found]


def _branches(snapshot: Snapshot, tree: Tree, leaf: Callable[[Tree], str] | None, shows_groups: bool) -> list[Branch]:
    grammar = snapshot.grammar
    if tree.symbol < 0:
        return [Branch(leaf(tree) if leaf else symbol_text(snapshot, tree.symbol))]
    children = [branch for child in tree.children for branch in _branches(snapshot, child, leaf, shows_groups)]
    if not grammar.is_rule(tree.symbol) and not (shows_groups and tree.symbol in grammar.helpers):
        return children
    alternatives = grammar.productions[tree.symbol]
    number = f" #{tree.choice + 1}" if shows_groups and len(set(alternatives)) < len(alternatives) else ""
    return [Branch(symbol_text(snapshot, tree.symbol) + number, tuple(children))]


def bracketed(branch: Branch) -> list[str]:
    """The terminals, with brackets round each inner rule that holds several."""

    def parts(node: Branch) -> list[list[str]]:
        if node.children is None:
            return [[node.label]]
        inner = [own for child in node.children if (own := parts(child))]
        return inner[0] if len(inner) == 1 else [own[0] if len(own) == 1 else ["⟦", *chain(*own), "⟧"] for own in inner]

    return list(chain(*parts(branch)))


def drawn(branch: Branch) -> Iterator[str]:
    pending = [(branch, "", "")]
    while pending:
        node, own, below = pending.pop()
        yield own + printable(node.label)
        children = node.children if node.children != () else (Branch("ε"),)
        for index, child in enumerate(reversed(children or ())):
            pending.append((child, below + ("├─ " if index else "└─ "), below + ("│  " if index else "   ")))


def as_json(branch: Branch) -> Any:
    return (
        branch.label
        if branch.children is None
        else {"rule": branch.label, "children": list(map(as_json, branch.children))}
    )
