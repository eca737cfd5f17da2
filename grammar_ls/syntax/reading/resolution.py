"""Settles the tokens whose meaning depends on their neighbours."""

import re
from dataclasses import dataclass
from itertools import pairwise

from grammar_ls.runtime.characters import merged
from grammar_ls.syntax.characters import class_ranges
from grammar_ls.syntax.cutting.extent import IsDefined
from grammar_ls.syntax.features.notation import Notation
from grammar_ls.syntax.reading.prose import merge_descriptions, merge_prose, merge_remarks
from grammar_ls.syntax.reading.shorthands import read_shorthands
from grammar_ls.syntax.tokens import OPERAND_ENDS, Kind, Token, atom_token
from grammar_ls.syntax.tree import CharRanges, CharSet, Empty, Literal, Name, Opaque
from grammar_ls.work.lazy_pattern import lazy_pattern

_EMPTY_SIGNS = frozenset("εϵɛƐєЄℇλΛ𝜀𝜖î")
EMPTY_WORDS = frozenset({"epsilon", "eps", "empty", "lambda", "nothing", "empty string", "empty-string"})
_EXPRESSION = lazy_pattern(r"exp(?!ect|ort)|cond|formula|declarator", re.IGNORECASE)
_OTHER_NESTING = lazy_pattern(r"type|pattern|term", re.IGNORECASE)
_MOST_LITERAL_PAIRS = 2
_USUAL_RANGES = (("a", "z"), ("A", "Z"), ("a", "f"), ("A", "F"), ("0", "9"), ("1", "9"), ("0", "7"))
#: The tokens of `a | ... | z`
_SHORTEST_RUN = 5
_RANGE_MARKS = frozenset({Kind.DOTS, Kind.MINUS})
CLOSERS = {"(": ")", "[": "]", "{": "}", "(/": "/)", "(:": ":)", "<": ">"}


def resolve(rule: str, tokens: list[Token], text: str, notation: Notation, is_defined: IsDefined) -> list[Token]:
    if notation.exact:
        return (
            _resolve_ranges(tokens, text, notation, is_defined) if any(t.kind is Kind.DOTS for t in tokens) else tokens
        )
    if notation.bare_symbols:
        tokens = _demote_literal_marks(tokens, text, notation)
        _promote_range_marks(tokens)
    else:
        tokens = merge_prose(tokens, text, notation, is_defined)
        if notation.dialect.spelling.borrows and not notation.is_strict:
            tokens = read_shorthands(tokens, text, notation, is_defined)
            if "(" in text and notation.round == "guessed":
                _demote_idle_parentheses(tokens)
                _demote_parentheses_round_itself(rule, tokens)
    tokens = merge_descriptions(tokens, text, notation, is_defined)
    tokens = merge_remarks(tokens, text, notation, is_defined)
    _promote_quoted_dots(tokens)
    if not notation.bare_symbols and len(tokens) >= _SHORTEST_RUN:
        _spell_bare_letters(tokens, is_defined)
    if not _RANGE_MARKS.isdisjoint([token.kind for token in tokens]):
        tokens = _resolve_ranges(tokens, text, notation, is_defined)
    if any(token.text == "[" for token in tokens):
        tokens = _merge_quoted_classes(tokens, text)
    # Elsewhere `null` is more often a keyword.
    words = EMPTY_WORDS | {"null"} if notation.glued else EMPTY_WORDS
    for index, token in enumerate(tokens):
        name = token.node
        if type(name) is not Name or (len(name.name) > 1 and name.name.lower() not in words):
            continue
        if _spells_empty(name, tokens, index, notation, is_defined):
            token.node = Empty(token.start, token.end)
    return tokens


def _demote(token: Token) -> None:
    token.kind, token.node, token.bounds = Kind.ATOM, Literal(token.start, token.end, token.text), None


