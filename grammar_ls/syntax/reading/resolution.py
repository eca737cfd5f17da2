"""Settles the tokens whose meaning depends on their neighbours."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from grammar_ls.runtime.characters import merged
from grammar_ls.syntax.characters import class_ranges
from grammar_ls.syntax.reading.body import Body, Merge
from grammar_ls.syntax.reading.prose import merge_descriptions, merge_prose
from grammar_ls.syntax.reading.shorthands import read_shorthands
from grammar_ls.syntax.tokens import CLOSERS, OPERAND_ENDS, Kind, Token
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


def resolve(body: Body) -> list[Token]:
    notation = body.notation
    if notation.exact:
        body.merge(_ranges(body) if any(token.kind is Kind.DOTS for token in body.tokens) else ())
        return body.tokens
    if notation.bare_symbols:
        _demote_literal_marks(body)
    else:
        merge_prose(body)
        if notation.dialect.spelling.borrows and not notation.is_strict:
            read_shorthands(body)
            if "(" in body.text and notation.round == "guessed":
                _demote_idle_parentheses(body)
    merge_descriptions(body)
    _promote_range_marks(body)
    if not notation.bare_symbols and len(body.tokens) >= _SHORTEST_RUN:
        _spell_bare_letters(body)
    if not _RANGE_MARKS.isdisjoint([token.kind for token in body.tokens]):
        body.merge(_ranges(body))
    if "[" in body.text:
        body.merge(_quoted_classes(body))
    # Elsewhere `null` is more often a keyword.
    words = EMPTY_WORDS | {"null"} if notation.glued else EMPTY_WORDS
    for index, token in enumerate(body.tokens):
        name = token.node
        if type(name) is Name and (len(name.name) == 1 or name.name.lower() in words) and _is_empty(body, name, index):
            token.node = Empty(token.start, token.end)
    return body.tokens


def _is_empty(body: Body, name: Name, index: int) -> bool:
    word = name.name
    if word in _EMPTY_SIGNS:
        return not body.is_defined(word)
    if len(word) == 1 and (word not in body.notation.empty_letters or name.angled):
        return False
    before, after = body.kind(index - 1), body.kind(index + 1)
    # Nobody repeats the empty string.
    is_repeated = (before, after) == (Kind.OPEN, Kind.CLOSE) and body.tokens[index - 1].bounds == (0, None)
    is_alone = before in (Kind.BAR, Kind.OPEN) and after in (Kind.BAR, Kind.CLOSE)
    # `ABSTRACT | EMPTY | EXTENSIBLE`. An empty alternative would come first or last.
    row = [one.text for one in body.tokens[max(index - 2, 0) : index + 3 : 2]] if before is after is Kind.BAR else []
    is_a_keyword = len(row) == 3 and all(one.isalpha() and one.isupper() and not body.is_defined(one) for one in row)
    return is_alone and not is_repeated and not body.is_defined(word) and not is_a_keyword


@dataclass
class _Opened:
    index: int
    last_bar: int = -1
    has_empty_side: bool = False


def _demote_literal_marks(body: Body) -> None:
    """Where terminals are bare, brackets are notation only in pairs, and `( )` only round a choice or before `*`."""
    tokens, notation = body.tokens, body.notation
    if 0 < len(tokens) <= 2 and all(token.kind is Kind.BAR for token in tokens):
        body.merge([(0, len(tokens) - 1, Literal(tokens[0].start, tokens[-1].end, body.source(0, -1)))])
        return
    needs_operator = {")": notation.round == "guessed", "}": notation.curly == "operand"}
    opened: list[_Opened] = []
    for index, token in enumerate(tokens):
        if token.kind is Kind.OPEN:
            opened.append(_Opened(index))
        elif token.kind is Kind.BAR and opened:
            opened[-1].has_empty_side |= max(opened[-1].index, opened[-1].last_bar) == index - 1
            opened[-1].last_bar = index
        elif token.kind is Kind.CLOSE and (not opened or CLOSERS[tokens[opened[-1].index].text] != token.text):
            token.make_literal()
        elif token.kind is Kind.CLOSE:
            pair = opened.pop()
            is_hollow = pair.has_empty_side or max(pair.index, pair.last_bar) == index - 1
            is_choice = pair.last_bar >= 0 or (index == pair.index + 2 and type(tokens[index - 1].node) is CharSet)
            is_notation = body.kind(index + 1) is Kind.POSTFIX or (is_choice and token.text == ")")
            if is_hollow or (needs_operator.get(token.text) and not is_notation):
                tokens[pair.index].make_literal()
                token.make_literal()
    for pair in opened:
        tokens[pair.index].make_literal()


def _demote_idle_parentheses(body: Body) -> None:
    """They would group nothing in `factor ::= number | ( expr )`, and add nothing in `type ::= ( type )`."""
    tokens = body.tokens
    idle: dict[int, str] = {}
    for index, (opener, inner, closer) in body.threes():
        if (opener.text, closer.text) == ("(", ")") and type(inner.node) is Name:
            idle[index] = inner.node.name
    sides = {index: {body.kind(at) for at in (index - 1, index + 3) if 0 <= at < len(tokens)} for index in idle}
    lone = [index for index in idle if Kind.BAR in sides[index] and sides[index] <= {Kind.BAR, Kind.OPEN, Kind.CLOSE}]
    # Who brackets every alternative, or many lone names, means nothing by it.
    starts = (token for index, token in enumerate(tokens) if body.kind(index - 1) is Kind.BAR)
    is_a_habit = len(lone) > _MOST_LITERAL_PAIRS or all(token.text == "(" for token in starts)
    for index, name in idle.items():
        nests_itself = name == body.rule and (_EXPRESSION.search(name) or _OTHER_NESTING.search(name))
        is_an_operand = index in lone and not is_a_habit and _EXPRESSION.search(name)
        if sides[index] <= {Kind.BAR} and (nests_itself or is_an_operand):
            tokens[index].make_literal()
            tokens[index + 2].make_literal()


def _promote_range_marks(body: Body) -> None:
    """`a - z` is a range even where a minus is a terminal, and in `"a" | "..." | "z"` the dots are none."""
    tokens, is_bare = body.tokens, body.notation.bare_symbols
    for index, token in enumerate(tokens[1:-1], 1):
        if token.text == "-" and is_bare and (tokens[index - 1].text, tokens[index + 1].text) in _USUAL_RANGES:
            token.kind, token.node = Kind.MINUS, None
        elif token.text in ('"..."', "'...'") and 2 <= index < len(tokens) - 2 and body.kind(index - 1) is Kind.BAR:
            low, high = tokens[index - 2].text[1:-1], tokens[index + 2].text[1:-1]
            if len(low) == len(high) == 1 and (low + high).isalnum() and low < high:
                token.kind, token.node = Kind.DOTS, None


def _spell_bare_letters(body: Body) -> None:
    """In `a | b | c | d` or `a | ... | z`, letters that are no rules stand for themselves."""
    letters = [token for token in body.tokens if len(token.text) == 1 and type(token.node) is Name]
    if len(letters) < 2 or any(body.is_defined(token.text) for token in letters):
        return
    spelled = "".join(token.text if token.kind is not Kind.DOTS else "…" for token in body.tokens)
    steps = re.findall(r"(?=(?<![\w…])(\w)\|(…\|)?(\w)(?!\w))", spelled)
    if sum(3 if dots else ord(high) == ord(low) + 1 for low, dots, high in steps) >= 3:
        for token in letters:
            token.make_literal()


def _ranges(body: Body) -> Iterator[Merge]:
    """It also settles the dots and dashes that make no range."""
    tokens, taken = body.tokens, -2

    def code(index: int) -> int | None:
        node = tokens[index].node if 0 <= index < len(tokens) and index != taken else None
        if isinstance(node, Literal) and len(node.text) == 1:
            return ord(node.text)
        is_letter = isinstance(node, Name) and len(tokens[index].text) == 1 and not body.is_defined(node.name)
        return ord(tokens[index].text) if is_letter else None

    for index, token in ((index, token) for index, token in enumerate(tokens) if token.kind in _RANGE_MARKS):
        # An end that stands beside the dots joins the range. One beyond a bar stays an alternative.
        is_dots = token.kind is Kind.DOTS
        left, right = (is_dots and body.kind(at) in (Kind.BAR, Kind.COMMA) for at in (index - 1, index + 1))
        low, high, first, last = code(index - 1 - left), code(index + 1 + right), index - 1 + left, index + 1 - right
        if (low, high, left or right) == (ord("a"), ord("Z"), False):
            yield body.as_class(first, taken := last, class_ranges("[a-zA-Z]", escapes=False))
        elif low is not None and high is not None and low < high + bool(body.notation.exact):
            label = f"{chr(low + left)}…{chr(high - right)}" * (left or right)
            yield body.as_class(first, taken := last, ((low + left, high - right),), label)
        elif token.text == ".." and body.notation.bare_symbols:
            token.make_literal()
        elif is_dots and body.kind(index - 1) not in OPERAND_ENDS:
            token.kind, token.node = Kind.ATOM, Opaque(token.start, token.end, token.text)
        elif is_dots or (index and tokens[index - 1].text == "}" and body.kind(last) not in (Kind.ATOM, Kind.OPEN)):
            token.kind, token.bounds = Kind.POSTFIX, (1, None)


def _quoted_classes(body: Body) -> Iterator[Merge]:
    """`['a-z']` is a class. So is `['0'-'9']`, where an optional digit would make little sense."""
    has_postfix = any(token.kind is Kind.POSTFIX for token in body.tokens)
    for first, last in body.innermost("["):
        inside = [one for one in body.tokens[first + 1 : last] if one.kind not in (Kind.COMMA, Kind.BAR)]
        members = [_class_member(one) for one in inside]
        wide = [one for one, member in zip(inside, members, strict=True) if member and member[0][0] < member[0][1]]
        is_sure = has_postfix or len(wide) > 1 or any(isinstance(one.node, Literal) for one in wide)
        if wide and all(members) and (is_sure or body.kind(first - 1) is body.kind(last + 1) is Kind.BAR):
            yield body.as_class(first, last, merged(bounds for member in members for bounds in member))


def _class_member(token: Token) -> CharRanges:
    match token.node:
        case CharSet(ranges=ranges) if token.text[0] != "[":
            return ranges
        case Literal(text=text) if len(text) == 1 or re.fullmatch(r"(?:[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d)+_?", text):
            return class_ranges(f"[{text}]", escapes=False)
    return ()
