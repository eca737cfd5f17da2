"""Where a Lark file names its rules and terminals outside the items of its rules."""

import re
from collections.abc import Iterator
from functools import partial

from grammar_ls.syntax.features.dialect import Import
from grammar_ls.syntax.features.mentions import Mention, Role, mentions_in
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.syntax.tree import Opaque
from grammar_ls.text.edits import Edit, Span
from grammar_ls.work.lazy_pattern import lazy_pattern

#: `%import .other.name -> alias` or `%import .other (one, two)`
_IMPORT = lazy_pattern(
    r"(?m)^[ \t]*%import[ \t]+(?P<dots>\.?)(?P<path>[\w.]+)"
    r"(?:[ \t]*\((?P<names>[^()]*)\)|[ \t]*->[ \t]*(?P<alias>\w+))?"
)
_WORD = lazy_pattern(r"""//.*|#.*|"(?:[^"\\\n]|\\.)*+"i?|/(?:[^/\\\n]|\\.)++/[a-z]*|(?:%|->\s*|\d)\w*|(?P<name>\w+)""")
#: The head of a template: `_list{item, separator}`
_PARAMETERS = lazy_pattern(r"[?!]{0,2}(?P<name>\w+)\{(?P<parameters>[\w, ]+)\}")
_COMMA_AFTER = lazy_pattern(r"\s*,\s*")


def find_imports(text: str) -> Iterator[Import]:
    return filter(None, map(_import, _IMPORT.finditer(text)))


def _import(line: re.Match[str]) -> Import | None:
    dots, module = line["dots"], line["path"]
    if line["names"] is not None:
        words = re.compile(r"\w+").finditer(line.string, *line.span("names"))
        names = tuple((word[0], Span(*word.span()), word[0]) for word in words)
    else:
        module, _, name = module.rpartition(".")
        names = ((name, Span(line.end("path") - len(name), line.end("path")), line["alias"] or name),)
    span = Span(line.start("dots"), line.start("path") + len(module))
    file = module.replace(".", "/") + ".lark"
    return Import(dots + module, span, file, names, may_be_elsewhere=not dots) if module else None


def find_mentions(text: str, tokens: list[Token]) -> Iterator[Mention]:
    for line in _IMPORT.finditer(text) if "%import" in text else ():
        yield from _imported(line)
    for token in tokens:
        if type(token.node) is Opaque and re.match(r"\w+\{", token.text):
            yield from mentions_in(text, token.start, token.end, _WORD, Role.REFERENCE)
        elif token.kind is not Kind.DIRECTIVE or token.text.startswith("%import"):
            continue
        elif template := _PARAMETERS.search(text, token.start, token.start + token.text.find(":") + 1):
            yield from _in_a_template(text, template, token.end)
        else:
            role = Role.DECLARATION if token.text.startswith(("%declare", "%token")) else Role.ENTRY
            yield from mentions_in(text, token.start, token.end, _WORD, role)


def _in_a_template(text: str, head: re.Match[str], end: int) -> Iterator[Mention]:
    yield Mention(*head.span("name"), head["name"], role=Role.DECLARATION)
    parameters = list(mentions_in(text, *head.span("parameters"), _WORD, Role.LABEL))
    yield from parameters
    hidden = {parameter.name for parameter in parameters}
    yield from (mention for mention in mentions_in(text, head.end(), end, _WORD) if mention.name not in hidden)


def _imported(line: re.Match[str]) -> Iterator[Mention]:
    """What another file defines keeps its name there, and takes the new one as an alias."""
    request = _import(line)
    if line["alias"]:
        yield Mention(*line.span("alias"), line["alias"], role=Role.DECLARATION)
    elif request:
        for name, span, _ in request.names or ():
            yield Mention(*span, name, role=Role.DECLARATION, respell=partial(_with_an_alias, line, span))


def _with_an_alias(line: re.Match[str], span: Span, alias: str) -> list[Edit]:
    text = line.string
    if line["names"] is None:
        return [Edit(span.end, span.end, f" -> {alias}")]
    own = f"%import {line['dots']}{line['path']}.{text[span.start : span.end]} -> {alias}"
    start = text.index("%", line.start())
    if "," not in line["names"]:
        return [Edit(start, line.end(), own)]
    # A list has no room for an alias.
    comma = _COMMA_AFTER.match(text, span.end)
    gone = Edit(span.start, comma.end(), "") if comma else Edit(text.rindex(",", 0, span.start), span.end, "")
    return [Edit(start, start, own + "\n" + text[line.start() : start]), gone]
