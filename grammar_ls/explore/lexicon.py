"""What a grammar says of its text besides its rules: what is skipped, and what its undefined tokens match."""

import re

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.explore.patterns import source_of
from grammar_ls.grammar.model import members
from grammar_ls.syntax.characters import string_value
from grammar_ls.syntax.exact import DOUBLE_QUOTED
from grammar_ls.syntax.tokens import Kind
from grammar_ls.syntax.tree import Literal, Name, Node, Opaque

#: Where a word of a name starts and ends, so that `PRINT` is no integer and `STRUCT` no string.
_STARTS, _ENDS = r"(?-i:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))", r"(?=lit|con|val|tok|(?-i:(?<=[a-z])[A-Z])|[^a-z]|$)"
#: A token that the grammar does not spell out is taken to be what its name says. Each has an example.
_BY_NAME = (
    (re.compile(rf"(?<!e)num|number|{_STARTS}(?:int{_ENDS}|float|real)|integer|digits?$", re.I), r"\d+(?:\.\d+)?", "1"),
    (re.compile(r"^id(?![a-z])|ident|name|letter|alpha", re.I), r"[^\W\d]\w*", "x"),
    (re.compile(rf"{_STARTS}str{_ENDS}|string", re.I), r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*\'""", '"s"'),
)
#: More than any run of white space in Unicode
_SOME_CHARACTERS = 12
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


def skipped_pattern(snapshot: Snapshot, node: Node) -> str | None:
    """For one of `skipped` that is no rule of the grammar."""
    match node:
        case Name(name=name) if name not in snapshot.document.rules:
            return next(iter(guesses(snapshot, name)), None)
        case Literal(text=text):
            return re.escape(text)
        case Opaque(text=text):
            return source_of(text)
    return None


def syntax_terminals(snapshot: Snapshot) -> dict[int, int]:
    """The terminals that the syntax uses, each with what spells it: its token rule, or itself."""
    view, stand_ins = snapshot.view, snapshot.grammar.stand_ins
    syntax = (view.productions[symbol] for symbol in snapshot.useful if view.is_syntax[symbol])
    used = {item for rows in syntax for rhs in rows for item in rhs}
    tokens = {terminal: rule for rule, (stand_in, terminal) in stand_ins.items() if stand_in in used}
    return {item: item for item in sorted(used, reverse=True) if item < 0} | tokens


def spaces_read(snapshot: Snapshot) -> str:
    """The white space that the syntax itself asks for. With a blank among it, the grammar leaves none to a lexer."""
    table = snapshot.view.terminals

    def first_marks(symbol: int) -> set[str]:
        if symbol >= 0:
            return {mark for first in members(snapshot.prediction.first[symbol]) for mark in first_marks(first)}
        label, ranges, is_literal, _ = table[~symbol]
        codes = (code for low, high in ranges for code in range(low, min(high, low + _SOME_CHARACTERS) + 1))
        return {label[:1]} if is_literal else set(map(chr, codes)) or {""}

    if skipped(snapshot)[1]:
        return ""
    starts = map(first_marks, syntax_terminals(snapshot).values())
    return "".join(sorted({mark for marks in starts if all(map(str.isspace, marks)) for mark in marks}))
