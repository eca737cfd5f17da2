"""Parse trees in the user's own terms."""

from collections.abc import Iterator
from itertools import accumulate, chain, count
from typing import Any, NamedTuple

from grammar_ls.analysis.lr.grammar import LrGrammar
from grammar_ls.analysis.sentences.derivations import Tree
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import Symbols
from grammar_ls.text.wording import printable

_WIDEST_MARGIN = 600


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


def production_text(snapshot: Snapshot, symbol: int, rhs: Symbols) -> str:
    return f"{symbol_text(snapshot, symbol)} → {' '.join(symbol_text(snapshot, item) for item in rhs) or 'ε'}"


def lr_symbol_text(snapshot: Snapshot, grammar: LrGrammar, symbol: int) -> str:
    """For the symbols of an LR automaton. Its new start is the old one with a prime."""
    if symbol == grammar.root:
        primed = (snapshot.start_names[0] + "'" * primes for primes in count(1))
        return next(name for name in primed if name not in snapshot.document.rules)
    written = symbol_text(snapshot, symbol if symbol < 0 else grammar.sources[symbol][0][0])
    is_helper = symbol >= 0 and not snapshot.grammar.is_rule(grammar.sources[symbol][0][0])
    # An LR parser's repetition has at least one round; its users have a production without it.
    is_loop = is_helper and any(rhs[:1] == (symbol,) for rhs in grammar.productions[symbol])
    return f"{written.rstrip('*+')}+" if is_loop else written


def readable(snapshot: Snapshot, *trees: Tree) -> list[Branch]:
    """Groups and repetitions are left out, unless they are all that tells two trees apart."""
    found = [_branches(snapshot, tree, shows_groups=False) for tree in trees]
    if len(trees) > 1 and outline(found[0]) == outline(found[1]):
        found = [_branches(snapshot, tree, shows_groups=True) for tree in trees]
    return [tops[0] if len(tops) == 1 else Branch("", tuple(tops)) for tops in found]


def production_name(snapshot: Snapshot, symbol: int, index: int, shows_groups: bool) -> str | None:
    """With groups shown, it is numbered where its symbol has another like it. None if it makes no node."""
    grammar = snapshot.grammar
    if not grammar.is_rule(symbol) and not (shows_groups and symbol in grammar.helpers):
        return None
    rows = grammar.productions[symbol]
    return symbol_text(snapshot, symbol) + f" #{index + 1}" * (shows_groups and len(set(rows)) < len(rows))


def _branches(snapshot: Snapshot, tree: Tree, shows_groups: bool) -> list[Branch]:
    levels: list[list[Branch]] = [[]]
    pending: list[Tree | str] = [tree]
    while pending:
        node = pending.pop()
        if isinstance(node, str):
            children = levels.pop()
            levels[-1].append(Branch(node, tuple(children)))
        elif node.symbol < 0:
            levels[-1].append(Branch(symbol_text(snapshot, node.symbol)))
        else:
            if (name := production_name(snapshot, node.symbol, node.choice, shows_groups)) is not None:
                pending.append(name)
                levels.append([])
            pending += reversed(node.children)
    return levels[0]


def outline(branches: list[Branch]) -> list[tuple[str, int]]:
    """Comparing these needs no recursion."""
    found, pending = [], list(branches)
    while pending:
        branch = pending.pop()
        found.append((branch.label, -1 if branch.children is None else len(branch.children)))
        pending += branch.children or ()
    return found


def differing_parts(one: Branch, other: Branch) -> list[Branch]:
    """The two trees, with each rule that both derive alike over several words cut down to its name."""
    shared = {*_placed_subtrees(one, 0)} & {*_placed_subtrees(other, 0)}

    def cut(node: Branch, start: int) -> Branch:
        if node.children is None or ((start, node) in shared and _width(node) > 1):
            return Branch(node.label)
        return Branch(node.label, tuple(map(cut, node.children, _starts(node.children, start))))

    return [one, other] if one == other else [cut(one, 0), cut(other, 0)]


def _placed_subtrees(node: Branch, start: int) -> Iterator[tuple[int, Branch]]:
    """Each with the number of the words before it."""
    yield start, node
    for subtrees in map(_placed_subtrees, node.children or (), _starts(node.children or (), start)):
        yield from subtrees


def _starts(children: tuple[Branch, ...], start: int) -> Iterator[int]:
    return accumulate(map(_width, children), initial=start)


def _width(node: Branch) -> int:
    return sum(1 for _ in leaves_of(node))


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
        below = below if len(below) < _WIDEST_MARGIN else "… "
        children = node.children if node.children != () else (Branch("ε"),)
        for index, child in enumerate(reversed(children or ())):
            pending.append((child, below + ("├─ " if index else "└─ "), below + ("│  " if index else "   ")))


def as_json(branch: Branch) -> Any:
    return (
        branch.label
        if branch.children is None
        else {"rule": branch.label, "children": list(map(as_json, branch.children))}
    )


def leaves_of(branch: Branch) -> Iterator[str]:
    pending = [branch]
    while pending:
        node = pending.pop()
        if node.children is None:
            yield node.label
        pending += reversed(node.children or ())
