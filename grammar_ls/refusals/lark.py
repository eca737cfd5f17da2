"""What Lark refuses, whichever of its parsers is asked for."""

import re
import warnings
from collections.abc import Iterator

from grammar_ls.refusals.parts import (
    Slip,
    Syntax,
    ToolFile,
    bad_escapes,
    body_of,
    in_double_quotes,
    refusal,
    repeated,
    shifted,
)
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.syntax.features.mentions import DECLARING, Role
from grammar_ls.syntax.notations.lark_reading import APPLICATION, REGEX, arguments_of, as_a_rule, templates_in
from grammar_ls.syntax.reading.rule_reader import Piece
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.syntax.tree import Problem
from grammar_ls.text.edits import Span
from grammar_ls.text.wording import quoted

_RULE, _TERMINAL = "_?[a-z][_a-z0-9]*", "_?[A-Z][_A-Z0-9]*"
_NAME = f"(?:{_RULE}|{_TERMINAL})"
_STRING = r'"(?:[^"\\]|\\.)+"'
_MIXED = "Lark takes a name in lower case for a rule, or in upper case for a terminal"
_NEXT = "item opener closer bar alias end"
_SYNTAX = Syntax(
    "Lark",
    {
        "item": rf"{_NAME}|{_STRING}(?:i|\s*\.\.\s*{_STRING})?|{REGEX}[imslux]*|(?={_RULE}\s*\{{){APPLICATION}",
        "opener": r"[(\[]",
        "closer": r"[)\]]",
        "bar": r"\|",
        "repeat": r"[?*+]|~[ \t]*\d+(?:[ \t]*\.\.[ \t]*\d+)?",
        "alias": rf"->\s*{_RULE}",
    },
    {"start opener bar repeat": _NEXT, "item closer": f"{_NEXT} repeat", "alias": "bar closer end"},
    (
        Slip("\"\"|''", "Lark has no empty string: leave the alternative empty", ""),
        Slip("'[^']*'", "Lark takes only strings in double quotes", in_double_quotes),
        Slip(r"\w+", _MIXED),
        Slip(r"\w[\w-]*", "Lark allows no `-` in a name", lambda name: name[0].replace("-", "_")),
        Slip("/", "Lark separates alternatives with `|`", "|"),
        Slip(",", "Lark puts no `,` between items", ""),
        Slip("[{}]", "Lark writes a repetition as `( … )*`"),
        Slip(r"->.*", "An alias in Lark is a name in lower case"),
    ),
)
_PATH = rf"\.?\s*{_NAME}(?:\s*\.\s*{_NAME})"
_DIRECTIVES = {
    "%import": rf"{_PATH}+(?:\s*->\s*{_NAME})?|{_PATH}*\s*\(\s*{_NAME}(?:[ \t]*,[ \t]*{_NAME})*\s*\)",
    "%declare": rf"{_TERMINAL}(?:\s+{_TERMINAL})*",
}
_ESCAPES = r"x[0-9A-Fa-f]{2}|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|[^xuU]"


def refusals(file: ToolFile) -> Iterator[Problem]:
    document = file.document
    yield from file.in_each_piece(_in_a_piece)
    yield from _in_directives(document)
    yield from _in_uses_of_templates(document)
    declared = document.mentioned(*DECLARING)
    in_rules = {use.name for one in document.definitions if not one.name.isupper() for use in one.rule.references}
    used = in_rules | document.mentioned(Role.ENTRY)
    for definition in document.definitions:
        name, is_a_change = definition.name, definition.is_marked("%extend", "%override")
        if is_a_change and name not in declared and name not in document.repeated:
            yield refusal(definition.head, f"There is no {quoted(name)} to extend or override")
        elif name in declared and not is_a_change:
            yield refusal(definition.head, f"{quoted(name)} is imported or declared, so Lark refuses a definition")
        elif name.isupper() and name in used and file.is_nullable(name) and body_of(definition.piece):
            yield refusal(definition.head, f"Lark refuses the terminal {quoted(name)}, as it can match no text")
        elif name.isupper() and _leads_to_itself(document, definition):
            yield refusal(definition.head, f"Lark refuses recursion in the terminal {quoted(name)}: make it a rule")


def _leads_to_itself(document: Document, terminal: Definition) -> bool:
    names = list(dict.fromkeys(use.name for use in terminal.rule.references))
    for name in names:
        uses = (use.name for one in document.rules.get(name, ()) if name.isupper() for use in one.rule.references)
        names += set(uses).difference(names)
    return terminal.name in names


