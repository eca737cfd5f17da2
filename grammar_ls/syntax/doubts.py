"""Why a rule that could be read may not be what its author meant. Each function is one kind of thin evidence."""

import re
from itertools import groupby, pairwise

from grammar_ls.syntax.extent import IsDefined
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.resolution import CLOSERS
from grammar_ls.syntax.tokens import OPERAND_ENDS, Kind, Token
from grammar_ls.syntax.tree import Literal, Name, Opaque
from grammar_ls.text.wording import quoted
from grammar_ls.work.lazy_pattern import lazy_pattern

#: `[ <expr> ]` after an operand may be an index, and `{ <statements> }` a block.
_INDEX = lazy_pattern(r"exp|index|size|^num|^int", re.IGNORECASE)
_BLOCK = lazy_pattern(r"(?:list|seq|sequence|body|block|[^s]s)$", re.IGNORECASE)
_TWO_NAMES = lazy_pattern(r"[a-z]\w+\.[a-z]\w+")
_EMPTY_LINE = lazy_pattern(r"\n[ \t\r]*\n")
_BAR_IN_A_MARK = lazy_pattern(r"(?<=\s[-(\[{<])\|(?=\s)|(?<=\s)\|[-)\]}>](?!\S)")
_WEIGHT = lazy_pattern(r"(?<=\s)\[[01]?\.\d+\](?=\s*(?:\||\Z))")
_BRACED_LOOP = lazy_pattern(r"\{\{n\}[*+]\}(?![*+?])")
_ACTION = lazy_pattern(r"\[[^\[\]\n$]{0,40}(\$[1-9])[^\[\]\n]{0,80}\]")
_WORDS_OF_PROSE = 3
_FEW_MARKS = 4
_SHORT_RULE = 11
_LETTERS = {Kind.BAR: "|", Kind.OPEN: "(", Kind.CLOSE: ")"}
_RUN_OF_MARKS = lazy_pattern(r"m(?:\|m)++")
#: Binary operators that authors list together.
_OPERATOR_FAMILIES = {
    operator: number
    for number, family in enumerate(["+ - * / %", "== != <> < <= > >=", "&& || and or"], 1)
    for operator in family.split()
}


def doubt_about(name: str, tokens: list[Token], text: str, notation: Notation, is_defined: IsDefined) -> str:
    """Empty if there is none."""
    if notation.bare_symbols:
        return (
            _bar_may_be_text(name, tokens, text)
            or _brackets_may_hold_an_action(tokens, text)
            or _last_bar_may_be_text(tokens)
            or _bar_touches_a_mark(tokens, text)
            or _bracket_may_be_text(tokens)
            or _bar_parts_bare_brackets(tokens)
            or _dots_stand_for_items(tokens)
            or _dots_follow_a_comma(tokens)
            or _option_may_group(tokens)
            or _bar_may_be_missing(tokens, text)
            or _dollar_may_mark_a_rule(tokens, is_defined)
            or _angle_is_glued(tokens, notation)
            or _bar_stands_between_quotes(tokens)
            or _option_is_doubled(tokens)
            or _number_may_be_a_weight(tokens, text)
        )
    if notation.exact or not notation.dialect.spelling.borrows or not notation.has_lexer:
        return ""
    return (
        _mark_is_glued(tokens, is_defined)
        or _dot_may_be_text(tokens, is_defined)
        or _dollar_may_mark_a_rule(tokens, is_defined)
        or _option_may_group(tokens)
        or _operator_may_be_text(tokens)
        or _mark_stands_between_names(tokens, text, notation)
        or _plus_may_join(tokens, text)
        or _comma_may_be_text(tokens, notation)
        or _dots_stand_for_items(tokens)
        or _operators_lack_brackets(tokens)
        or _bar_parts_quoted_brackets(tokens)
        or _bar_parts_quoted_bars(tokens)
        or _option_holds_only_an_option(tokens)
        or _braces_hold_a_body(tokens)
        or _braces_hold_only_a_loop(tokens)
        or _holds_prose(tokens, notation, is_defined)
        or _space_may_be_empty(name, tokens)
        or _line_stands_apart(tokens, text)
        or _number_may_be_a_weight(tokens, text)
        or _empty_strings_touch(tokens)
        or _brackets_may_hold_an_action(tokens, text)
        or _bar_may_be_missing(tokens, text)
    )


