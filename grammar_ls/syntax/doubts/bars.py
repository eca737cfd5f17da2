"""Bars that may be terminals, be missing, or part more than was meant."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from grammar_ls.syntax.resolution import CLOSERS
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.syntax.tree import Literal, Name
from grammar_ls.text.lines import line_start
from grammar_ls.text.wording import quoted
from grammar_ls.work.lazy_pattern import lazy_pattern

_BAR_IN_A_MARK = lazy_pattern(r"(?<=\s[-(\[{<])\|(?=\s)|(?<=\s)\|[-)\]}>](?!\S)")
_FEW_MARKS = 4
_SHORT_RULE, _SHORTEST_LOOP = 11, 5
_BODY = lazy_pattern(r"(?i)^(?:block|body|statement|stmt)$")
_QUOTED_BARS = frozenset({'"|"', "'|'"})
_LETTERS = {Kind.BAR: "|", Kind.OPEN: "(", Kind.CLOSE: ")"}
_RUN_OF_MARKS = lazy_pattern(r"m(?:\|m)++")
#: Binary operators that authors list together.
_OPERATOR_FAMILIES = {
    operator: number
    for number, family in enumerate(["+ - * / %", "== != <> < <= > >=", "&& || and or"], 1)
    for operator in family.split()
}


def bar_may_be_text(name: str, tokens: list[Token], text: str) -> str:
    """`a | | b`, `e | e` among other operators, or `| e | t` where each other line holds one alternative."""
    bars = [index for index, token in enumerate(tokens) if token.kind is Kind.BAR]

    def is_itself(index: int) -> bool:
        node = tokens[index].node if 0 <= index < len(tokens) else None
        return isinstance(node, Name) and node.name == name

    for before, bar in pairwise(bars):
        if "\n" in text[tokens[before].end : tokens[bar].start]:
            continue
        starts_line = not text[line_start(text, tokens[before].start) : tokens[before].start].strip()
        # In `t | e | t`, the second `t` would only repeat the first.
        repeats = before > 0 and [token.text for token in tokens[bar + 1 : bar + 2]] == [tokens[before - 1].text]
        is_operand = bar == before + 2 and is_itself(bar - 1) and (starts_line or repeats or is_itself(bar + 1))
        if is_operand or bar == before + 1:
            return "a `|` in it may be a terminal"
    return ""


def last_bar_may_be_text(tokens: list[Token]) -> str:
    """`+ | - | < | > |`"""
    last = tokens[-2 * _FEW_MARKS :]
    are_marks = all(type(token.node) is Literal and not token.text.isalnum() for token in last[::2])
    is_list = len(last) == 2 * _FEW_MARKS and are_marks and all(token.kind is Kind.BAR for token in last[1::2])
    return "its last `|` may be a terminal" if is_list else ""


def bar_touches_a_mark(tokens: list[Token], text: str) -> str:
    """`(| a |)` or `-| a`, in a rule whose other bars open lines."""
    if not _BAR_IN_A_MARK.search(text):
        return ""
    bars = [token for token in tokens if token.kind is Kind.BAR]
    inner = [bar for bar in bars if text[line_start(text, bar.start) : bar.start].strip()]
    are_parts = 0 < len(inner) < len(bars) and all(_BAR_IN_A_MARK.match(text, bar.start) for bar in inner)
    return "a `|` in it may be part of a terminal" if are_parts else ""


def bar_stands_between_quotes(tokens: list[Token]) -> str:
    """`& | ' | '`"""
    rows = zip(tokens, tokens[1:], tokens[2:], strict=False)
    is_quoted = any(bar.kind is Kind.BAR and one.text == two.text in ("'", '"') for one, bar, two in rows)
    return "a `|` in it may be a terminal" if is_quoted else ""


def bar_may_be_missing(tokens: list[Token], text: str) -> str:
    """No bar stands between two lines that each list alternatives, or that are laid out as those with a bar are."""
    if not tokens or "\n" not in text[tokens[0].end : tokens[-1].start]:
        return ""
    lines = _lines_of(tokens, text)
    joins = [(one, two) for one, two in pairwise(lines) if one.shape[-1] == two.shape[0] == "x"]
    columns = [two.column for one, two in pairwise(lines) if one.shape[-1] == "|"]
    is_missing = any(
        ("x|" in one.shape and "|x" in two.shape)
        or (one.column == two.column and columns.count(two.column) > len(joins))
        for one, two in joins
    )
    return "a `|` may be missing between two of its lines" if is_missing else ""


@dataclass
class _Line:
    column: int
    first: str
    #: Its bars and commas, and an `x` for each other token.
    shape: str = ""


def _lines_of(tokens: list[Token], text: str) -> list[_Line]:
    """A break inside brackets starts none."""
    lines, depth = list[_Line](), 0
    for before, token in zip([None, *tokens], tokens, strict=False):
        if not before or (not depth and "\n" in text[before.end : token.start]):
            lines.append(_Line(token.start - line_start(text, token.start), token.text))
        lines[-1].shape += "|" if token.kind is Kind.BAR and not depth else "," if token.kind is Kind.COMMA else "x"
        depth += (token.kind is Kind.OPEN) - (token.kind is Kind.CLOSE)
    return lines


def bar_parts_bare_brackets(tokens: list[Token]) -> str:
    """`{ <a> | <b> }` or `{ | <a> }`, read with the braces as terminals. In `( | ) | <a>`, they are only listed."""
    open_marks: list[tuple[str, int]] = []
    last_bar = -1
    for index, token in enumerate(tokens):
        if token.kind is Kind.BAR:
            last_bar = index
        elif token.kind is Kind.ATOM and token.text in ("(", "[", "{"):
            open_marks.append((token.text, index))
        elif token.kind is Kind.ATOM and open_marks and token.text == CLOSERS[open_marks[-1][0]]:
            opener, start = open_marks.pop()
            if start < last_bar < index - 1 and tokens[start + 1].kind is not Kind.BAR:
                return f"the `{opener}` in it may hold a choice"
            if start + 1 == last_bar < index - 1:
                return "a `|` in it may be a terminal"
    return ""


def bar_parts_quoted_brackets(tokens: list[Token]) -> str:
    """`"[" a | b "]"`: the bar was meant to part only what is inside. In `"[" | "]"`, they are only listed."""
    # For each open group: its quoted brackets that are open, and whether a bar came since.
    levels: list[list[tuple[str, bool]]] = [[]]
    for before, token, after in zip([None, *tokens], tokens, [*tokens[1:], None], strict=False):
        mark, pending = token.node.text if type(token.node) is Literal else "", levels[-1]
        if token.kind is Kind.OPEN:
            levels.append([])
        elif token.kind is Kind.CLOSE and len(levels) > 1:
            levels.pop()
        elif token.kind is Kind.BAR:
            pending[:] = [(opener, True) for opener, _ in pending[-_FEW_MARKS:]]
        elif mark in ("(", "[", "{") and after and after.kind is not Kind.BAR:
            pending.append((mark, False))
        elif mark in (")", "]", "}") and pending:
            opener, is_parted = pending.pop()
            if is_parted and mark == CLOSERS[opener] and before and before.kind is not Kind.BAR:
                return f"the choice between its {quoted(opener)} and {quoted(mark)} may lack its brackets"
    return ""


def bar_parts_quoted_bars(tokens: list[Token]) -> str:
    """`"|" a | b "|"`, as a whole rule."""
    is_enclosed = 0 < len(tokens) <= _SHORT_RULE and {tokens[0].text, tokens[-1].text} <= _QUOTED_BARS
    is_parted = is_enclosed and re.fullmatch(r"n(?:\|n)+", "".join(map(_letter_for, tokens[1:-1])))
    return "the choice between its two quoted bars may lack its brackets" if is_parted else ""


def option_may_group(tokens: list[Token]) -> str:
    """`term { ["+" | "-"] term }`: nobody means the operator to be optional."""
    parts = [token for token in tokens if token.kind is not Kind.COMMA]
    for index, opener in enumerate(parts[2:-5], 2):
        if opener.text == "[" and opener.bounds and parts[index - 1].kind is Kind.OPEN:
            one, bar, other = (token.text.strip("\"'") for token in parts[index + 1 : index + 4])
            are_operators = bar == "|" and _OPERATOR_FAMILIES.get(one, 0) == _OPERATOR_FAMILIES.get(other)
            if are_operators and parts[index - 1].text != "[" and type(parts[index - 2].node) is Name:
                return "the `[` round its operators may only group them"
    return ""


def operators_lack_brackets(tokens: list[Token]) -> str:
    """`term "+" | "-" term`, or `("<" | ">" sum)*`: the bars were meant to hold only the operators."""
    if not any(token.kind is Kind.BAR for token in tokens):
        return ""
    parts = [token for token in tokens if token.kind is not Kind.COMMA]
    shape = "".join(map(_letter_for, parts))
    for run in _RUN_OF_MARKS.finditer(shape):
        marks = parts[run.start() : run.end() : 2]
        families = {_OPERATOR_FAMILIES.get(mark.text[1:-1]) for mark in marks}
        are_alike = len(families) == 1 and None not in families
        before, after = shape[max(run.start() - 2, 0) : run.start()], shape[run.end() : run.end() + 2]
        is_between_names = (before[-1:], after[:1]) == ("n", "n") or (before, after) == ("n(", "n)")
        is_between_names |= (before, after) == ("(n", ")n") and parts[run.start() - 2].text == "["
        is_inside = before.endswith(("n", ")")) and after.startswith(("n", "("))
        if (are_alike and is_between_names) or (len(marks) > _FEW_MARKS and is_inside):
            return f"the choice from {quoted(marks[0].text)} to {quoted(marks[-1].text)} may lack its brackets"
    return ""


def bodies_lack_brackets(name: str, tokens: list[Token], text: str) -> str:
    """`while_loop = "while" test block | statement`: a rule named after its keyword has it in each alternative."""
    if len(tokens) < _SHORTEST_LOOP or type(tokens[0].node) is not Literal or not tokens[0].node.text.isalpha():
        return ""
    if tokens[0].node.text.lower() not in name.lower() or any(one.text == tokens[0].text for one in tokens[1:]):
        return ""
    bar = next(_outer_bars(tokens[:-1]), None)
    if bar is None:
        return ""
    before, after = tokens[bar - 1], tokens[bar + 1]
    are_bodies = all(type(one.node) is Name and _BODY.search(one.node.name) for one in (before, after))
    is_one_line = "\n" not in text[before.end : after.start]
    choice = f"{quoted(before.text)} and {quoted(after.text)}"
    return f"the choice between {choice} may lack its brackets" if are_bodies and is_one_line else ""


def empty_string_has_a_neighbour(tokens: list[Token]) -> str:
    """`"if" body else | "" "end"`: the empty string was meant as one of a choice that stands before `"end"`."""
    parts = [token for token in tokens if token.kind is not Kind.COMMA]
    for bar in _outer_bars(parts[:-2]):
        empty, after = parts[bar + 1], parts[bar + 2]
        if empty.text in ('""', "''") and after.kind is Kind.ATOM and empty.end < after.start:
            return f"the choice that ends in {quoted(empty.text)} may lack its brackets"
    return ""


def _outer_bars(tokens: list[Token]) -> Iterator[int]:
    """The places of those outside all brackets."""
    depth = 0
    for index, token in enumerate(tokens):
        depth += (token.kind is Kind.OPEN) - (token.kind is Kind.CLOSE)
        if token.kind is Kind.BAR and not depth:
            yield index


def _letter_for(token: Token) -> str:
    """`n` for a name and `m` for a quoted mark, so that a pattern can tell the shape of a rule."""
    if type(token.node) is Literal:
        text = token.node.text
        is_mark = text in _OPERATOR_FAMILIES or not (text.isalnum() or text[0] in "()[]{}")
        return "m" if is_mark else "x"
    return "n" if type(token.node) is Name else _LETTERS.get(token.kind, "x")