def _in_a_piece(text: str, piece: Piece) -> Iterator[Problem]:
    if (rule := piece.rule) is None:
        return
    yield from _SYNTAX.problems(piece)
    name, marks = rule.head.name, re.sub(r"%\w+\s*", "", text[: rule.head.start])
    if not re.fullmatch(_NAME, name):
        yield refusal(rule.head, _MIXED, name.replace("-", "_") if "-" in name else None, habit=_MIXED)
    elif marks and (name.isupper() or marks in ("??", "!!") or (name[0] == "_" and "?" in marks)):
        yield refusal(
            Span(rule.head.start - len(marks), rule.head.start), f"Lark refuses this mark on {quoted(name)}", ""
        )
    elif name.isupper() and not body_of(piece):
        yield refusal(rule.head, f"Lark refuses the empty terminal {quoted(name)}")
    last = [token for token in piece.tokens if token.kind is not Kind.COMMENT and token.start < len(text)][-1]
    if last.text == "\\" and text.count("\n", last.end) == 1:
        yield refusal(last, "After a `\\`, Lark takes the next line for more of this rule", "")
    depth = 0
    for token in body_of(piece):
        depth += (token.kind is Kind.OPEN) - (token.kind is Kind.CLOSE)
        if token.text.startswith("->") and (depth or name.isupper() or name[0] == "_"):
            yield refusal(token, "Lark takes an alias only on a whole alternative of a rule that is not inlined", "")
        elif name.isupper() and token.kind is Kind.ATOM and re.match(rf"{_RULE}\b", token.text):
            yield refusal(token, f"Lark allows no rule inside a terminal, and {quoted(token.text, 30)} is one")
        elif token.text == "?" and re.match("[a-z_]", text[token.end : token.end + 1]):
            yield refusal(token, "Lark needs a space between `?` and a name", "? ", "Insert the space")
        elif token.bounds and token.bounds[1] is not None and token.bounds[0] > token.bounds[1]:
            yield refusal(token, "Lark refuses a count that runs backwards")
        elif token.kind is Kind.ATOM and token.text[0] in '"/':
            yield from bad_escapes("Lark", token, _ESCAPES)
            yield from _in_a_pattern(token, stands_alone=not name.isupper())


def _in_a_pattern(token: Token, stands_alone: bool) -> Iterator[Problem]:
    if token.text[0] != "/":
        return
    source, _, flags = token.text[1:].rpartition("/")
    if "\n" in source and "x" not in flags:
        yield refusal(token, "Lark takes a line end in a regular expression only with the flag `x`")
    elif not re.search(r"\\[pP]\{", source):  # Those are for Lark's option `regex`.
        try:
            with warnings.catch_warnings(action="ignore"):
                pattern = re.compile(source, re.VERBOSE if "x" in flags else 0)
        except (re.error, OverflowError, RecursionError) as error:
            yield refusal(token, f"Python cannot compile this regular expression\nIt says: {error}.")
        else:
            if stands_alone and pattern.match(""):
                yield refusal(token, "Lark refuses a terminal that can match no text")


def _in_directives(document: Document) -> Iterator[Problem]:
    known = document.rules.keys() | document.mentioned(*DECLARING)
    library = document.notation.dialect.declarations.library
    for offset, piece in document.unusual_pieces:
        for directive in piece.directives:
            span = Span(directive.start, directive.end).shifted(offset)
            keyword = re.split(r"(?<=[a-z])\b", directive.text, maxsplit=1)[0]
            rest = directive.text[len(keyword) :].strip()
            if keyword in _DIRECTIVES and not re.fullmatch(_DIRECTIVES[keyword], rest):
                yield refusal(span, f"Lark cannot read this {quoted(keyword)}")
            elif keyword == "%import" and (names := re.match(r"common\s*[.(]([^-]*)", rest)):
                lacking = (name for name in re.findall(r"\w+", names[1]) if name not in library and name[0] != "_")
                yield from (refusal(span, f"Lark's `common` has no {quoted(name)}") for name in lacking)
            elif keyword not in _DIRECTIVES:
                start = len(keyword) if keyword == "%ignore" else directive.text.find(":") + 1
                yield from _in_a_body(directive.text[start:], span.start + start, "A" if keyword == "%ignore" else "a")
        for mention in piece.mentions:
            if mention.role is Role.ENTRY and mention.name not in known:
                yield refusal(
                    Span(mention.start, mention.end).shifted(offset), f"{quoted(mention.name)} is not defined"
                )
    templates = (
        (one.name, Span(one.start, one.end).shifted(offset))
        for offset, piece in document.unusual_pieces
        for one in piece.mentions
        if one.role is Role.DECLARATION and one.name in document.notation.templates
    )
    yield from (refusal(span, f"{quoted(name)} is defined more than once") for name, span in repeated(templates))


def _in_a_body(text: str, offset: int, name: str) -> Iterator[Problem]:
    """That of a template or of `%ignore`."""
    for piece in as_a_rule(text, name).pieces[1:2]:
        problems = piece.problems or _in_a_piece(f"{name}:{text}", piece)
        for problem in (shifted(one, offset - len(f"{name}:")) for one in problems):
            yield refusal(problem.span, problem.message)


def _in_uses_of_templates(document: Document) -> Iterator[Problem]:
    if "{" not in document.text:
        return
    templates = templates_in(document.notation.template_rules)
    known = document.rules.keys() | document.mentioned(*DECLARING)
    for definition in document.definitions:
        for token in (token for token in definition.piece.tokens if token.kind is Kind.ATOM):
            name, span = re.split(r"\W", token.text)[0], definition.span(token)
            given = arguments_of(token.text) if name and token.text[-1] == "}" else []
            if name in templates and len(given) != len(templates[name].parameters):
                yield refusal(
                    span, f"{quoted(name)} takes {len(templates[name].parameters)} arguments, not {len(given)}"
                )
            elif given and name not in templates and name in document.rules:
                yield refusal(span, f"{quoted(name)} is no template")
            for word in [name, *given] if given else ():
                if not re.fullmatch(rf'"[^"]+"i?|{REGEX}\w*|{APPLICATION}|".+"', word) and word not in known:
                    yield refusal(span, f"{quoted(word)} is not defined")
