"""What a bar with nothing on one side means: an empty alternative, one told in a comment, or mere layout."""

import re

from grammar_ls.syntax.features.notation import Notation
from grammar_ls.syntax.tokens import OPERAND_ENDS, Kind, Token, atom_token
from grammar_ls.syntax.tree import Name, Opaque
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import line_start
from grammar_ls.work.lazy_pattern import lazy_pattern

_SAYS_EMPTY = lazy_pattern(
    r"\b(?:empty|epsilon|eps|nothing|none|null|nil|void|lambda|blank|optional|vide|leer|vac[ií][oa]|vazi[oa])\b|[εϵλ]",
    re.IGNORECASE,
)
_WRAPPED_BAR = lazy_pattern(r"[ \t]*\|[ \t]*\n[ \t]*(?:\||::=)[ \t]*(?![/(]\*)[\w\"'<(]")
_ROW_ABOVE_A_BAR = lazy_pattern(r"[^|\n]{0,200}[^|\s][ \t\r]*\n[ \t]*\|")


def says_empty(comment: str) -> bool:
    return _SAYS_EMPTY.search(comment) is not None or not any(map(str.isalpha, comment))


def settle_bars(
    tokens: list[Token], comments: list[Token], text: str, start: int, name: str, notation: Notation
) -> list[Token]:
    """Marks the bars that only line up with others, and makes an opaque atom of a comment that is an alternative."""
    if not notation.leading_bar_is_decoration:
        return tokens
    result: list[Token] = []
    previous: Token | None = None
    for token in [*tokens, None]:
        opens_choice = previous is None or previous.kind is Kind.OPEN
        follows_bar = previous is not None and previous.kind is Kind.BAR
        is_bar = token is not None and token.kind is Kind.BAR
        closes = token is None or token.kind is Kind.CLOSE
        if previous and token and _is_a_doubled_bar(previous, token, notation):
            previous.end, previous.text = token.end, "||"
            continue
        if follows_bar and token and len(result) > 1 and _repeats_the_bar_above(result[-2], token, text, notation):
            token.kind = Kind.DECORATION
            result.append(token)
            continue
        if (opens_choice and (is_bar or (previous and token and closes))) or (follows_bar and (is_bar or closes)):
            gap = Span(previous.end if previous else start, token.start if token else len(text))
            inside = [comment for comment in comments if gap.start <= comment.start < gap.end]
            beside = _block_comment_beside(inside, text, gap.start)
            is_told = inside and says_empty(inside[0].text) and (beside or len(inside[0].text) < 20)
            if not is_told and beside and not (opens_choice and notation.opens_with_bars):
                result.append(atom_token(Opaque(*beside.span, beside.text), text))
            elif (not is_told and token and is_bar and opens_choice) and (
                _is_layout(tokens, text[gap.start : gap.end], name, notation) or _heads_a_column(token, text, notation)
            ):
                token.kind = Kind.DECORATION
        result += [token] if token else []
        previous = token
    return result


def _quotes_its_bars(notation: Notation) -> bool:
    """It is written by hand, and a bare bar is no terminal."""
    return notation.dialect.spelling.borrows and not notation.is_strict and not notation.bare_symbols


def _is_a_doubled_bar(first: Token, second: Token, notation: Notation) -> bool:
    """Whatever `a || b` means, it has no empty alternative."""
    return _quotes_its_bars(notation) and first.text == second.text == "|" and first.end == second.start


def _repeats_the_bar_above(item: Token, bar: Token, text: str, notation: Notation) -> bool:
    """One line ends in `item |`, and the next opens with `| item`."""
    is_wrapped = _WRAPPED_BAR.match(text, item.end, bar.end + 80)
    return _quotes_its_bars(notation) and item.kind in OPERAND_ENDS and bar.kind is Kind.BAR and is_wrapped is not None


def _block_comment_beside(comments: list[Token], text: str, start: int) -> Token | None:
    """One that stands where the alternative would, on the line of the operator or bar before it."""
    first = next(iter(comments), None)
    return first if first and first.text.startswith(("/*", "(*")) and "\n" not in text[start : first.start] else None


def _is_layout(tokens: list[Token], gap: str, name: str, notation: Notation) -> bool:
    if notation.ordered_choice:
        return True
    if sum(token.kind is Kind.BAR for token in tokens[:2000]) > 1:
        return "\n" in gap or notation.opens_with_bars
    recurses = any(isinstance(token.node, Name) and token.node.name == name for token in tokens)
    return only_bar_is_layout(name, recurses, notation)


def _heads_a_column(bar: Token, text: str, notation: Notation) -> bool:
    """`(| a` opens a line, and the next line opens with `| b`."""
    line = text[line_start(text, bar.start) : bar.start]
    return _quotes_its_bars(notation) and line.strip() == "(" and _ROW_ABOVE_A_BAR.match(text, bar.end) is not None


def only_bar_is_layout(name: str, recurses: bool, notation: Notation) -> bool:
    """`list ::= | item list` needs its empty alternative."""
    return notation.opens_with_bars and not recurses and not re.search(r"opt|maybe", name, re.IGNORECASE)
