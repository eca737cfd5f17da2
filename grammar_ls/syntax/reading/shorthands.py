"""What authors write among quoted terminals, and do not mean to the letter. Each function reads one such habit."""

import re
from collections.abc import Iterator
from itertools import pairwise

from grammar_ls.runtime.characters import merged
from grammar_ls.syntax.reading.body import Body, Merge
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.syntax.tree import CharSet, Empty, Literal, Name, Opaque
from grammar_ls.work.lazy_pattern import lazy_pattern

#: The words that open a remark in parentheses.
_REMARKS = frozenset({"except", "excluding", "but", "without", "i.e", "e.g", "see", "note"})
_SMALLEST_SET, _LONGEST_REMARK = 4, 39
_MARK = r"""(?:[-+*/%=<>!&^~]{1,3}|'[^\w\s']{1,3}'|"[^\w\s"]{1,3}")"""
_ONLY_MARKS = lazy_pattern(rf"{_MARK}(?:\s*\|\s*{_MARK})+")
_BARE_ESCAPED_QUOTE = lazy_pattern(r"""(?:^|[\s(\[^])\\["']""")
_NEEDLESS_ESCAPE = lazy_pattern(r"""(["'])\\(?!\1)[^\w\s\\]\1""")
_EMPHASIS = lazy_pattern(r"(?<=\s)\*([A-Za-z][\w -]{0,60}\w)\*(?!\S)")


def read_shorthands(body: Body) -> None:
    tokens, text, notation = body.tokens, body.text, body.notation
    if "\\" in text and notation.escapes:
        _keep_needless_escapes(tokens)
    if "except" in text:
        _read_except_as_minus(body)
    merges = list(_bare_operators(body))
    if _is_a_bare_regex(tokens) or _is_a_regex_with_quotes(body):
        merges.append((0, len(tokens) - 1, Opaque(tokens[0].start, tokens[-1].end, body.source(0, -1))))
    merges += _emphasised(body) if " *" in text else ()
    merges += _omissions(body) if "..." in text or "…" in text else ()
    merges += _sets_in_braces(body) if "{" in text and "," in text else ()
    merges += _with_remarks(body) if "(" in text and not notation.bare_words else ()
    merges += _names_with_a_space(body) if notation.commas and not notation.spaced_names else ()
    body.merge(merges)


def _keep_needless_escapes(tokens: list[Token]) -> None:
    """Beside `'"'`, the string `'\\"'` is a backslash and a quote. So it is with `"\\{"` beside `"{"`."""
    written = {token.text for token in tokens}
    for token in tokens:
        if _NEEDLESS_ESCAPE.fullmatch(token.text) and token.text.replace("\\", "") in written:
            token.node = Literal(token.start, token.end, token.text[1:-1])


def _read_except_as_minus(body: Body) -> None:
    """`char except '"'`, which is all of a choice."""
    for index, (subject, word, excluded) in body.threes():
        if word.text == "except" and type(subject.node) is Name and type(excluded.node) in (Literal, CharSet):
            is_alone = {body.kind(index - 1), body.kind(index + 3)} <= {Kind.OPEN, Kind.BAR, Kind.CLOSE}
            if is_alone and "char" in subject.text.lower() and not body.is_defined(word.text):
                word.kind, word.node = Kind.MINUS, None


def _bare_operators(body: Body) -> Iterator[Merge]:
    """`== | != | <`: a rule of nothing but marks has lost its quotes."""
    tokens = body.tokens
    if len(tokens) >= 3 and _ONLY_MARKS.fullmatch(body.text, tokens[0].start, tokens[-1].end):
        for before, after in pairwise([-1, *(at for at, one in enumerate(tokens) if one.text == "|"), len(tokens)]):
            first, last = before + 1, after - 1
            if type(tokens[first].node) is not Literal:
                yield first, last, Literal(tokens[first].start, tokens[last].end, body.source(first, last))


def _is_a_bare_regex(tokens: list[Token]) -> bool:
    """`-?[0-9]+([eE][-+]?[0-9]+)?`: one word with a class, and a sign that no grammar could have there."""
    if len(tokens) < 3 or any(one.end < other.start for one, other in pairwise(tokens)):
        return False
    has_class = any(type(token.node) is CharSet and token.text[0] == "[" for token in tokens)
    is_paired = sum(token.kind is Kind.OPEN for token in tokens) == sum(token.kind is Kind.CLOSE for token in tokens)
    signs = [tokens[0], *(token for before, token in pairwise(tokens) if before.kind is Kind.OPEN)]
    return has_class and is_paired and any(token.text in ("-", "+") for token in signs)


def _is_a_regex_with_quotes(body: Body) -> bool:
    """`\\"[^\\"]*\\"`: its quotes do not pair, since a backslash before one makes it a character."""
    if not any(one.kind is Kind.ERROR for one in body.tokens) or any(body.is_defined(one.text) for one in body.tokens):
        return False
    return "\n" not in body.source(0, -1) and _BARE_ESCAPED_QUOTE.search(body.source(0, -1)) is not None


def _emphasised(body: Body) -> Iterator[Merge]:
    """`*newline*` describes a terminal, as in Markdown."""
    ends = {token.end: index for index, token in enumerate(body.tokens) if token.text == "*"}
    for index in ends.values():
        found = _EMPHASIS.match(body.text, body.tokens[index].start)
        if found and found.end() in ends and not body.is_defined(found[1]):
            node = Empty(*found.span()) if found[1] in ("empty", "epsilon") else Opaque(*found.span(), found[0])
            yield index, ends[found.end()], node


def _omissions(body: Body) -> Iterator[Merge]:
    """`[...]`, as an alternative, stands for more of them, and is no option."""
    for index, _ in body.threes():
        if index and body.kind(index - 1) is Kind.BAR and body.source(index, index + 2) in ("[...]", "[…]"):
            yield body.as_prose(index, index + 2)


def _sets_in_braces(body: Body) -> Iterator[Merge]:
    """`{"0", "1", "2", "3"}` is one of these, as in mathematics."""
    for first, last in body.innermost("{"):
        members, commas = body.tokens[first + 1 : last : 2], body.tokens[first + 2 : last : 2]
        codes = [ord(one.node.text) for one in members if type(one.node) is Literal and len(one.node.text) == 1]
        is_listed = len(codes) == len(members) == len(commas) + 1 and all(one.kind is Kind.COMMA for one in commas)
        if is_listed and codes[:_SMALLEST_SET] == list(range(codes[0], codes[0] + _SMALLEST_SET)):
            yield body.as_class(first, last, merged((code, code) for code in codes))


def _with_remarks(body: Body) -> Iterator[Merge]:
    """`char (except '"' and '#')` describes one terminal."""
    for first, last in body.innermost("("):
        word, is_short = body.tokens[first + 1].text, body.tokens[last].text == ")" and last - first < _LONGEST_REMARK
        if body.kind(first - 1) is Kind.ATOM and word in _REMARKS and is_short and not body.is_defined(word):
            yield body.as_prose(first - 1, last)


def _names_with_a_space(body: Body) -> Iterator[Merge]:
    """ISO ignores the space in `formal params`, so that is `formalparams`."""
    for index, (one, two) in enumerate(pairwise(body.tokens)):
        is_spaced = type(one.node) is type(two.node) is Name and re.fullmatch(" +", body.text[one.end : two.start])
        if is_spaced and not any(map(body.is_defined, (one.text, two.text))) and body.is_defined(one.text + two.text):
            yield index, index + 1, Name(one.start, two.end, one.text + two.text)
