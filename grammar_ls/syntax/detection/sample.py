"""The part of a text that counts as evidence."""

import re

from grammar_ls.work.lazy_pattern import lazy_pattern

#: A file up to this size is all evidence. In a longer one, each edit of the sample would cost too much.
_LONGEST_READ_WHOLE = 64_000
SAMPLE_SIZE = 16_000
#: A `//`, `#`, `/* */` or `(* *)` comment that has its lines to itself.
_LONE_COMMENT = lazy_pattern(
    r"\n[ \t]*+(?:(//|\# ).*|/\*(?:[^*/\n]++|/(?!\*)|\n(?!\S+ *::=)|\*(?!/)){0,9999}+\*/"
    r"|\(\*\s(?:[^*(]++|\*(?!\))|\((?!\*)){0,9999}+\*\))"
)
#: `<?TOKENS?>`
_SECTION = lazy_pattern(r"<\?[A-Z]+\?>")


def sample_of(text: str) -> str:
    """All of a short file, or a start with enough rules in it to show the notation.

    Lone comments are emptied, so that typing in one costs no new detection.
    """
    size = 2 * SAMPLE_SIZE
    while True:
        start = text if len(text) <= max(size, _LONGEST_READ_WHOLE) else text[:size]
        sample = _LONE_COMMENT.sub(_emptied, "\n" + start)
        if start is text:
            return sample
        # Cutting after the comments are gone keeps the end still while one of them grows.
        sample = sample[: sample.rfind("\n", 0, size // 2) + 1]
        if max(map(sample.count, ("=", ":", "->", "→"))) >= 100:
            return sample
        size *= 2


def _emptied(comment: re.Match[str]) -> str:
    return "\n" + (comment[1] or ("/**/" if comment[0][-1] == "/" else "(* *)"))


def sections_of(text: str) -> frozenset[str]:
    """The marks that divide a file. They count even beyond the sample."""
    return frozenset(_SECTION.findall(text) if "<?" in text else ())
