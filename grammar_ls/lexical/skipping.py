"""What may stand between tokens."""

import re
from typing import NamedTuple

from grammar_ls.grammar.references import References
from grammar_ls.lexical.lexing import lexing_of
from grammar_ls.syntax.characters import character, string_value
from grammar_ls.syntax.document import Document
from grammar_ls.syntax.features.exact import DOUBLE_QUOTED
from grammar_ls.syntax.tokens import Kind
from grammar_ls.syntax.tree import CharSet, Literal, Name, Node, Opaque, walk
from grammar_ls.work.lazy_pattern import lazy_pattern

_NAME = lazy_pattern(r"(?i)(?!.*(?:stmt|statement|clause)$).*?(?:white[-_ ]?space|comment|^_?ws$|^skip$)")
_COMMAND = lazy_pattern(r"->[^;\n]{0,200}?\b(?:skip|channel)\b")
_PART = lazy_pattern(rf"//.*|(?P<pattern>/(?:[^/\\\n]|\\.)++/[a-z]*)|(?P<string>{DOUBLE_QUOTED})|(?P<name>\w+)")


class Skipped(NamedTuple):
    nodes: list[Node]
    #: Whether the grammar says so itself. If not, white space is skipped too.
    is_given: bool

    @property
    def names(self) -> list[str]:
        return [node.name for node in self.nodes if isinstance(node, Name)]


def is_named_as_skipped(name: str) -> bool:
    return _NAME.match(name) is not None


def is_for_skipping(document: Document, name: str) -> bool:
    """For a rule that no other uses: by its name, or because it matches only white space."""
    leaves = (node for one in document.rules[name] for node in walk(one.rule.body) if not node.children())
    return is_named_as_skipped(name) or all(map(_is_white_space, leaves))


def _is_white_space(leaf: Node) -> bool:
    if isinstance(leaf, CharSet):
        return all(high - low < 20 and (character(low) + character(high)).isspace() for low, high in leaf.ranges)
    return isinstance(leaf, Literal) and leaf.text.isspace()


def is_a_skip_command(text: str) -> bool:
    """And no other command."""
    return re.fullmatch(r"->\s*(?:skip|channel\s*\(\s*\w+\s*\))", text) is not None


def skipped_in(references: References, starts: tuple[int, ...]) -> Skipped:
    """What the file says. Failing that, its rules for white space and comments that no other rule uses."""
    document = references.document
    notation, lexing = document.notation, lexing_of(document.notation.dialect)
    if not notation.has_lexer or notation.ordered_choice:
        return Skipped([], is_given=not notation.has_lexer)
    found = [*(lexing.skipped or _in_directives)(document), *_marked(document)]
    if found or (lexing.manner != "fitting" and (notation.is_strict or notation.exact)):
        return Skipped(found, is_given=True)
    unused = (
        references.names[rule]
        for rule in references.in_order(set(range(len(references.names))) - references.used - {*starts})
    )
    return Skipped(
        [document.rules[name][0].rule.head for name in unused if is_for_skipping(document, name)], is_given=False
    )


def _in_directives(document: Document) -> list[Node]:
    found: list[Node] = []
    for directive in document.directives(("%ignore", "%skip", "%whitespaces")):
        for part in _PART.finditer(directive):
            if part["name"]:
                found.append(Name(0, 0, part[0]))
            elif part["string"]:
                found.append(Literal(0, 0, string_value(part[0], escapes=True)))
            elif part["pattern"]:
                found.append(Opaque(0, 0, part[0]))
    return found


def _marked(document: Document) -> list[Node]:
    if traits := lexing_of(document.notation.dialect).traits:
        names = [name for name, own in traits(document).items() if own.is_skipped]
    else:
        definitions = document.definitions if _COMMAND.search(document.text) else ()
        notes = ((one.name, token) for one in definitions for token in one.piece.tokens)
        names = [name for name, token in notes if token.kind is Kind.ANNOTATION and _COMMAND.match(token.text)]
    return [document.rules[name][0].rule.head for name in names]
