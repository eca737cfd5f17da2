"""What authors write among quoted terminals, and do not mean to the letter. Each function reads one such habit."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise

from grammar_ls.runtime.characters import merged
from grammar_ls.syntax.cutting.extent import IsDefined
from grammar_ls.syntax.features.notation import Notation
from grammar_ls.syntax.tokens import Kind, Token, atom_token
from grammar_ls.syntax.tree import CharSet, Empty, Literal, Name, Node, Opaque
from grammar_ls.work.lazy_pattern import lazy_pattern

#: The words that open a remark in parentheses.
_REMARKS = frozenset({"except", "excluding", "but", "without", "i.e", "e.g", "see", "note"})
_SMALLEST_SET = 4
_MARK = r"""(?:[-+*/%=<>!&^~]{1,3}|'[^\w\s']{1,3}'|"[^\w\s"]{1,3}")"""
_ONLY_MARKS = lazy_pattern(rf"{_MARK}(?:\s*\|\s*{_MARK})+")
_BARE_ESCAPED_QUOTE = lazy_pattern(r"""(?:^|[\s(\[^])\\["']""")
_NEEDLESS_ESCAPE = lazy_pattern(r"""(["'])\\(?!\1)[^\w\s\\]\1""")
_EMPHASIS = lazy_pattern(r"(?<=\s)\*([A-Za-z][\w -]{0,60}\w)\*(?!\S)")
#: The first and the last of some tokens, and the one node that they are.
_Merge = tuple[int, int, Node]


def read_shorthands(tokens: list[Token], text: str, notation: Notation, is_defined: IsDefined) -> list[Token]:
    if "\\" in text and notation.escapes:
        _keep_needless_escapes(tokens)
    if "except" in text:
        _read_except_as_minus(tokens, is_defined)
    merges = _bare_operators(tokens, text)
    if _is_a_bare_regex(tokens) or _is_a_regex_with_quotes(tokens, text, is_defined):
        merges.append(
            (0, len(tokens) - 1, Opaque(tokens[0].start, tokens[-1].end, text[tokens[0].start : tokens[-1].end]))
        )
    if " *" in text:
        merges += _emphasised(tokens, text, is_defined)
    if "..." in text or "…" in text:
        merges += _omissions(tokens, text)
    if "{" in text and "," in text:
        merges += _sets_in_braces(tokens, text)
    if "(" in text and not notation.bare_words:
        merges += _with_remarks(tokens, text, is_defined)
    if notation.commas and not notation.spaced_names:
        merges += _names_with_a_space(tokens, text, is_defined)
    result, position = [], 0
    for first, last, node in sorted(merges, key=lambda merge: merge[:2]):
        if first >= position:
            result += [*tokens[position:first], atom_token(node, text)]
            position = last + 1
    return result + tokens[position:] if merges else tokens


def _keep_needless_escapes(tokens: list[Token]) -> None:
    """Beside `'"'`, the string `'\\"'` is a backslash and a quote. So it is with `"\\{"` beside `"{"`."""
    written = {token.text for token in tokens}
    for token in tokens:
        if _NEEDLESS_ESCAPE.fullmatch(token.text) and token.text.replace("\\", "") in written:
            token.node = Literal(token.start, token.end, token.text[1:-1])


def _read_except_as_minus(tokens: list[Token], is_defined: IsDefined) -> None:
    """`char except '"'`, which is all of a choice."""
    for index, token in enumerate(tokens[1:-1], 1):
        subject, excluded = tokens[index - 1].node, tokens[index + 1].node
        if token.text == "except" and type(subject) is Name and type(excluded) in (Literal, CharSet):
            neighbours = [*tokens[max(index - 2, 0) : index - 1], *tokens[index + 2 : index + 3]]
            is_alone = all(one.kind in (Kind.OPEN, Kind.BAR, Kind.CLOSE) for one in neighbours)
            if is_alone and "char" in tokens[index - 1].text.lower() and not is_defined(token.text):
                token.kind, token.node = Kind.MINUS, None


def _bare_operators(tokens: list[Token], text: str) -> list[_Merge]:
    """`== | != | <`: a rule of nothing but marks has lost its quotes."""
    if len(tokens) < 3 or not _ONLY_MARKS.fullmatch(text, tokens[0].start, tokens[-1].end):
        return []
    runs = [list(run) for is_mark, run in groupby(enumerate(tokens), lambda pair: pair[1].text != "|") if is_mark]
    return [
        (first, last, Literal(one.start, other.end, text[one.start : other.end]))
        for (first, one), (last, other) in ((run[0], run[-1]) for run in runs)
        if type(one.node) is not Literal
    ]


