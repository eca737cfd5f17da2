"""Small pieces of English that messages share."""

import re
from collections.abc import Sequence
from functools import lru_cache

from grammar_ls.work.lazy_pattern import lazy_pattern

_UNPRINTABLE = lazy_pattern("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Control characters spelled out, so that a user's text cannot steer a terminal."""
    if text.isprintable():
        return text
    return _UNPRINTABLE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


@lru_cache(maxsize=4096)
def _quoted(text: str, limit: int) -> str:
    text = re.sub(r"\s*[\r\n]\s*", " ", text) if not text.isprintable() and text.strip() else text
    return f"`{printable(text if len(text) <= limit else text[: limit - 1] + '…')}`"


def quoted(text: str, limit: int = 60) -> str:
    """A user's text on one line, in backticks."""
    return _quoted(text[: limit * 20], limit)


def listed(items: Sequence[str], conjunction: str = "and", limit: int = 6) -> str:
    if len(items) > limit + 1:
        return f"{', '.join(items[:limit])} {conjunction} {len(items) - limit} more"
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 'es' if noun.endswith('x') else 's'}"
