"""What a grammar says of its text besides its rules: what is skipped, and what its undefined tokens match."""

import re

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.syntax.characters import string_value
from grammar_ls.syntax.exact import DOUBLE_QUOTED
from grammar_ls.syntax.tokens import Kind
from grammar_ls.syntax.tree import Literal, Name, Node, Opaque

#: A token that the grammar does not spell out is taken to be what its name says. Each has an example.
_BY_NAME = (
    (re.compile(r"num|int|float|real|digits?$", re.IGNORECASE), r"\d+(?:\.\d+)?", "1"),
    (re.compile(r"^id(?![a-z])|ident|name|letter|alpha", re.IGNORECASE), r"[^\W\d]\w*", "x"),
    (re.compile(r"str", re.IGNORECASE), r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*\'""", '"s"'),
)
END_NAMES = ("EOF", "EOI", "ENDMARKER", "$")
_SKIPPED_NAME = re.compile(r"white[-_ ]?space|comment|^_?ws$|^skip$", re.IGNORECASE)
_SKIPPING_COMMAND = re.compile(r"->.*\b(?:skip|channel)\b", re.DOTALL)
_SKIPPED_PART = re.compile(rf"//.*|(?P<pattern>/(?:[^/\\\n]|\\.)++/[a-z]*)|(?P<string>{DOUBLE_QUOTED})|(?P<name>\w+)")


def guesses(snapshot: Snapshot, name: str) -> list[str]:
    """Patterns for a token without a rule."""
    library = snapshot.document.notation.dialect.declarations.library
    aliases = re.findall(rf"(\w+)\s*->\s*{re.escape(name)}\b", " ".join(snapshot.document.directives(("%import",))))
    if known := library.get(next(iter(aliases), name)):
        return [known]
    strings = [text for text, token in snapshot.document.notation.token_aliases if token == name]
    return list(map(re.escape, strings)) or [pattern for hint, pattern, _ in _BY_NAME if hint.search(name)]


def example_for(name: str) -> str:
    return next((example for hint, _, example in _BY_NAME if hint.search(name)), name)


def skipped(snapshot: Snapshot) -> tuple[list[Node], bool]:
    """What may stand between tokens, and whether the grammar says so itself. If not, white space may too."""
    document = snapshot.document
    found: list[Node] = []
    for directive in document.directives(("%ignore", "%skip", "%whitespaces")):
        for part in _SKIPPED_PART.finditer(directive):
            if part["name"]:
                found.append(Name(0, 0, part[0]))
            elif part["string"]:
                found.append(Literal(0, 0, string_value(part[0], escapes=True)))
            elif part["pattern"]:
                found.append(Opaque(0, 0, part[0]))
    for definition in document.definitions:
        if any(
            token.kind is Kind.ANNOTATION and _SKIPPING_COMMAND.match(token.text) for token in definition.piece.tokens
        ):
            found.append(definition.rule.head)
    if found:
        return found, True
    references = snapshot.references
    needed = snapshot.reachable | references.used
    unused = (name for number, name in enumerate(references.names) if number not in needed)
    return [document.rules[name][0].rule.head for name in unused if _SKIPPED_NAME.search(name)], False
