"""Where a yacc file names its symbols outside the items of its rules."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import partial

from grammar_ls.syntax.features.mentions import HIDING, Mention, Role, constants_in, mentions_in
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.syntax.tree import Name
from grammar_ls.text.edits import Edit
from grammar_ls.work.lazy_pattern import lazy_pattern

NAME = r"[A-Za-z_.][\w.-]*+"
_ROLES = {
    **dict.fromkeys(("%token", "%term"), Role.DECLARATION),
    **dict.fromkeys(("%left", "%right", "%nonassoc", "%precedence", "%binary"), Role.PRECEDENCE),
    **dict.fromkeys(("%start", "%type", "%nterm"), Role.ENTRY),
}
#: Their symbols follow their code.
_WITH_CODE = ("%printer", "%destructor")
_KEYWORD = lazy_pattern(r"%[\w-]*")
_SYMBOL = lazy_pattern(rf"{HIDING}|<(?:[^<>]|<[^<>]*>)*+>|_\(|\d\w*|(?P<name>{NAME})")
_LABEL = lazy_pattern(rf"\[(?P<name>{NAME})\]")
#: `$sum`, `@sum`, `$<type>sum` or `$[a-sum]`
_REFERENCE = lazy_pattern(rf"{HIDING}|[$@](?:<[^<>]*>)?(?:\[(?P<whole>{NAME})\]|(?P<plain>[A-Za-z_]\w*))")


def find_mentions(text: str, tokens: list[Token]) -> Iterator[Mention]:
    yield from _in_declarations(text, tokens)
    actions = []
    for token in (token for token in tokens if token.kind is Kind.ANNOTATION):
        if token.text.startswith("%prec"):
            yield from mentions_in(text, token.start + len("%prec"), token.end, _SYMBOL, Role.REFERENCE)
        elif _LABEL.fullmatch(token.text):
            yield from mentions_in(text, token.start, token.end, _LABEL, Role.LABEL)
        elif "{" in token.text:
            yield from constants_in(text, token)
            actions.append(token)
    yield from _in_actions(text, tokens, actions)


def _in_declarations(text: str, tokens: list[Token]) -> Iterator[Mention]:
    for index, token in enumerate(tokens):
        if token.kind is not Kind.DIRECTIVE or not (keyword := _KEYWORD.match(text, token.start)):
            continue
        if keyword[0] in _ROLES:
            yield from mentions_in(text, keyword.end(), token.end, _SYMBOL, _ROLES[keyword[0]])
        elif keyword[0] in _WITH_CODE:
            later = (tokens[other] for other in range(index + 1, len(tokens)))
            end = next((other.start for other in later if other.text[:1] == "%"), len(text))
            if start := text.rfind("}", token.start, end) + 1:
                yield from mentions_in(text, start, end, _SYMBOL)


def _in_actions(text: str, tokens: list[Token], actions: list[Token]) -> Iterator[Mention]:
    """An action can name the head and the symbols of its own alternative, but for those that have a label."""
    if not actions:
        return
    bars = [token.start for token in tokens if token.kind is Kind.BAR]
    heads, visible = set(), set()
    for token, after in zip(tokens, [*tokens[1:], None], strict=True):
        if isinstance(token.node, Name) and not (after and _LABEL.fullmatch(after.text)):
            if token.kind is Kind.HEAD:
                heads.add(token.node.name)
            else:
                visible.add((bisect_right(bars, token.start), token.node.name))
    for action in actions:
        for match in _REFERENCE.finditer(text, action.start, action.end):
            group = match.lastgroup
            if group and (match[group] in heads or (bisect_right(bars, action.start), match[group]) in visible):
                respell = partial(_in_brackets_if_need_be, match) if group == "plain" else None
                yield Mention(*match.span(group), match[group], role=Role.REFERENCE, respell=respell)


def _in_brackets_if_need_be(reference: re.Match[str], name: str) -> list[Edit]:
    return [Edit(*reference.span("plain"), name if name.isidentifier() else f"[{name}]")]
