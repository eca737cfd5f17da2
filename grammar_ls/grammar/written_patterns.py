"""The ways in which grammars write a regular expression."""

import re
from contextlib import suppress
from functools import lru_cache

from grammar_ls.runtime.expressions import Expression, Unmatchable, widths
from grammar_ls.work.lazy_pattern import lazy_pattern

_WRITTEN = lazy_pattern(
    r"""/(?P<slashed>.*)/(?P<flags>[a-z]*)|\?/(?P<tatsu>.*)/\?|["']regexp:(?P<prefixed>.*)["']"""
    r"""|(?:[rR?#]|(?i:re|regexp?)\()["'](?P<quoted>.*)["']\)?|(?P<a_class>\[.*\])(?P<class_flags>[iu]+)""",
    re.DOTALL,
)


def source_of(written: str) -> str | None:
    """The pattern in Python's spelling, if the text is one."""
    match = _WRITTEN.fullmatch(written)
    if match is None:
        return None
    flags = "".join(flag for flag in match["flags"] or match["class_flags"] or "" if flag in "imsx")
    body = next(text for name, text in match.groupdict().items() if text is not None and not name.endswith("flags"))
    if leading := re.match(r"\(\?([imsx]+)\)", body):
        flags, body = flags + leading[1], body[leading.end() :]
    return f"(?{flags}:{body})" if flags else body


@lru_cache(maxsize=1024)
def expression_of(source: str | None) -> Expression | None:
    """None for no pattern, or a wrong one."""
    from grammar_ls.runtime.patterns import read_pattern

    with suppress(Unmatchable):
        return None if source is None else read_pattern(source)
    return None


def can_be_empty(written: str) -> bool:
    """Whether it is a pattern that can match no text."""
    expression = expression_of(source_of(written))
    return expression is not None and not widths(expression, {})[0]
