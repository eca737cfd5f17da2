"""Makes left recursion through several rules direct, for a tool that takes only that. Labels stay on their symbols.

Terms have no labels, so this works on the text of the items.
"""

import re
from collections.abc import Iterator
from functools import partial
from itertools import count
from typing import NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.exceptions import can_be_empty
from grammar_ls.grammar.graphs import cyclic_components, reach
from grammar_ls.rewrites.actions import Action, Rewrite, Target
from grammar_ls.rewrites.draft import Draft, Refused
from grammar_ls.rewrites.levels import LOCAL
from grammar_ls.rewrites.printing.rendering import render
from grammar_ls.syntax.document import Definition
from grammar_ls.syntax.tokens import Kind
from grammar_ls.syntax.tree import Choice, Name, Node, Repeat, Sequence
from grammar_ls.text.edits import Edit, Span, apply_edits
from grammar_ls.text.wording import listed, quoted

_MOST_ALTERNATIVES = 200


class _Item(NamedTuple):
    node: Node
    home: Definition
    #: With its label.
    text: str


class _Row(NamedTuple):
    items: tuple[_Item, ...]
    #: Its options, such as `<assoc=right>`.
    opening: str = ""
    #: What its label should say.
    title: str = ""


def offer(snapshot: Snapshot, target: Target) -> Action | None:
    recursion, names = snapshot.left_recursion, snapshot.grammar.names
    component = recursion.component_of.get(snapshot.references.numbers[target.rule])
    if component is None or len(component) == 1 or snapshot.document.notation.takes_recursion != "direct":
        return None
    rules = recursion.rules_of(component)
    if not snapshot.tokens.rules.isdisjoint(rules) or not all(snapshot.terminating[rule] for rule in rules):
        return None
    heads = [rule for rule in rules if _breaks_every_cycle(snapshot, rule, rules)]
    if not heads:
        return None
    head = max(heads, key=lambda rule: not set(snapshot.references.users[rule]) <= {*rules} or rule in snapshot.entries)
    others = [names[rule] for rule in rules if rule != head]
    title = f"Make the recursion of {quoted(names[head])} direct"
    title += f", by writing out {listed([quoted(name) for name in others], limit=3)}" * bool(others)
    return Action(title, partial(_run, name=names[head], others=others), level=LOCAL if others else "tidy")


def _breaks_every_cycle(snapshot: Snapshot, head: int, rules: list[int]) -> bool:
    owners, corners = snapshot.grammar.owners, snapshot.structure.corners
    numbers = {rule: number for number, rule in enumerate(rules) if rule != head}
    symbols = [[rule, *snapshot.grammar.helpers_of[rule]] for rule in rules]
    graph = [
        {numbers[owners[one]] for symbol in own for one in corners[symbol] if owners[one] in numbers} - {number}
        for number, own in enumerate(symbols)
    ]
    return not cyclic_components(graph)


def _run(draft: Draft, name: str, others: list[str]) -> None:
    snapshot = draft.snapshot
    expansion, definition = _Expansion(snapshot, name, others), snapshot.document.rules[name][0]
    edits = []
    for alternative in definition.rule.body.alternatives:
        row = expansion.row(definition, alternative)
        if (rows := list(expansion.exposed(row))) != [row]:
            edits.append(expansion.replacement(definition, alternative, rows))
    after = snapshot.edited(apply_edits(snapshot.document.text, edits))
    references, removal = after.references, Draft(snapshot)
    roots = (name, *(snapshot.grammar.names[rule] for rule in snapshot.pinned))
    used = reach(references.graph, map(references.numbers.__getitem__, roots))
    gone = {other for other in others if references.numbers[other] not in used}
    removal.removed = {
        one for one in gone if {references.names[user] for user in references.users[references.numbers[one]]} <= gone
    }
    draft.edits += [*edits, *render(removal)]
    removed = [quoted(one) for one in others if one in removal.removed]
    kept = _labels(after, [name, *(one for one in others if one not in removal.removed)])
    lost = [quoted(label) for label in _labels(snapshot, [name, *others]) if label not in kept]
    notes = [f"removes {listed(removed)}"] * bool(removed)
    notes += [f"drops the {'labels' if lost[1:] else 'label'} {listed(lost)}"] * bool(lost)
    if notes:
        draft.steps = [(f"Make the recursion of {quoted(name)} direct ({'; '.join(notes)})", LOCAL)]


def _labels(snapshot: Snapshot, names: list[str]) -> dict[str, None]:
    """A label has no place on a symbol that is written out, or on an alternative among others that have none."""
    tokens = (token for name in names for one in snapshot.document.rules[name] for token in one.piece.tokens)
    labels = (one.text for one in tokens if one.kind is Kind.ANNOTATION and (one.text[0] == "#" or one.text[-1] == "="))
    return dict.fromkeys(label.strip("#+= \t") for label in labels)


