"""Other marks and strings that may mean something else."""

from itertools import groupby, pairwise

from grammar_ls.syntax.extent import IsDefined
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.tokens import OPERAND_ENDS, Kind, Token
from grammar_ls.syntax.tree import Literal, Name
from grammar_ls.text.wording import quoted
from grammar_ls.work.lazy_pattern import lazy_pattern

_PASTING = lazy_pattern(r"""(?m) ## (?:(?P<name>\w+)|"[^"\n]+"|'[^'\n]+')[ \t\r]*$""")
_NAME_FOR_EMPTY = lazy_pattern(r"(?i)_*(?:empty[-_ ](?P<kind>[a-z]+)|vazi[oa]|vac[ií][oa]|vide|vuot[oa])_*")
_TWO_NAMES = lazy_pattern(r"[a-z]\w+\.[a-z]\w+")


def dot_may_be_text(tokens: list[Token], is_defined: IsDefined) -> str:
    """`table_name.column_name`"""
    names = (token.text for token in tokens if type(token.node) is Name and "." in token.text)
    dotted = next((name for name in names if _TWO_NAMES.fullmatch(name) and not is_defined(name)), None)
    return f"the `.` in {quoted(dotted)} may be a terminal" if dotted else ""


def dollar_may_mark_a_rule(tokens: list[Token], is_defined: IsDefined) -> str:
    """`$item`, where the rule is called `item`."""
    marked = (token.text for token in tokens if token.text.startswith("$") and token.kind is Kind.ATOM)
    word = next((word for word in marked if len(word) > 2 and is_defined(word[1:]) and not is_defined(word)), None)
    return f"{quoted(word)} may stand for the rule {quoted(word[1:])}" if word else ""


def operator_may_be_text(tokens: list[Token]) -> str:
    """`e ** e` or `a || b`: no notation needs one operator twice."""
    if any(token.kind is Kind.BAR and token.text == "||" for token in tokens):
        return "`||` may be a terminal, or no choice"
    for first, second in pairwise(tokens):
        if first.kind is Kind.POSTFIX and first.text == second.text and first.end == second.start:
            return f"{quoted(first.text * 2)} may be a terminal"
    return ""


def mark_stands_between_names(tokens: list[Token], text: str, notation: Notation) -> str:
    """`<a> + <b>`: files with angled names often leave out quotes."""
    for before, mark, after in zip(tokens, tokens[1:], tokens[2:], strict=False) if notation.angle_names else ():
        is_spaced = mark.text in ("+", "*") and mark.kind is Kind.POSTFIX and text[mark.start - 1] == " "
        if is_spaced and before.text.endswith(">") and after.text.startswith("<"):
            return f"the {quoted(mark.text)} in it may be a terminal"
    return ""


def plus_may_join(tokens: list[Token], text: str) -> str:
    """`letter + (letter | digit)*`: the rule's other operators touch their operands."""
    marks = [index for index, token in enumerate(tokens[:-1]) if token.text == "+" and token.kind is Kind.POSTFIX]
    is_spaced = any(text[tokens[at].start - 1] == " " and tokens[at + 1].kind in (Kind.ATOM, Kind.OPEN) for at in marks)
    touches = (token.kind is Kind.POSTFIX and before.end == token.start for before, token in pairwise(tokens))
    return "the `+` in it may be no repetition" if is_spaced and any(touches) else ""


def comma_may_be_text(tokens: list[Token], notation: Notation) -> str:
    """`item, items`, where spaces separate."""
    if notation.commas or notation.plus_joins:
        return ""
    parts = [token for token in tokens if token.kind is not Kind.POSTFIX]
    commas = [index for index, token in enumerate(parts[1:-1], 1) if token.kind is Kind.COMMA]
    between_names = [type(parts[index - 1].node) is type(parts[index + 1].node) is Name for index in commas]
    is_odd = any(between_names) if notation.angle_names else between_names == [True]
    return "the `,` in it may be a terminal" if is_odd else ""


