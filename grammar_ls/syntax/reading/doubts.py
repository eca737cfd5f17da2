"""Parts of a rule that could be read, and may not mean what they were taken for. Each function is one idea."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise

from grammar_ls.syntax.cutting.extent import IsDefined
from grammar_ls.syntax.features.notation import Notation
from grammar_ls.syntax.reading.body import Body
from grammar_ls.syntax.reading.pairs import SETTINGS, looks_like_text, pairs_in
from grammar_ls.syntax.tokens import CLOSERS, OPERAND_ENDS, Kind, Token
from grammar_ls.syntax.tree import Doubt, Literal, Name, Opaque
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import line_start
from grammar_ls.text.wording import quoted
from grammar_ls.work.lazy_pattern import lazy_pattern

_ACTION = lazy_pattern(r"\[[^\[\]\n$]{0,40}(\$[1-9])[^\[\]\n]{0,80}\]")
_EMPTY_LINE = lazy_pattern(r"\n[ \t\r]*\n")
_OPERATORS = [set(family.split()) for family in ("+ - * / %", "== != <> < <= > >=", "&& || and or")]
_WORDS_OF_PROSE, _MANY_MARKS = 3, 5


def doubt_about(body: Body) -> Doubt | None:
    tokens, text, notation, is_bare = body.tokens, body.text, body.notation, body.notation.bare_symbols
    is_by_hand = is_bare or (notation.dialect.spelling.borrows and notation.has_lexer)
    if len(tokens) < 1 + is_bare or notation.exact or not is_by_hand:
        return None
    kinds = {token.kind for token in tokens}
    has_bars, has_lines = Kind.BAR in kinds, "\n" in text[tokens[0].end : tokens[-1].start]
    return (
        (_bar_is_text(body.rule, tokens, text, is_bare) if has_bars else None)
        or (_mark_is_text(tokens, notation) if Kind.POSTFIX in kinds or Kind.COMMA in kinds else None)
        or (_bracket_is_text(tokens, notation) if Kind.OPEN in kinds else None)
        or (_dollar_refers(tokens, text, body.is_defined) if "$" in text else None)
        or _word_is_glued(tokens, notation, body.is_defined)
        or (_choice_lacks_brackets(tokens, is_bare) if has_bars else None)
        or (None if is_bare else _part_is_prose(tokens, text, notation, body.is_defined))
        or (_bar_is_missing(tokens, text) if has_bars and has_lines else None)
    )


def _mark_is_text(tokens: list[Token], notation: Notation) -> Doubt | None:
    """It is not used as such a mark is: `e ** e`, `<a> + <b>`, dots that repeat a comma, a comma among spaces."""
    commas = 0 if notation.commas or notation.plus_joins else sum(token.kind is Kind.COMMA for token in tokens)
    touches = any(two.kind is Kind.POSTFIX and one.end == two.start for one, two in pairwise(tokens))
    for before, mark, after in zip(tokens, tokens[1:], [*tokens[2:], None], strict=False):
        joins = after is not None and after.kind in (Kind.ATOM, Kind.OPEN)
        if mark.kind is Kind.COMMA:
            is_odd = joins and (commas == 1 or (commas > 0 and notation.angle_names))
        elif mark.kind is not Kind.POSTFIX:
            continue
        elif mark.text[0] in ".…":
            is_odd = before.text.strip("'\"") == ","
        elif before.end == mark.start:
            is_odd = before.text == mark.text and not notation.bare_symbols
        else:
            is_between_names = after is not None and before.text[-1] + after.text[0] == "><"
            is_odd = joins and mark.text in ("+", "*") and (touches or is_between_names)
        if is_odd:
            return Doubt(f"the {quoted(mark.text)} in it may be a terminal, or mean something else")
    return None


def _bar_is_text(name: str, tokens: list[Token], text: str, is_bare: bool) -> Doubt | None:
    """`a || b`. Among bare terminals also `a | | b`, `' | '`, `-|`, or `e | e` among other operators."""
    for left, mark, right in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if mark.kind is Kind.BAR and mark.text == "||":
            return Doubt("`||` may be a terminal, or no choice")
        if mark.kind is Kind.BAR and is_bare and not left.text[-1].isalnum() and type(left.node) is Literal:
            is_glued = left.end == mark.start and text[mark.end] == " "
            if is_glued or left.text == right.text in ("'", '"'):
                return Doubt("a `|` in it may be a terminal")
    names = [getattr(token.node, "name", None) for token in (*tokens, tokens[0])] if is_bare else []
    for before, bar in pairwise(index for index, token in enumerate(tokens) if is_bare and token.kind is Kind.BAR):
        starts_line = not text[line_start(text, tokens[before].start) : tokens[before].start].strip()
        # In `t | e | t`, the second `t` would only repeat the first.
        repeats = before > 0 and [token.text for token in tokens[bar + 1 : bar + 2]] == [tokens[before - 1].text]
        is_operand = bar == before + 2 and names[bar - 1] == name and (starts_line or repeats or names[bar + 1] == name)
        if (is_operand or bar == before + 1) and "\n" not in text[tokens[before].end : tokens[bar].start]:
            return Doubt("a `|` in it may be a terminal")
    return None


def _bracket_is_text(tokens: list[Token], notation: Notation) -> Doubt | None:
    for pair in pairs_in(tokens) if not notation.is_strict and notation.dialect.is_family else ():
        opener = pair.opener
        if opener.bounds and SETTINGS[opener.text] not in notation.settled and looks_like_text(pair):
            return Doubt(f"the `{opener.text}` in it may be a terminal", Span(opener.start, pair.closer.end))
    return None


def _dollar_refers(tokens: list[Token], text: str, is_defined: IsDefined) -> Doubt | None:
    """`T + E [$1 $2 +]` holds an action, and `$item` may stand for the rule `item`."""
    if action := _ACTION.search(text, tokens[0].start, tokens[-1].end):
        return Doubt(f"its {quoted(action[1])} may belong to an action", of_names=True)
    marked = (token.text for token in tokens if token.text.startswith("$") and token.kind is Kind.ATOM)
    word = next((word for word in marked if len(word) > 2 and is_defined(word[1:]) and not is_defined(word)), None)
    return Doubt(f"{quoted(word)} may stand for the rule {quoted(word[1:])}", of_names=True) if word else None


def _word_is_glued(tokens: list[Token], notation: Notation, is_defined: IsDefined) -> Doubt | None:
    """`0(b|B)`, `max(a, b)`, or the `<table` of a tag."""
    for one, two in (pair for pair in pairwise(tokens) if pair[0].end == pair[1].start):
        if notation.bare_symbols:
            is_text = notation.angle_names and one.text == "<" and two.text[0].isalpha()
        else:
            is_a_word = type(one.node) is Name and one.text.replace("_", "").isalnum() and not one.text.isupper()
            is_text = is_a_word and two.kind is Kind.OPEN and not is_defined(one.text)
        if is_text:
            return Doubt(f"{quoted(one.text + two.text)} may be plain text", of_names=True)
    return None


def _choice_lacks_brackets(tokens: list[Token], is_bare: bool) -> Doubt | None:
    """`"[" a | b "]"` or `term "+" | "-" term`: the bars were meant to part less."""
    parts = [token for token in tokens if token.kind is not Kind.COMMA]
    for first, last in (*_between_quoted_brackets(parts), *(() if is_bare else _operators_between_operands(parts))):
        return Doubt(f"the choice from {quoted(first.text)} to {quoted(last.text)} may lack its brackets")
    return None


def _between_quoted_brackets(tokens: list[Token]) -> Iterator[tuple[Token, Token]]:
    """In `"[" | "]"`, they are only listed."""
    # For each open group: its quoted brackets that are open, what follows each, and whether a bar came since.
    levels: list[list[tuple[Token, Token, bool]]] = [[]]
    for before, token, after in zip([None, *tokens], tokens, [*tokens[1:], None], strict=False):
        mark, pending = token.node.text if type(token.node) is Literal else "", levels[-1]
        if token.kind is Kind.OPEN:
            levels.append([])
        elif token.kind is Kind.CLOSE and len(levels) > 1:
            levels.pop()
        elif token.kind is Kind.BAR:
            pending[:] = [(opener, first, True) for opener, first, _ in pending[-_MANY_MARKS:]]
        elif mark in ("(", "[", "{") and after:
            pending.append((token, after, False))
        elif mark in (")", "]", "}") and pending:
            opener, first, is_parted = pending.pop()
            is_listed = not before or before.kind is Kind.BAR or (first.kind is Kind.BAR and opener.text[0] in "'\"")
            if is_parted and mark == CLOSERS.get(opener.text.strip("'\"")) and not is_listed:
                yield opener, token


def _operators_between_operands(tokens: list[Token]) -> Iterator[tuple[Token, Token]]:
    def letter(token: Token) -> str:
        if type(node := token.node) is not Literal:
            return "n" if type(node) is Name else {Kind.BAR: "|", Kind.OPEN: "(", Kind.CLOSE: ")"}.get(token.kind, "x")
        return "x" if node.text[0] in "()[]{}" or (node.text.isalnum() and node.text not in _OPERATORS[-1]) else "m"

    shape = "".join(map(letter, tokens))
    for run in re.finditer(r"m(?:\|m)++", shape):
        marks = tokens[run.start() : run.end() : 2]
        are_alike = any({mark.text[1:-1] for mark in marks} <= family for family in _OPERATORS)
        before, after = shape[max(run.start() - 2, 0) : run.start()], shape[run.end() : run.end() + 2]
        is_between_names = (before[-1:], after[:1]) == ("n", "n") or (before, after) == ("n(", "n)")
        is_inside = before.endswith(("n", ")")) and after.startswith(("n", "("))
        if (are_alike and is_between_names) or (len(marks) >= _MANY_MARKS and is_inside):
            yield marks[0], marks[-1]


def _part_is_prose(tokens: list[Token], text: str, notation: Notation, is_defined: IsDefined) -> Doubt | None:
    """Several unknown words in a row, an alternative that is a comment, or a line at the margin after an empty one."""
    run = 0
    for before, token in zip([None, *tokens], tokens, strict=False):
        if type(token.node) is Opaque and token.text.startswith(("/*", "(*")):
            return Doubt("one of its alternatives is only a comment", token.span)
        is_a_name = type(token.node) is Name
        is_a_word = is_a_name and token.text.isalpha() and token.text.islower() and not notation.bare_words
        if (run := run + 1 if is_a_word and not is_defined(token.text) else 0) == _WORDS_OF_PROSE:
            return Doubt("part of it may be prose", of_names=True)
        is_at_the_margin = is_a_name and text[token.start - 1] == "\n" and before and before.kind in OPERAND_ENDS
        if is_at_the_margin and before and _EMPTY_LINE.search(text, before.end, token.start):
            return Doubt(f"the line that starts with {quoted(token.text)} may be no part of it", of_names=True)
    return None


def _bar_is_missing(tokens: list[Token], text: str) -> Doubt | None:
    """None stands between two lines that each list alternatives, or that are laid out as those with a bar are."""
    marks, depth, column = [], 0, (0, 0)
    for before, token in zip([None, *tokens], tokens, strict=False):
        if not before or (not depth and "\n" in text[before.end : token.start]):
            column = (token.start, token.start - line_start(text, token.start))
        marks.append((column, {Kind.BAR: "x" if depth else "|", Kind.COMMA: ","}.get(token.kind, "x")))
        depth += (token.kind is Kind.OPEN) - (token.kind is Kind.CLOSE)
    lines = [(start[1], "".join(mark for _, mark in own)) for start, own in groupby(marks, lambda one: one[0])]
    joins = [(one, two) for one, two in pairwise(lines) if one[1][-1] == two[1][0] == "x"]
    columns = [two[0] for one, two in pairwise(lines) if one[1][-1] == "|"]
    is_missing = any(
        ("x|" in one[1] and "|x" in two[1]) or (one[0] == two[0] and columns.count(two[0]) > len(joins))
        for one, two in joins
    )
    return Doubt("a `|` may be missing between two of its lines") if is_missing else None