def _bar_may_be_text(name: str, tokens: list[Token], text: str) -> str:
    """`a | | b`, `e | e` among other operators, or `| e | t` where each other line holds one alternative."""
    bars = [index for index, token in enumerate(tokens) if token.kind is Kind.BAR]

    def is_itself(index: int) -> bool:
        node = tokens[index].node if 0 <= index < len(tokens) else None
        return isinstance(node, Name) and node.name == name

    for before, bar in pairwise(bars):
        if "\n" in text[tokens[before].end : tokens[bar].start]:
            continue
        starts_line = not text[text.rfind("\n", 0, tokens[before].start) + 1 : tokens[before].start].strip()
        # In `t | e | t`, the second `t` would only repeat the first.
        repeats = before > 0 and [token.text for token in tokens[bar + 1 : bar + 2]] == [tokens[before - 1].text]
        is_operand = bar == before + 2 and is_itself(bar - 1) and (starts_line or repeats or is_itself(bar + 1))
        if is_operand or bar == before + 1:
            return "a `|` in it may be a terminal"
    return ""


def _last_bar_may_be_text(tokens: list[Token]) -> str:
    """`+ | - | < | > |`"""
    last = tokens[-2 * _FEW_MARKS :]
    are_marks = all(type(token.node) is Literal and not token.text.isalnum() for token in last[::2])
    is_list = len(last) == 2 * _FEW_MARKS and are_marks and all(token.kind is Kind.BAR for token in last[1::2])
    return "its last `|` may be a terminal" if is_list else ""


def _bar_touches_a_mark(tokens: list[Token], text: str) -> str:
    """`(| a |)` or `-| a`, in a rule whose other bars open lines."""
    if not _BAR_IN_A_MARK.search(text):
        return ""
    bars = [token for token in tokens if token.kind is Kind.BAR]
    inner = [bar for bar in bars if text[max(text.rfind("\n", 0, bar.start), 0) : bar.start].strip()]
    are_parts = 0 < len(inner) < len(bars) and all(_BAR_IN_A_MARK.match(text, bar.start) for bar in inner)
    return "a `|` in it may be part of a terminal" if are_parts else ""


def _bar_stands_between_quotes(tokens: list[Token]) -> str:
    """`& | ' | '`"""
    rows = zip(tokens, tokens[1:], tokens[2:], strict=False)
    is_quoted = any(bar.kind is Kind.BAR and one.text == two.text in ("'", '"') for one, bar, two in rows)
    return "a `|` in it may be a terminal" if is_quoted else ""


def _number_may_be_a_weight(tokens: list[Token], text: str) -> str:
    """`<move> ::= left [0.3] | right [0.7]`: each weight belongs to its whole alternative."""
    found = _WEIGHT.search(text, tokens[0].start, tokens[-1].end) if tokens and "[" in text else None
    return f"{quoted(found[0])} may be the weight of its alternative" if found else ""


def _brackets_may_hold_an_action(tokens: list[Token], text: str) -> str:
    """`T + E [$1 $2 +]`: the numbers count the symbols of their own alternative."""
    found = _ACTION.search(text, tokens[0].start, tokens[-1].end) if tokens and "$" in text else None
    return f"its {quoted(found[1])} may belong to an action" if found else ""


def _empty_strings_touch(tokens: list[Token]) -> str:
    """Pascal and SQL write a quote inside quotes twice."""
    for one, two in pairwise(tokens):
        if one.end == two.start and one.text == two.text in ('""', "''"):
            return f"{quoted(one.text * 2)} may stand for one quote"
    return ""


