"""A dialect's own tokens are tried wherever a token of a rule's body starts, before those that all notations share."""

import re
from collections.abc import Callable
from typing import NamedTuple

from grammar_ls.syntax.characters import string_value
from grammar_ls.syntax.tokens import Kind, Token, leaf_token, mark_token
from grammar_ls.syntax.tree import Empty, Name, Opaque, any_case
from grammar_ls.work.lazy_pattern import lazy_pattern


class OwnToken(NamedTuple):
    pattern: re.Pattern[str]
    read: Callable[[re.Match[str]], Token]


def own(pattern: str, read: Callable[[re.Match[str]], Token]) -> OwnToken:
    return OwnToken(lazy_pattern(pattern), read)


def mark(pattern: str, kind: Kind) -> OwnToken:
    return own(pattern, lambda match: mark_token(match, kind))


def name(pattern: str) -> OwnToken:
    return own(pattern, lambda match: leaf_token(match, Name(*match.span(), match[0])))


def opaque(pattern: str) -> OwnToken:
    return own(pattern, lambda match: leaf_token(match, Opaque(*match.span(), match[0])))


def empty(pattern: str) -> OwnToken:
    return own(pattern, lambda match: leaf_token(match, Empty(*match.span())))


def any_case_string(pattern: str) -> OwnToken:
    """Its first group is the string, with its quotes."""
    return own(pattern, lambda match: leaf_token(match, any_case(*match.span(), string_value(match[1], escapes=True))))
