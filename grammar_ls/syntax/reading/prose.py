"""Words that describe a terminal, in place of symbols. Each description becomes one opaque token."""

import re
from collections.abc import Callable, Container, Iterator
from itertools import takewhile

from grammar_ls.syntax.cutting.extent import IsDefined
from grammar_ls.syntax.reading.body import Body, Merge
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.syntax.tree import Name
from grammar_ls.work.lazy_pattern import lazy_pattern

_LOWER_CASE_DETERMINERS = ("any", "all", "every", "a", "an", "the", "zero", "one", "sequence")
_DETERMINERS = {*_LOWER_CASE_DETERMINERS, *map(str.title, _LOWER_CASE_DETERMINERS)}
_OF_CHARACTERS = lazy_pattern(r" (?:char(?:acter)?|letter|digit|sequence|printable|code point)s?\b")
_CHARACTER_SETS = ("ASCII", "UNICODE", "UTF-8", "UTF8")
#: These describe even where some of their words are rules, or have marks among them.
_PLAINLY_A_DESCRIPTION = lazy_pattern(
    r"(?:[Aa]ny|[Ee]very) (?:[a-z][^\n|]{0,60}? )??"
    r"(?:char(?:acter)?s? (?:except|but|other|that|not)\b|non-[^\n|]{0,60}? char(?:acter)?s?\b)"
    r"|end of (?:the )?(?:input|file|line|text)\b"
)
#: Few languages have these as keywords, and few sentences lack them.
_SMALL_WORDS = {"the", "that", "which", "other", "than", "but", "except", "excluding", "containing", "followed"}
_CHARACTERS = lazy_pattern("char|letter|symbol|ascii|byte|any", re.IGNORECASE)
_OPENING_WORDS = _DETERMINERS | {"end"}


def merge_prose(body: Body) -> None:
    """An alternative that opens with a run of unknown words is a description, to the end of its line."""
    notation, tokens = body.notation, body.tokens
    needed = 3 if notation.angle_names else 4

    def opens_prose(index: int) -> bool:
        run = tokens[index : index + needed] if body.kind(index - 1) is Kind.BAR else []
        return len(run) == needed and all(_is_unknown_word(word, body.is_defined) for word in run)

    is_possible = notation.dialect.spelling.borrows and not (notation.bare_words or notation.commas)
    if is_possible and sum([token.text.isalpha() for token in tokens]) >= needed:
        body.merge(_descriptions(body, opens_prose, frozenset(Kind) - {Kind.BAR}))


def merge_descriptions(body: Body) -> None:
    """`any character except '"'` describes a terminal, even in a group or among bare keywords."""
    # Where rules stand in angle brackets, a bare `character` is a word even if `<character>` is a rule.
    is_rule: IsDefined = (lambda _: False) if body.notation.angle_names else body.is_defined

    def opens_a_description(index: int) -> bool:
        token, words = body.tokens[index], body.tokens[index : index + 8]
        if token.text not in _OPENING_WORDS:
            return False
        run = list(takewhile(lambda word: word.text in _CHARACTER_SETS or _is_unknown_word(word, is_rule), words))
        if token.text in _DETERMINERS and len(run) > 1 and _OF_CHARACTERS.search(body.text, token.start, run[-1].end):
            return True
        return bool(run and _PLAINLY_A_DESCRIPTION.match(body.text, token.start))

    def opens_a_remark(index: int) -> bool:
        """`char except a quote`, or `letters of the alphabet`: a sentence, which its small words give away."""
        if type(body.tokens[index].node) is not Name:
            return False
        line = takewhile(lambda one: one.kind is Kind.ATOM, body.tokens[index : index + 12])
        words = [one.text for one in line if _is_unknown_word(one, body.is_defined)]
        small = _SMALL_WORDS.intersection(words)
        narrows = "except" in small and _CHARACTERS.search(body.tokens[index].text)
        return bool(narrows or (not body.notation.bare_words and len(words) > 2 and small - {"except"}))

    written = [token.text for token in body.tokens]
    if not _OPENING_WORDS.isdisjoint(written):
        body.merge(_descriptions(body, opens_a_description))
    if body.notation.dialect.spelling.borrows and not _SMALL_WORDS.isdisjoint(written):
        body.merge(_descriptions(body, opens_a_remark))


def _descriptions(body: Body, opens: Callable[[int], bool], kinds: Container[Kind] = ()) -> Iterator[Merge]:
    """Each opens an alternative, and goes on over atoms or tokens of these kinds, at most to the end of its line."""
    tokens, last = body.tokens, -1
    for first in range(len(tokens)):
        if first > last and body.kind(first - 1) in (Kind.BAR, Kind.OPEN) and opens(first):
            is_whole_body = not first and all(token.kind is not Kind.BAR for token in tokens)
            own = kinds or (frozenset(Kind) - {Kind.BAR, Kind.CLOSE} if is_whole_body else (Kind.ATOM,))
            last = first
            while body.kind(last + 1) in own and "\n" not in body.text[tokens[last].end : tokens[last + 1].start]:
                last += 1
            yield body.as_prose(first, last)


def _is_unknown_word(token: Token, is_defined: IsDefined) -> bool:
    word = token.text
    return type(token.node) is Name and word.isalpha() and (word == "A" or not word.isupper()) and not is_defined(word)