def _bar_may_be_missing(tokens: list[Token], text: str) -> str:
    """Two lines each list several alternatives, and no bar stands between the lines."""
    if not tokens or "\n" not in text[tokens[0].end : tokens[-1].start]:
        return ""
    lines, depth = [""], 0
    for before, token in zip([None, *tokens], tokens, strict=False):
        if before and not depth and "\n" in text[before.end : token.start]:
            lines.append("")
        lines[-1] += "|" if token.kind is Kind.BAR and not depth else "," if token.kind is Kind.COMMA else "x"
        depth += (token.kind is Kind.OPEN) - (token.kind is Kind.CLOSE)
    is_missing = any(one[-1] == two[0] == "x" and "x|" in one and "|x" in two for one, two in pairwise(lines))
    return "a `|` may be missing between two of its lines" if is_missing else ""


def _line_stands_apart(tokens: list[Token], text: str) -> str:
    """After an empty line, a name with no indent is more often a heading or a note than more of the rule."""
    for before, token in pairwise(tokens):
        starts_a_line = text[token.start - 1] == "\n" and type(token.node) is Name and before.kind in OPERAND_ENDS
        if starts_a_line and _EMPTY_LINE.search(text, before.end, token.start):
            return f"the line that starts with {quoted(token.text)} may be no part of it"
    return ""


def _bracket_may_be_text(tokens: list[Token]) -> str:
    for index, opener in enumerate(tokens[:-2]):
        inner = tokens[index + 1].node
        if opener.kind is Kind.OPEN and isinstance(inner, Name) and tokens[index + 2].kind is Kind.CLOSE:
            follows_name = index > 0 and isinstance(tokens[index - 1].node, Name) and tokens[index - 1].text[0] == "<"
            is_index = opener.text == "[" and follows_name and _INDEX.search(inner.name)
            if is_index or (opener.text == "{" and opener.bounds and _BLOCK.search(inner.name)):
                return f"the `{opener.text}` in it may be a terminal"
    return ""


def _bar_parts_bare_brackets(tokens: list[Token]) -> str:
    """`{ <a> | <b> }`, read with the braces as terminals. In `( | ) | <a>`, they are only listed."""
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
    return ""


def _bar_parts_quoted_brackets(tokens: list[Token]) -> str:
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


def _bar_parts_quoted_bars(tokens: list[Token]) -> str:
    """`"|" a | b "|"`, as a whole rule."""
    shape = "".join("q" if token.text in ('"|"', "'|'") else _letter_for(token) for token in tokens[: _SHORT_RULE + 1])
    is_parted = len(tokens) <= _SHORT_RULE and re.fullmatch(r"qn(?:\|n)+q", shape)
    return "the choice between its two quoted bars may lack its brackets" if is_parted else ""


def _option_holds_only_an_option(tokens: list[Token]) -> str:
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


def _option_is_doubled(tokens: list[Token]) -> str:
    """`name [ [indexes] ]`: the outer pair would add nothing as an option."""
    for index, opener in enumerate(tokens[:-4]):
        if opener.text == "[" and opener.bounds:
            marks = [token.text for token in tokens[index + 1 : index + 5]]
            if (marks[0], *marks[2:]) == ("[", "]", "]"):
                return "the `[` in it may be a terminal"
    return ""


def _braces_hold_a_body(tokens: list[Token]) -> str:
    """`port { port_body }`: a body is not repeated, unless quoted marks or keywords enclose the row."""
    for index, opener in enumerate(tokens[1:-2], 1):
        inner, closer = tokens[index + 1].node, tokens[index + 2]
        if opener.text == "{" and opener.bounds and isinstance(inner, Name) and closer.kind is Kind.CLOSE:
            is_enclosed = any(type(token.node) is Literal for token in tokens[index + 3 : index + 5])
            if inner.name.lower().endswith("body") and not is_enclosed:
                return "the `{` in it may be a terminal"
    return ""


def _braces_hold_only_a_loop(tokens: list[Token]) -> str:
    """`{ statement* }` or `{ {field}+ }`: who repeats with a mark does not repeat or group that again with braces."""
    for index, (opener, item, star, closer) in enumerate(zip(tokens, tokens[1:], tokens[2:], tokens[3:], strict=False)):
        is_a_loop = item.kind is Kind.ATOM and star.kind is Kind.POSTFIX and star.text == "*"
        if opener.text == "{" and opener.bounds and is_a_loop and closer.kind is Kind.CLOSE:
            return "the `{` in it may be a terminal"
        if opener.text == item.text == "{" and _BRACED_LOOP.match(_marks_of(tokens[index : index + 7])):
            return "the `{` in it may be a terminal"
    return ""