class _Expansion:
    def __init__(self, snapshot: Snapshot, head: str, others: list[str]) -> None:
        self.snapshot, self.head, self.others = snapshot, head, others
        self.source = snapshot.document.source
        self._rows = count(1)
        self._labels: set[str] = set()
        for name in (head, *others):
            for one in snapshot.document.rules[name]:
                if one.rule.damaged or name in snapshot.document.repeated:
                    raise Refused(f"{quoted(name)} has an error")
                if any(token.kind is Kind.ANNOTATION and token.text[-1] in "}]?" for token in one.piece.tokens):
                    raise Refused(f"{quoted(name)} holds actions or arguments, which depend on its shape")

    def row(self, home: Definition, alternative: Sequence) -> _Row:
        marks = [token for token in home.tokens_of(alternative) if token.kind is Kind.ANNOTATION]
        items, position = [], 0
        for node in alternative.items:
            label = next((mark for mark in marks if position <= mark.start < node.start and mark.text[-1] == "="), node)
            items.append(_Item(node, home, self.source(home.span(Span(label.start, node.end)))))
            position = node.end
        opening = next((mark.text for mark in marks if mark.text[0] == "<" and mark.start < alternative.start), "")
        title = next((mark.text[1:].strip() for mark in marks if mark.text[0] == "#"), "")
        return _Row(tuple(items), opening, title)

    def _recurses(self, items: tuple[_Item, ...]) -> bool:
        for item in items:
            if any(name == self.head or name in self.others for name in self._corners(item.node)):
                return True
            if not self._is_nullable(item.node):
                return False
        return False

    def _corners(self, node: Node) -> Iterator[str]:
        if type(node) is Name:
            yield node.name
        for child in node.children():
            yield from self._corners(child)
            if type(node) is Sequence and not self._is_nullable(child):
                return

    def _is_nullable(self, node: Node) -> bool:
        numbers = self.snapshot.references.numbers
        return can_be_empty(node, lambda use: use.name in numbers and self.snapshot.nullable[numbers[use.name]])

    def exposed(self, row: _Row) -> Iterator[_Row]:
        """Each starts with the head, or cannot."""
        if next(self._rows) > _MOST_ALTERNATIVES:
            raise Refused("the rule would get too many alternatives")
        if not self._recurses(row.items) or getattr(row.items[0].node, "name", "") == self.head:
            if row.items and self._recurses(row.items) and all(self._is_nullable(one.node) for one in row.items[1:]):
                raise Refused(f"{quoted(self.head)} can derive just itself; mend that first")
            yield row
            return
        for opened in self._opened(row.items[0]):
            title = opened.title or row.title
            yield from self.exposed(_Row(opened.items + row.items[1:], opened.opening or row.opening, title))

    def _opened(self, item: _Item) -> list[_Row]:
        node, home = item.node, item.home
        if type(node) is Choice:
            return [self.row(home, alternative) for alternative in node.alternatives]
        if type(node) is Repeat:
            once = _Item(node.body, home, item.text[: len(item.text) - (node.end - node.body.end)])
            more = [_Item(Repeat(node.start, node.end, node.body, 0, None), home, f"{once.text}*")] * (
                node.most is None
            )
            return [_Row((once, *more)), *[_Row(())] * (not node.least)]
        if type(node) is not Name or node.name not in self.others:
            raise Refused(f"the recursion is hidden behind {quoted(item.text)}, which can be empty")
        home = self.snapshot.document.rules[node.name][0]
        rows = [self.row(home, alternative) for alternative in home.rule.body.alternatives]
        loops = [row for row in rows if row.items and getattr(row.items[0].node, "name", "") == node.name]
        rounds = " | ".join(" ".join(one.text for one in row.items[1:]) for row in loops)
        tail = [_Item(Repeat(0, 0, Sequence(0, 0, ()), 0, None), home, f"({rounds})*")] * bool(loops)
        return [row._replace(items=(*row.items, *tail)) for row in rows if row not in loops]

    def replacement(self, home: Definition, alternative: Sequence, rows: list[_Row]) -> Edit:
        """Its comments stay where they are."""
        text = self.snapshot.document.text
        tokens = home.tokens_of(alternative)
        solid = [token for token in tokens if token.kind is not Kind.COMMENT]
        span = home.span(Span(solid[0].start, solid[-1].end))
        inside = [one.text for one in tokens if one.kind is Kind.COMMENT and solid[0].start < one.start < solid[-1].end]
        if any(not comment.endswith("*/") for comment in inside):
            raise Refused("a comment stands inside an alternative")
        margin = re.search(r"[\r\n]+[ \t]*(?=\|)", self.source(home.extent))
        ending = "\r\n" if "\r\n" in text else "\n"
        bar = f"{ending}{margin[0].lstrip(chr(13) + chr(10))}| " if margin else " | "
        has_labels = any(token.text[0] == "#" for token in solid)
        written = (
            " ".join(
                filter(
                    None,
                    [row.opening, *(item.text for item in row.items), (has_labels and self._label(row.title)) or ""],
                )
            )
            for row in rows
        )
        return Edit(*span, " ".join([bar.join(written), *inside]))

    def _label(self, title: str) -> str:
        """One that no rule has as its name, and no other rule as a label."""
        document = self.snapshot.document
        own = {token.text[1:].strip() for token in document.rules[self.head][0].piece.tokens if token.text[0] == "#"}
        endings = ("", "Alt", *(f"Alt{number}" for number in range(2, _MOST_ALTERNATIVES)))
        free = (
            label
            for label in (title + ending for ending in endings)
            if label in own or not re.search(rf"(?i)\b{re.escape(label)}\b", document.text)
        )
        return f"# {next(free)}"


MAKE_DIRECT = Rewrite(
    "make-recursion-direct", "Make left recursion through several rules direct, as ANTLR needs", offer
)