def _spells_empty(name: Name, tokens: list[Token], index: int, notation: Notation, is_defined: IsDefined) -> bool:
    word = name.name
    if word in _EMPTY_SIGNS:
        return not is_defined(word)
    if len(word) == 1 and (word not in notation.empty_letters or name.angled):
        return False
    before = tokens[index - 1].kind if index else Kind.BAR
    after = tokens[index + 1].kind if index + 1 < len(tokens) else Kind.BAR
    # Nobody repeats the empty string.
    is_repeated = (before, after) == (Kind.OPEN, Kind.CLOSE) and tokens[index - 1].bounds == (0, None)
    is_alone = before in (Kind.BAR, Kind.OPEN) and after in (Kind.BAR, Kind.CLOSE)
    return is_alone and not is_repeated and not is_defined(word) and not _is_among_keywords(tokens, index, is_defined)


def _is_among_keywords(tokens: list[Token], index: int, is_defined: IsDefined) -> bool:
    """`ABSTRACT | EMPTY | EXTENSIBLE`. An empty alternative would come first or last."""
    row = tokens[max(index - 2, 0) : index + 3]
    are_keywords = all(word.text.isalpha() and word.text.isupper() and not is_defined(word.text) for word in row[::2])
    return 2 <= index < len(tokens) - 2 and are_keywords and row[1].kind is row[3].kind is Kind.BAR


@dataclass
class _Opened:
    index: int
    last_bar: int = -1
    has_empty_side: bool = False


def _demote_literal_marks(tokens: list[Token], text: str, notation: Notation) -> list[Token]:
    """Where terminals are bare, brackets are notation only in pairs, and `( )` only round a choice or before `*`."""
    if tokens and len(tokens) <= 2 and all(token.kind is Kind.BAR for token in tokens):
        start, end = tokens[0].start, tokens[-1].end
        return [atom_token(Literal(start, end, text[start:end]), text)]
    opened: list[_Opened] = []
    for index, token in enumerate(tokens):
        if token.kind is Kind.OPEN:
            opened.append(_Opened(index))
        elif token.kind is Kind.BAR and opened:
            opened[-1].has_empty_side |= max(opened[-1].index, opened[-1].last_bar) == index - 1
            opened[-1].last_bar = index
        elif token.kind is Kind.CLOSE:
            if not opened or CLOSERS[tokens[opened[-1].index].text] != token.text:
                _demote(token)
                continue
            pair = opened.pop()
            is_repeated = index + 1 < len(tokens) and tokens[index + 1].kind is Kind.POSTFIX
            is_hollow = pair.has_empty_side or max(pair.index, pair.last_bar) == index - 1
            is_lone_range = index == pair.index + 2 and type(tokens[index - 1].node) is CharSet
            is_choice = pair.last_bar >= 0 or is_lone_range
            needs_operator = (
                not is_choice and notation.round == "guessed"
                if token.text == ")"
                else token.text == "}" and notation.curly == "operand"
            )
            if is_hollow or (needs_operator and not is_repeated):
                _demote(tokens[pair.index])
                _demote(token)
    for pair in opened:
        _demote(tokens[pair.index])
    return tokens


def _demote_idle_parentheses(tokens: list[Token]) -> None:
    """In `factor ::= number | ( expr )` they would group nothing, so the author has left out their quotes."""
    idle = [index for index in range(len(tokens) - 2) if tokens[index].text == "(" and _is_a_lone_name(tokens, index)]
    starts = (after for token, after in pairwise(tokens) if token.kind is Kind.BAR)
    # Who brackets every alternative, or many lone names, means nothing by it.
    if not 0 < len(idle) <= _MOST_LITERAL_PAIRS or (tokens[0].text == "(" and all(one.text == "(" for one in starts)):
        return
    for index in idle:
        if _EXPRESSION.search(tokens[index + 1].text):
            _demote_if_between_bars(tokens, index)


