"""ANTLR's modes, lexer commands, fragments and `caseInsensitive`."""

import re

from grammar_ls.lexical.lexing import Lexing, TokenTraits
from grammar_ls.syntax.document import Definition, Document
from grammar_ls.syntax.tokens import Kind
from grammar_ls.work.lazy_pattern import lazy_pattern

_COMMAND = lazy_pattern(r"(\w+)(?:\s*\(\s*([^()\s]*)\s*\))?")
_ANY_CASE = lazy_pattern(r"\bcaseInsensitive\s*=\s*(true|false)")
_MODE = lazy_pattern(r"mode\s+(\w+)")
_MODE_COMMANDS = {"more": "more", "popMode": "pop", "pushMode": "push", "mode": "mode"}


def _traits(document: Document) -> dict[str, TokenTraits]:
    option = _ANY_CASE.search(" ".join(document.directives(("options",))))
    usual = TokenTraits(any_case=bool(option and option[1] == "true"))
    found = {"": usual}
    definitions = iter(document.definitions)
    for piece in document.pieces:
        if piece.rule and (definition := next(definitions)).name[0].isupper():
            found[definition.name] = _of_rule(definition, usual)
        for mode in filter(None, (_MODE.match(directive.text) for directive in piece.directives)):
            usual = usual._replace(mode=_mode(mode[1]))
    return found


def _mode(name: str) -> str:
    return "" if name in ("DEFAULT_MODE", "0") else name


def _of_rule(definition: Definition, traits: TokenTraits) -> TokenTraits:
    for token in definition.piece.tokens:
        if token.start >= definition.rule.end:
            break
        if token.kind is Kind.MODIFIER:
            traits = traits._replace(is_fragment=traits.is_fragment or "fragment" in token.text)
        elif token.kind is not Kind.ANNOTATION:
            continue
        elif token.text.startswith("->"):
            for command, argument in _COMMAND.findall(token.text):
                traits = _with_command(traits, command[0].lower() + command[1:], argument)
        elif option := _ANY_CASE.search(token.text):
            traits = traits._replace(any_case=option[1] == "true")
        elif re.match(r"@|\{", token.text):
            traits = traits._replace(has_code=True)
    return traits


def _with_command(traits: TokenTraits, command: str, argument: str) -> TokenTraits:
    if command in _MODE_COMMANDS:
        return traits._replace(commands=(*traits.commands, (_MODE_COMMANDS[command], _mode(argument))))
    if command == "type":
        return traits._replace(given_as=argument)
    is_hidden = command == "channel" and argument not in ("DEFAULT_TOKEN_CHANNEL", "0")
    return traits._replace(is_skipped=traits.is_skipped or is_hidden or command == "skip")


LEXING = Lexing("ahead", _traits, fragment_mark="fragment ")
