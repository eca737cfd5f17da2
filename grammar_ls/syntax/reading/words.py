"""Reads an unquoted word: one name, the start of a name with spaces, or several symbols run together."""

import re

from grammar_ls.syntax.cutting.extent import IsDefined
from grammar_ls.syntax.cutting.heads import name_of
from grammar_ls.syntax.features.notation import Notation
from grammar_ls.syntax.tree import CharSet, Literal, Name, Node
from grammar_ls.work.lazy_pattern import lazy_pattern

_NEXT_WORD = lazy_pattern(r"\s+\w+(?:-\w+)*")
# Textbooks keep these whole even where they write `aSb`.
_WHOLE_WORDS = "epsilon|eps|lambda|empty|null|id|num|int|if|then|else|while|true|false|and|not|or"
_GLUED_SYMBOL = lazy_pattern(rf"[A-Z]['′’]*|{_WHOLE_WORDS}|.")
_BARE_RANGE = lazy_pattern(r"[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d")
_LONGEST_NAME = 10


def split_word(
    bones: str, start: int, end: int, limit: int, notation: Notation, is_defined: IsDefined
) -> list[Node | int]:
    """The leaves that the text from `start` begins with. A number is the offset of an exception's `-`."""
    if notation.spaced_names:
        end = _end_of_phrase(bones, start, end, limit, notation.commas, is_defined)
    if end < limit and bones[end] == "#" and is_defined(bones[start : end + 1]):
        end += 1
    word = name_of(bones[start:end])
    is_compound = "-" in word or "." in word
    if not (is_compound or notation.glued) or is_defined(word):
        return [Name(start, end, word)]
    if notation.glued and not (word.isupper() and word.isalpha() and not any(map(is_defined, word))):
        return _unglued(bones, start, end, is_defined)
    if _BARE_RANGE.fullmatch(word) and word[0] < word[2] and not is_defined(word[0]):
        return [CharSet(start, end, word, ((ord(word[0]), ord(word[2])),))]
    first, mark, rest = re.split(r"([-.]|$)", word, maxsplit=1)
    if is_defined(first) and (mark == "." or notation.bare_symbols) and not notation.angle_names:
        return [Name(start, start + len(first), first)]
    if mark == "-" and not notation.hyphenated_names and is_defined(first) and is_defined(rest):
        minus = bones.index("-", start)
        return [Name(start, minus, first), minus, Name(minus + 1, end, rest)]
    return [Name(start, end, word)]


def stays_whole(word: str) -> bool:
    """Whether it is one symbol even where symbols are written with no space between them."""
    return _GLUED_SYMBOL.fullmatch(word) is not None


def _end_of_phrase(bones: str, start: int, end: int, limit: int, commas: bool, is_defined: IsDefined) -> int:
    ends = [end]
    while len(ends) < _LONGEST_NAME and (word := _NEXT_WORD.match(bones, ends[-1], limit)):
        ends.append(word.end())
    if len(ends) == 1:
        return end
    longest = next((end for end in reversed(ends) if is_defined(name_of(bones[start:end]))), None)
    if not commas or longest == ends[-1]:
        return longest or end
    # Commas separate names, so the words are one name, unless a comma was left out between two rules.
    if longest and is_defined(name_of(bones[longest : ends[-1]])):
        return longest
    return max(end for end in ends if "\n" not in bones[start:end])


def _unglued(bones: str, start: int, end: int, is_defined: IsDefined) -> list[Node | int]:
    symbols: list[Node | int] = []
    while start < end and (symbol := _GLUED_SYMBOL.match(bones, start, end)):
        stop = symbol.end()
        if stop < end and bones[stop].isdigit() and is_defined(bones[start : stop + 1]):
            stop += 1
        word = name_of(bones[start:stop])
        symbols.append(Name(start, stop, word) if word[0].isalnum() else Literal(start, stop, word))
        start = stop
    return symbols