def _demote_parentheses_round_itself(rule: str, tokens: list[Token]) -> None:
    """As a group, the alternative `( type )` would add nothing to the rule `type`, even under a head of its own."""
    if not (_EXPRESSION.search(rule) or _OTHER_NESTING.search(rule)):
        return
    for index, (opener, inner, closer) in enumerate(zip(tokens, tokens[1:], tokens[2:], strict=False)):
        if type(inner.node) is Name and inner.node.name == rule and (opener.text, closer.text) == ("(", ")"):
            _demote_if_between_bars(tokens, index)


def _demote_if_between_bars(tokens: list[Token], opener: int) -> None:
    """The parentheses round one name. An end of the body counts as a bar."""
    if all(one.kind is Kind.BAR for one in _round(tokens, opener)):
        _demote(tokens[opener])
        _demote(tokens[opener + 2])


def _is_a_lone_name(tokens: list[Token], opener: int) -> bool:
    """Whether the parentheses hold one name, and are all of one alternative among several."""
    kinds = {token.kind for token in _round(tokens, opener)}
    is_whole = Kind.BAR in kinds and kinds <= {Kind.BAR, Kind.OPEN, Kind.CLOSE}
    return is_whole and type(tokens[opener + 1].node) is Name and tokens[opener + 2].text == ")"


def _round(tokens: list[Token], opener: int) -> list[Token]:
    """The neighbours of a name in parentheses."""
    return [*tokens[max(opener - 1, 0) : opener], *tokens[opener + 3 : opener + 4]]


def _promote_quoted_dots(tokens: list[Token]) -> None:
    """In `"a" | "..." | "z"` the dots are no terminal."""
    for index, token in enumerate(tokens):
        if token.text in ('"..."', "'...'") and 2 <= index < len(tokens) - 2:
            ends = (tokens[index - 2].text[1:-1], tokens[index + 2].text[1:-1])
            if (
                tokens[index - 1].kind is Kind.BAR
                and all(len(end) == 1 and end.isalnum() for end in ends)
                and ends[0] < ends[1]
            ):
                token.kind, token.node = Kind.DOTS, None


def _promote_range_marks(tokens: list[Token]) -> None:
    """`a - z` and `0 - 9` are ranges even where a minus is a terminal."""
    for index, token in enumerate(tokens[1:-1], 1):
        if token.text == "-" and (tokens[index - 1].text, tokens[index + 1].text) in _USUAL_RANGES:
            token.kind, token.node = Kind.MINUS, None


def _spell_bare_letters(tokens: list[Token], is_defined: IsDefined) -> None:
    """In `a | b | c | d` or `a | ... | z`, letters that are no rules stand for themselves."""
    letters = [token for token in tokens if len(token.text) == 1 and type(token.node) is Name]
    if len(letters) < 2 or any(is_defined(token.text) for token in letters):
        return
    spelled = "".join(token.text if token.kind is not Kind.DOTS else "…" for token in tokens)
    steps = re.findall(r"(?=(?<![\w…])(\w)\|(…\|)?(\w)(?!\w))", spelled)
    if sum(3 if dots else ord(high) == ord(low) + 1 for low, dots, high in steps) >= 3:
        for token in letters:
            _demote(token)