def comma_may_be_a_bar(tokens: list[Token], text: str, notation: Notation) -> str:
    """The only comma of a rule ends a line, where spaces separate."""
    commas = [index for index, token in enumerate(tokens[:-1]) if token.kind is Kind.COMMA]
    if notation.commas or len(commas) != 1 or "\n" not in text[tokens[commas[0]].end : tokens[commas[0] + 1].start]:
        return ""
    has_spaces = any(one.kind in OPERAND_ENDS and two.kind is Kind.ATOM for one, two in pairwise(tokens))
    return "the `,` that ends one of its lines may stand for a `|`" if has_spaces else ""


def dots_stand_for_items(tokens: list[Token]) -> str:
    """`x1 "," ... "," xn` is a list, and no run of commas."""
    for before, dots, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if _repeats_by_dots(dots) and before.text == after.text and before.kind is Kind.ATOM:
            return f"the {quoted(dots.text)} in it may stand for more items"
    return ""


def dots_follow_a_comma(tokens: list[Token]) -> str:
    """`<parameters> , ...` is C's ellipsis or a list, and no run of commas."""
    for comma, dots in pairwise(tokens):
        if comma.text == "," and _repeats_by_dots(dots):
            return f"the {quoted(dots.text)} in it may be a terminal, or stand for more items"
    return ""


def dots_fill_brackets(tokens: list[Token]) -> str:
    """`item ("," ...)*` is a list, and no run of commas."""
    for opener, mark, dots, closer in zip(tokens, tokens[1:], tokens[2:], tokens[3:], strict=False):
        is_enclosed = opener.kind is Kind.OPEN and closer.kind is Kind.CLOSE
        if is_enclosed and mark.text[1:-1] == "," and _repeats_by_dots(dots):
            return f"the {quoted(dots.text)} in it may stand for more items"
    return ""


def _repeats_by_dots(token: Token) -> bool:
    return token.kind is Kind.POSTFIX and token.text[0] in ".…"


def comment_may_join(tokens: list[Token], text: str, is_defined: IsDefined) -> str:
    """`"@" ## name` or `name ## ":"`: C pastes two tokens so."""
    for token in tokens if "##" in text else ():
        found = _PASTING.match(text, token.end)
        if found and (not found["name"] or (type(token.node) is Literal and is_defined(found["name"]))):
            return "its `##` may join two symbols, and start no comment"
    return ""


def empty_strings_touch(tokens: list[Token]) -> str:
    """Pascal and SQL write a quote inside quotes twice."""
    for one, two in pairwise(tokens):
        if one.end == two.start and one.text == two.text in ('""', "''"):
            return f"{quoted(one.text * 2)} may stand for one quote"
    return ""


def space_may_be_empty(name: str, tokens: list[Token]) -> str:
    """`<list> ::= <item> <list> | " "`: nobody means each list to end in a space."""
    spaces = [token for token in tokens if type(token.node) is Literal and token.node.text == " "]
    return _base_case_may_be_empty(name, tokens, spaces)


def name_may_be_empty(name: str, tokens: list[Token], is_defined: IsDefined) -> str:
    """`<item list> ::= <item list> <item> | <empty list>`. In capitals, it is a token's name."""
    ends = (token for token in (*tokens[:1], *tokens[-1:]) if not token.text.isupper())
    named = ((token, token.node.name) for token in ends if type(token.node) is Name)
    bases = [token for token, word in named if _says_empty(word, name) and not is_defined(word)]
    return _base_case_may_be_empty(name, tokens, bases)


def _says_empty(word: str, rule: str) -> bool:
    found = _NAME_FOR_EMPTY.fullmatch(word)
    return found is not None and rule.lower().endswith((found["kind"] or "").lower())


def _base_case_may_be_empty(name: str, tokens: list[Token], bases: list[Token]) -> str:
    if len(bases) != 1:
        return ""
    rows = [list(row) for is_bar, row in groupby(tokens, lambda token: token.kind is Kind.BAR) if not is_bar]
    uses = [sum(type(token.node) is Name and token.node.name == name for token in row) for row in rows]
    ends = [row for row, count in zip(rows, uses, strict=True) if not 0 < count < len(row)]
    return f"{quoted(bases[0].text)} may stand for the empty string" if len(rows) > 1 and ends == [bases] else ""
