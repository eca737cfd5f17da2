"""Unquoted brackets that may be terminals, or hold something other than grammar."""

import re
from itertools import pairwise

from grammar_ls.syntax.extent import IsDefined
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.syntax.tree import Literal, Name
from grammar_ls.text.wording import quoted
from grammar_ls.work.lazy_pattern import lazy_pattern

#: `[ <expr> ]` after an operand may be an index, and `{ <statements> }` a block.
_INDEX = lazy_pattern(r"exp|index|size|^num|^int", re.IGNORECASE)
_BLOCK = lazy_pattern(r"(?:list|seq|sequence|body|block|[^s]s)$", re.IGNORECASE)
_WEIGHT = lazy_pattern(r"(?<=\s)\[[01]?\.\d+\](?=\s*(?:\||\Z))")
_BRACED_LOOP = lazy_pattern(r"\{\{n\}[*+]\}(?![*+?])")
_ACTION = lazy_pattern(r"\[[^\[\]\n$]{0,40}(\$[1-9])[^\[\]\n]{0,80}\]")


def bracket_may_be_text(tokens: list[Token]) -> str:
    for index, opener in enumerate(tokens[:-2]):
        inner = tokens[index + 1].node
        if opener.kind is Kind.OPEN and isinstance(inner, Name) and tokens[index + 2].kind is Kind.CLOSE:
            follows_name = index > 0 and isinstance(tokens[index - 1].node, Name) and tokens[index - 1].text[0] == "<"
            is_index = opener.text == "[" and follows_name and _INDEX.search(inner.name)
            if is_index or (opener.text == "{" and opener.bounds and _BLOCK.search(inner.name)):
                return f"the `{opener.text}` in it may be a terminal"
    return ""


def option_holds_only_an_option(tokens: list[Token]) -> str:
    """`[ (item ("," item)*)? ]`, as a whole alternative, is a list in brackets."""
    opened: list[int] = []
    partners: dict[int, int] = {}
    for index, token in enumerate(tokens):
        if token.kind is Kind.OPEN:
            opened.append(index)
        elif token.kind is Kind.CLOSE and opened:
            start = partners[index] = opened.pop()
            neighbours = (*tokens[max(start - 1, 0) : start], *tokens[index + 1 : index + 2])
            is_whole = all(one.kind is Kind.BAR for one in neighbours)
            holds_an_option = tokens[index - 1].text == "?" and partners.get(index - 2) == start + 1
            if tokens[start].text == "[" and tokens[start].bounds and holds_an_option and is_whole:
                return "the `[` in it may be a terminal"
    return ""


def option_is_doubled(tokens: list[Token]) -> str:
    """`name [ [indexes] ]`: the outer pair would add nothing as an option."""
    for index, opener in enumerate(tokens[:-4]):
        if opener.text == "[" and opener.bounds:
            marks = [token.text for token in tokens[index + 1 : index + 5]]
            if (marks[0], *marks[2:]) == ("[", "]", "]"):
                return "the `[` in it may be a terminal"
    return ""


def braces_hold_a_body(tokens: list[Token]) -> str:
    """`port { port_body }`: a body is not repeated, unless quoted marks or keywords enclose the row."""
    for index, opener in enumerate(tokens[1:-2], 1):
        inner, closer = tokens[index + 1].node, tokens[index + 2]
        if opener.text == "{" and opener.bounds and isinstance(inner, Name) and closer.kind is Kind.CLOSE:
            is_enclosed = any(type(token.node) is Literal for token in tokens[index + 3 : index + 5])
            if inner.name.lower().endswith("body") and not is_enclosed:
                return "the `{` in it may be a terminal"
    return ""


def braces_hold_only_a_loop(tokens: list[Token]) -> str:
    """`{ statement* }` or `{ {field}+ }`: who repeats with a mark does not repeat or group that again with braces."""
    for index, (opener, item, star, closer) in enumerate(zip(tokens, tokens[1:], tokens[2:], tokens[3:], strict=False)):
        is_a_loop = item.kind is Kind.ATOM and star.kind is Kind.POSTFIX and star.text == "*"
        if opener.text == "{" and opener.bounds and is_a_loop and closer.kind is Kind.CLOSE:
            return "the `{` in it may be a terminal"
        if opener.text == item.text == "{" and _BRACED_LOOP.match(_marks_of(tokens[index : index + 7])):
            return "the `{` in it may be a terminal"
    return ""


def braces_may_group(name: str, tokens: list[Token]) -> str:
    """`test ::= {a "<" a} | {test "and" a}`: nobody repeats what repeats already by starting with the rule."""
    rows = zip(tokens, tokens[1:], tokens[2:], tokens[3:], strict=False)
    is_odd = any(
        closer.text == "}" and bar.kind is Kind.BAR and opener.text == "{" and getattr(first.node, "name", "") == name
        for closer, bar, opener, first in rows
    )
    return "the braces round its alternatives may only group them" if is_odd else ""


def _marks_of(tokens: list[Token]) -> str:
    return "".join("n" if token.kind is Kind.ATOM else token.text for token in tokens)


def mark_is_glued(tokens: list[Token], is_defined: IsDefined) -> str:
    """`0(b|B)` or `max(a, b)`: what is no rule, with a bracket right after it."""
    for word, bracket in pairwise(tokens):
        is_glued = bracket.kind is Kind.OPEN and word.end == bracket.start and type(word.node) is Name
        if is_glued and word.text.replace("_", "").isalnum() and not word.text.isupper() and not is_defined(word.text):
            return f"{quoted(word.text + bracket.text)} may be plain text"
    return ""


def angle_is_glued(tokens: list[Token], notation: Notation) -> str:
    """`<table <attributes> >` opens a tag, unless it is a name that has lost its `>`."""
    for angle, word in pairwise(tokens if notation.angle_names else ()):
        if angle.text == "<" and angle.end == word.start and word.text[0].isalpha():
            return f"{quoted(angle.text + word.text)} may be one terminal, or lack its `>`"
    return ""


def number_may_be_a_weight(tokens: list[Token], text: str) -> str:
    """`<move> ::= left [0.3] | right [0.7]`: each weight belongs to its whole alternative."""
    found = _WEIGHT.search(text, tokens[0].start, tokens[-1].end) if tokens and "[" in text else None
    return f"{quoted(found[0])} may be the weight of its alternative" if found else ""


def brackets_may_hold_an_action(tokens: list[Token], text: str) -> str:
    """`T + E [$1 $2 +]`: the numbers count the symbols of their own alternative."""
    found = _ACTION.search(text, tokens[0].start, tokens[-1].end) if tokens and "$" in text else None
    return f"its {quoted(found[1])} may belong to an action" if found else ""