def _marks_of(tokens: list[Token]) -> str:
    return "".join("n" if token.kind is Kind.ATOM else token.text for token in tokens)


def _mark_is_glued(tokens: list[Token], is_defined: IsDefined) -> str:
    """`0(b|B)` or `max(a, b)`: what is no rule, with a bracket right after it."""
    for word, bracket in pairwise(tokens):
        is_glued = bracket.kind is Kind.OPEN and word.end == bracket.start and type(word.node) is Name
        if is_glued and word.text.replace("_", "").isalnum() and not word.text.isupper() and not is_defined(word.text):
            return f"{quoted(word.text + bracket.text)} may be plain text"
    return ""


def _dot_may_be_text(tokens: list[Token], is_defined: IsDefined) -> str:
    """`table_name.column_name`"""
    names = (token.text for token in tokens if type(token.node) is Name and "." in token.text)
    dotted = next((name for name in names if _TWO_NAMES.fullmatch(name) and not is_defined(name)), None)
    return f"the `.` in {quoted(dotted)} may be a terminal" if dotted else ""


def _dollar_may_mark_a_rule(tokens: list[Token], is_defined: IsDefined) -> str:
    """`$item`, where the rule is called `item`."""
    marked = (token.text for token in tokens if token.text.startswith("$") and token.kind is Kind.ATOM)
    word = next((word for word in marked if len(word) > 2 and is_defined(word[1:]) and not is_defined(word)), None)
    return f"{quoted(word)} may stand for the rule {quoted(word[1:])}" if word else ""


def _angle_is_glued(tokens: list[Token], notation: Notation) -> str:
    """`<table <attributes> >` opens a tag, unless it is a name that has lost its `>`."""
    for angle, word in pairwise(tokens if notation.angle_names else ()):
        if angle.text == "<" and angle.end == word.start and word.text[0].isalpha():
            return f"{quoted(angle.text + word.text)} may be one terminal, or lack its `>`"
    return ""


def _option_may_group(tokens: list[Token]) -> str:
    """`term { ["+" | "-"] term }`: nobody means the operator to be optional."""
    parts = [token for token in tokens if token.kind is not Kind.COMMA]
    for index, opener in enumerate(parts[2:-5], 2):
        if opener.text == "[" and opener.bounds and parts[index - 1].kind is Kind.OPEN:
            one, bar, other = (token.text.strip("\"'") for token in parts[index + 1 : index + 4])
            are_operators = bar == "|" and _OPERATOR_FAMILIES.get(one, 0) == _OPERATOR_FAMILIES.get(other)
            if are_operators and parts[index - 1].text != "[" and type(parts[index - 2].node) is Name:
                return "the `[` round its operators may only group them"
    return ""


def _operator_may_be_text(tokens: list[Token]) -> str:
    """`e ** e` or `a || b`: no notation needs one operator twice."""
    if any(token.kind is Kind.BAR and token.text == "||" for token in tokens):
        return "`||` may be a terminal, or no choice"
    for first, second in pairwise(tokens):
        if first.kind is Kind.POSTFIX and first.text == second.text and first.end == second.start:
            return f"{quoted(first.text * 2)} may be a terminal"
    return ""


def _mark_stands_between_names(tokens: list[Token], text: str, notation: Notation) -> str:
    """`<a> + <b>`: files with angled names often leave out quotes."""
    for before, mark, after in zip(tokens, tokens[1:], tokens[2:], strict=False) if notation.angle_names else ():
        is_spaced = mark.text in ("+", "*") and mark.kind is Kind.POSTFIX and text[mark.start - 1] == " "
        if is_spaced and before.text.endswith(">") and after.text.startswith("<"):
            return f"the {quoted(mark.text)} in it may be a terminal"
    return ""


