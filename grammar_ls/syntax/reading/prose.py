"""Words that describe a terminal, in place of symbols. Each description becomes one opaque token."""

import re
from collections.abc import Callable
from functools import partial
from itertools import takewhile

from grammar_ls.syntax.cutting.extent import IsDefined
from grammar_ls.syntax.features.notation import Notation
from grammar_ls.syntax.tokens import Kind, Token, atom_token
from grammar_ls.syntax.tree import Name, Opaque
from grammar_ls.work.lazy_pattern import lazy_pattern

_DETERMINERS = frozenset(
    spelling
    for word in ("any", "all", "every", "a", "an", "the", "zero", "one", "sequence")
    for spelling in (word, word.title())
)
_OF_CHARACTERS = lazy_pattern(r" (?:char(?:acter)?|letter|digit|sequence|printable|code point)s?\b")
_CHARACTER_SETS = ("ASCII", "UNICODE", "UTF-8", "UTF8")
#: These describe even where some of their words are rules, or have marks among them.
_PLAINLY_A_DESCRIPTION = lazy_pattern(
    r"(?:[Aa]ny|[Ee]very) (?:[a-z][^\n|]{0,60}? )??"
    r"(?:char(?:acter)?s? (?:except|but|other|that|not)\b|non-[^\n|]{0,60}? char(?:acter)?s?\b)"
    r"|end of (?:the )?(?:input|file|line|text)\b"
)
#: Few languages have these as keywords, and few sentences lack them.
_SMALL_WORDS = frozenset(
    {"the", "that", "which", "other", "than", "but", "except", "excluding", "containing", "followed"}
)
_CHARACTERS = lazy_pattern("char|letter|symbol|ascii|byte|any", re.IGNORECASE)
_OPENING_WORDS = _DETERMINERS | {"end"}


def merge_prose(tokens: list[Token], text: str, notation: Notation, is_defined: IsDefined) -> list[Token]:
    """An alternative that opens with a run of unknown words is a description, to the end of its line."""
    if notation.bare_words or notation.commas or not notation.dialect.spelling.borrows:
        return tokens
    needed = 3 if notation.angle_names else 4
    if sum([token.text.isalpha() for token in tokens]) < needed:
        return tokens

    def opens_prose(index: int) -> bool:
        run = tokens[index : index + needed]
        return len(run) == needed and all(_is_unknown_word(word, is_defined) for word in run)

    return _merged(tokens, text, (Kind.BAR,), opens_prose, lambda _, kind: kind is not Kind.BAR)


def merge_descriptions(tokens: list[Token], text: str, notation: Notation, is_defined: IsDefined) -> list[Token]:
    """`any character except '"'` describes a terminal, even in a group or among bare keywords."""
    if _OPENING_WORDS.isdisjoint([token.text for token in tokens]):
        return tokens
    # Where rules stand in angle brackets, a bare `character` is a word even if `<character>` is a rule.
    is_rule: IsDefined = (lambda _: False) if notation.angle_names else is_defined

    def opens_a_description(index: int) -> bool:
        token, words = tokens[index], tokens[index : index + 8]
        if token.text not in _OPENING_WORDS:
            return False
        run = list(takewhile(lambda word: word.text in _CHARACTER_SETS or _is_unknown_word(word, is_rule), words))
        if token.text in _DETERMINERS and len(run) > 1 and _OF_CHARACTERS.search(text, token.start, run[-1].end):
            return True
        return bool(run and _PLAINLY_A_DESCRIPTION.match(text, token.start))

    return _merged(tokens, text, (Kind.BAR, Kind.OPEN), opens_a_description, _continues_a_description)


def merge_remarks(tokens: list[Token], text: str, notation: Notation, is_defined: IsDefined) -> list[Token]:
    """`char except a quote`, or `letters of the alphabet`: a sentence, which its small words give away."""
    if not notation.dialect.spelling.borrows or _SMALL_WORDS.isdisjoint([token.text for token in tokens]):
        return tokens

    def opens_a_remark(index: int) -> bool:
        if type(tokens[index].node) is not Name:
            return False
        line = takewhile(lambda one: one.kind is Kind.ATOM, tokens[index : index + 12])
        words = [one.text for one in line if _is_unknown_word(one, is_defined)]
        small = _SMALL_WORDS.intersection(words)
        narrows = "except" in small and _CHARACTERS.search(tokens[index].text)
        return bool(narrows or (not notation.bare_words and len(words) > 2 and small - {"except"}))

    return _merged(tokens, text, (Kind.BAR, Kind.OPEN), opens_a_remark, _continues_a_description)


def _merged(
    tokens: list[Token],
    text: str,
    after: tuple[Kind, ...],
    opens: Callable[[int], bool],
    continues: Callable[[bool, Kind], bool],
) -> list[Token]:
    """Prose can open the body, or follow a token of the kinds in `after`."""
    result: list[Token] = []
    index = 0
    while index < len(tokens):
        token = tokens[index]
        if (not result or result[-1].kind in after) and opens(index):
            is_whole_body = not result and all(other.kind is not Kind.BAR for other in tokens)
            token, index = _prose_from(tokens, index, text, partial(continues, is_whole_body))
        result.append(token)
        index += 1
    return result


def _continues_a_description(is_whole_body: bool, kind: Kind) -> bool:
    return kind is Kind.ATOM or (is_whole_body and kind is not Kind.CLOSE)


def _prose_from(tokens: list[Token], first: int, text: str, continues: Callable[[Kind], bool]) -> tuple[Token, int]:
    """One opaque token, at most to the end of the line, and the index of the last token in it."""
    last = first
    while last + 1 < len(tokens) and continues(tokens[last + 1].kind):
        if "\n" in text[tokens[last].end : tokens[last + 1].start]:
            break
        last += 1
    start, end = tokens[first].start, tokens[last].end
    return atom_token(Opaque(start, end, " ".join(text[start:end].split())), text), last


def _is_unknown_word(token: Token, is_defined: IsDefined) -> bool:
    word = token.text
    return type(token.node) is Name and word.isalpha() and (word == "A" or not word.isupper()) and not is_defined(word)
