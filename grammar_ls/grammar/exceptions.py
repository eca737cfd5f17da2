"""What can be known exactly of `A - B`."""

from collections.abc import Callable, Iterator

from grammar_ls.grammar.alphabet import letters_of
from grammar_ls.runtime.characters import ANY_CHARACTER, merged, without
from grammar_ls.syntax import MAX_NESTING
from grammar_ls.syntax.document import Document
from grammar_ls.syntax.tree import (
    CharRanges,
    CharSet,
    Choice,
    Empty,
    Except,
    Literal,
    Lookahead,
    Name,
    Node,
    Repeat,
    Sequence,
)

#: How many nodes are looked at, through other rules, before the answer is taken to be unknown.
_MOST_NODES = 2000


def can_be_empty(node: Node, of_rule: Callable[[Name], bool]) -> bool:
    match node:
        case Name():
            return of_rule(node)
        case Sequence(items=items):
            return all(can_be_empty(item, of_rule) for item in items)
        case Choice(alternatives=alternatives):
            return any(can_be_empty(option, of_rule) for option in alternatives)
        case Repeat(body=body, least=least):
            return not least or can_be_empty(body, of_rule)
        case Except(base=base, excluded=excluded):
            return base is not None and can_be_empty(base, of_rule) and not can_be_empty(excluded, of_rule)
    return isinstance(node, Empty | Lookahead)


class Expressions:
    def __init__(self, document: Document) -> None:
        self.document = document
        self._left = _MOST_NODES
        self._path: set[str] = set()

    def _bodies(self, use: Name) -> Iterator[Node]:
        """Of the rule, unless the walk is inside it already."""
        name = self.document.resolve(use)
        if name is None:
            yield from filter(None, [self.document.notation.dialect.declarations.builtins.get(use.name.upper())])
        elif name not in self._path and len(self._path) < MAX_NESTING // 4:
            self._path.add(name)
            try:
                yield from (definition.rule.body for definition in self.document.rules[name])
            finally:
                self._path.remove(name)

    def can_be_empty(self, node: Node) -> bool:
        return can_be_empty(node, self._rule_can_be_empty)

    def _rule_can_be_empty(self, use: Name) -> bool:
        self._left -= 1
        return self._left >= 0 and True in [self.can_be_empty(body) for body in self._bodies(use)]

    def characters(self, node: Node) -> CharRanges | None:
        """The characters that it matches, if it always matches just one."""
        self._left -= 1
        parts: list[CharRanges | None] = []
        match node:
            case _ if self._left < 0:
                return None
            case CharSet(ranges=ranges):
                return ranges
            case Literal() if len(node.text) == 1:
                return letters_of(node)[0]
            case Name():
                parts = [self.characters(body) for body in self._bodies(node)]
            case Sequence(items=(_,)) | Choice():
                parts = list(map(self.characters, node.children()))
            case Except(base=base, excluded=excluded):
                whole, less = self.characters(base) if base else ANY_CHARACTER, self.characters(excluded)
                return None if whole is None or less is None else without(whole, less)
        return merged(bounds for part in parts for bounds in part or ()) if parts and None not in parts else None