def _plus_may_join(tokens: list[Token], text: str) -> str:
    """`letter + (letter | digit)*`: the rule's other operators touch their operands."""
    marks = [index for index, token in enumerate(tokens[:-1]) if token.text == "+" and token.kind is Kind.POSTFIX]
    is_spaced = any(text[tokens[at].start - 1] == " " and tokens[at + 1].kind in (Kind.ATOM, Kind.OPEN) for at in marks)
    touches = (token.kind is Kind.POSTFIX and before.end == token.start for before, token in pairwise(tokens))
    return "the `+` in it may be no repetition" if is_spaced and any(touches) else ""


def _comma_may_be_text(tokens: list[Token], notation: Notation) -> str:
    """`item, items`, where spaces separate."""
    if notation.commas or notation.plus_joins:
        return ""
    parts = [token for token in tokens if token.kind is not Kind.POSTFIX]
    commas = [index for index, token in enumerate(parts[1:-1], 1) if token.kind is Kind.COMMA]
    between_names = [type(parts[index - 1].node) is type(parts[index + 1].node) is Name for index in commas]
    is_odd = any(between_names) if notation.angle_names else between_names == [True]
    return "the `,` in it may be a terminal" if is_odd else ""


def _dots_stand_for_items(tokens: list[Token]) -> str:
    """`x1 "," ... "," xn` is a list, and no run of commas."""
    for before, dots, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if _repeats_by_dots(dots) and before.text == after.text and before.kind is Kind.ATOM:
            return f"the {quoted(dots.text)} in it may stand for more items"
    return ""


def _dots_follow_a_comma(tokens: list[Token]) -> str:
    """`<parameters> , ...` is C's ellipsis or a list, and no run of commas."""
    for comma, dots in pairwise(tokens):
        if comma.text == "," and _repeats_by_dots(dots):
            return f"the {quoted(dots.text)} in it may be a terminal, or stand for more items"
    return ""


def _repeats_by_dots(token: Token) -> bool:
    return token.kind is Kind.POSTFIX and token.text[0] in ".…"


def _operators_lack_brackets(tokens: list[Token]) -> str:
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
        is_inside = before.endswith(("n", ")")) and after.startswith(("n", "("))
        if (are_alike and is_between_names) or (len(marks) > _FEW_MARKS and is_inside):
            return f"the choice from {quoted(marks[0].text)} to {quoted(marks[-1].text)} may lack its brackets"
    return ""


def _letter_for(token: Token) -> str:
    """`n` for a name and `m` for a quoted mark, so that a pattern can tell the shape of a rule."""
    if type(token.node) is Literal:
        text = token.node.text
        is_mark = text in _OPERATOR_FAMILIES or not (text.isalnum() or text[0] in "()[]{}")
        return "m" if is_mark else "x"
    return "n" if type(token.node) is Name else _LETTERS.get(token.kind, "x")


def _space_may_be_empty(name: str, tokens: list[Token]) -> str:
    """`<list> ::= <item> <list> | " "`: nobody means each list to end in a space."""
    spaces = [token for token in tokens if type(token.node) is Literal and token.node.text == " "]
    if len(spaces) != 1:
        return ""
    rows = [list(row) for is_bar, row in groupby(tokens, lambda token: token.kind is Kind.BAR) if not is_bar]
    uses = [sum(type(token.node) is Name and token.node.name == name for token in row) for row in rows]
    ends = [row for row, count in zip(rows, uses, strict=True) if not 0 < count < len(row)]
    return f"{quoted(spaces[0].text)} may stand for the empty string" if len(rows) > 1 and ends == [spaces] else ""


def _holds_prose(tokens: list[Token], notation: Notation, is_defined: IsDefined) -> str:
    run = 0
    for token in tokens:
        if type(token.node) is Opaque and token.text.startswith(("/*", "(*")):
            return "one of its alternatives is only a comment"
        is_word = type(token.node) is Name and token.text.isalpha() and token.text.islower()
        run = run + 1 if is_word and not notation.bare_words and not is_defined(token.text) else 0
        if run == _WORDS_OF_PROSE:
            return "part of it may be prose"
    return ""