def _is_a_bare_regex(tokens: list[Token]) -> bool:
    """`-?[0-9]+([eE][-+]?[0-9]+)?`: one word with a class, and a sign that no grammar could have there."""
    if len(tokens) < 3 or any(one.end < other.start for one, other in pairwise(tokens)):
        return False
    has_class = any(type(token.node) is CharSet and token.text[0] == "[" for token in tokens)
    is_paired = sum(token.kind is Kind.OPEN for token in tokens) == sum(token.kind is Kind.CLOSE for token in tokens)
    signs = [tokens[0], *(token for before, token in pairwise(tokens) if before.kind is Kind.OPEN)]
    return has_class and is_paired and any(token.text in ("-", "+") for token in signs)


def _is_a_regex_with_quotes(tokens: list[Token], text: str, is_defined: IsDefined) -> bool:
    """`\\"[^\\"]*\\"`: its quotes do not pair, since a backslash before one makes it a character."""
    if not any(token.kind is Kind.ERROR for token in tokens) or any(is_defined(token.text) for token in tokens):
        return False
    body = text[tokens[0].start : tokens[-1].end]
    return "\n" not in body and _BARE_ESCAPED_QUOTE.search(body) is not None


def _emphasised(tokens: list[Token], text: str, is_defined: IsDefined) -> Iterator[_Merge]:
    """`*newline*` describes a terminal, as in Markdown."""
    ends = {token.end: index for index, token in enumerate(tokens) if token.text == "*"}
    for index in ends.values():
        found = _EMPHASIS.match(text, tokens[index].start)
        if found and found.end() in ends and not is_defined(found[1]):
            node = Empty(*found.span()) if found[1] in ("empty", "epsilon") else Opaque(*found.span(), found[0])
            yield index, ends[found.end()], node


def _omissions(tokens: list[Token], text: str) -> Iterator[_Merge]:
    """`[...]`, as an alternative, stands for more of them, and is no option."""
    for index, (bar, opener, closer) in enumerate(zip(tokens, tokens[1:], tokens[3:], strict=False)):
        if bar.kind is Kind.BAR and opener.text == "[" and text[opener.end : closer.end] in ("...]", "…]"):
            yield index + 1, index + 3, Opaque(opener.start, closer.end, text[opener.start : closer.end])


def _sets_in_braces(tokens: list[Token], text: str) -> Iterator[_Merge]:
    """`{"0", "1", "2", "3"}` is one of these, as in mathematics."""
    first = -1
    for index, token in enumerate(tokens):
        if token.kind is Kind.OPEN:
            first = index if token.text == "{" else -1
        elif token.kind is Kind.CLOSE and first >= 0:
            members, commas = tokens[first + 1 : index : 2], tokens[first + 2 : index : 2]
            marks = [one.node.text for one in members if type(one.node) is Literal and len(one.node.text) == 1]
            is_listed = len(marks) == len(members) == len(commas) + 1 and all(one.kind is Kind.COMMA for one in commas)
            if is_listed and len(marks) >= _SMALLEST_SET and _starts_a_run(marks):
                start, ranges = tokens[first].start, merged((ord(mark), ord(mark)) for mark in marks)
                yield first, index, CharSet(start, token.end, text[start : token.end], ranges)
            first = -1


def _starts_a_run(marks: list[str]) -> bool:
    return [ord(mark) - ord(marks[0]) for mark in marks[:_SMALLEST_SET]] == list(range(_SMALLEST_SET))


def _with_remarks(tokens: list[Token], text: str, is_defined: IsDefined) -> Iterator[_Merge]:
    """`char (except '"' and '#')` describes one terminal."""
    for index, (subject, opener, word) in enumerate(zip(tokens, tokens[1:], tokens[2:], strict=False)):
        if subject.kind is Kind.ATOM and opener.text == "(" and word.text in _REMARKS and not is_defined(word.text):
            rest = range(index + 3, min(index + 40, len(tokens)))
            last = next((at for at in rest if tokens[at].kind in (Kind.OPEN, Kind.CLOSE)), None)
            if last is not None and tokens[last].text == ")":
                yield (
                    index,
                    last,
                    Opaque(subject.start, tokens[last].end, " ".join(text[subject.start : tokens[last].end].split())),
                )


def _names_with_a_space(tokens: list[Token], text: str, is_defined: IsDefined) -> Iterator[_Merge]:
    """ISO ignores the space in `formal params`, so that is `formalparams`."""
    for index, (one, other) in enumerate(pairwise(tokens)):
        if type(one.node) is Name and type(other.node) is Name and re.fullmatch(" +", text[one.end : other.start]):
            name = one.text + other.text
            if not is_defined(one.text) and not is_defined(other.text) and is_defined(name):
                yield index, index + 1, Name(one.start, other.end, name)