def _resolve_ranges(tokens: list[Token], text: str, notation: Notation, is_defined: IsDefined) -> list[Token]:
    def code(index: int) -> int | None:
        node = tokens[index].node if 0 <= index < len(tokens) else None
        if isinstance(node, Literal) and len(node.text) == 1:
            return ord(node.text)
        is_letter = isinstance(node, Name) and len(tokens[index].text) == 1 and not is_defined(node.name)
        return ord(tokens[index].text) if is_letter else None

    def is_separator(index: int) -> bool:
        return 0 <= index < len(tokens) and tokens[index].kind in (Kind.BAR, Kind.COMMA)

    result: list[Token] = []
    consumed = -1
    for index, token in enumerate(tokens):
        if index == consumed:
            continue
        if token.kind is not Kind.DOTS and token.kind is not Kind.MINUS:
            result.append(token)
            continue
        is_dots = token.kind is Kind.DOTS
        before = index - 1 - (is_dots and is_separator(index - 1))
        after = index + 1 + (is_dots and is_separator(index + 1))
        low, high = code(before), code(after)
        if (low, high, before + 2) == (ord("a"), ord("Z"), after) and before != consumed:
            start, end, consumed = result.pop().start, tokens[after].end, after
            token = atom_token(CharSet(start, end, text[start:end], class_ranges("[a-zA-Z]", escapes=False)), text)
        elif low is not None and high is not None and low < high + bool(notation.exact) and before != consumed:
            # An end that stands beside the dots joins the range. One beyond a bar stays an alternative.
            takes_low, takes_high = before == index - 1, after == index + 1
            start = result.pop().start if takes_low else token.start
            end = tokens[after].end if takes_high else token.end
            consumed = after if takes_high else consumed
            bounds = (low + (not takes_low), high - (not takes_high))
            label = text[start:end] if takes_low and takes_high else f"{chr(bounds[0])}…{chr(bounds[1])}"
            token = atom_token(CharSet(start, end, label, (bounds,)), text)
        elif is_dots:
            _settle_dots(token, bool(result) and result[-1].kind in OPERAND_ENDS, notation)
        elif (
            result
            and result[-1].text == "}"
            and (after == len(tokens) or tokens[after].kind not in (Kind.ATOM, Kind.OPEN))
        ):
            token.kind, token.bounds = Kind.POSTFIX, (1, None)
        result.append(token)
    return result


def _settle_dots(token: Token, after_operand: bool, notation: Notation) -> None:
    if token.text == ".." and notation.bare_symbols:
        _demote(token)
    elif after_operand:
        token.kind, token.bounds = Kind.POSTFIX, (1, None)
    else:
        token.kind, token.node = Kind.ATOM, Opaque(token.start, token.end, token.text)


def _merge_quoted_classes(tokens: list[Token], text: str) -> list[Token]:
    """`['a-z']` is a class. So is `['0'-'9']`, where an optional digit would make little sense."""
    result: list[Token] = []
    opening = -1
    has_postfix = any(token.kind is Kind.POSTFIX for token in tokens)
    for index, token in enumerate(tokens):
        result.append(token)
        if token.kind is Kind.OPEN and token.text == "[":
            opening = len(result) - 1
        elif token.kind is Kind.CLOSE and opening >= 0:
            inside = [one for one in result[opening + 1 : -1] if one.kind not in (Kind.COMMA, Kind.BAR)]
            members = [_class_member(one) for one in inside]
            neighbours = [*result[max(opening - 1, 0) : opening], *tokens[index + 1 : index + 2]]
            is_alone = all(one.kind is Kind.BAR for one in neighbours)
            is_repeated = (
                neighbours[-1:] != [] and neighbours[-1].kind is Kind.POSTFIX and neighbours[-1].start >= token.end
            )
            wide = [one for one, member in zip(inside, members, strict=True) if member and member[0][0] < member[0][1]]
            is_sure = has_postfix or len(wide) > 1 or any(isinstance(one.node, Literal) for one in wide)
            if wide and all(members) and (is_alone or is_repeated or is_sure):
                start, ranges = result[opening].start, merged(bounds for member in members for bounds in member)
                result[opening:] = [atom_token(CharSet(start, token.end, text[start : token.end], ranges), text)]
            opening = -1
    return result


def _class_member(token: Token) -> CharRanges:
    match token.node:
        case CharSet(ranges=ranges) if token.text[0] != "[":
            return ranges
        case Literal(text=text) if len(text) == 1 or re.fullmatch(r"(?:[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d)+_?", text):
            return class_ranges(f"[{text}]", escapes=False)
    return ()
