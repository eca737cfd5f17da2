"""The values of strings and character classes."""

import re
import sys
from collections.abc import Iterable

from grammar_ls.syntax.tree import CharRanges, Literal

ANY_CHARACTER: CharRanges = ((0, sys.maxunicode),)
_ESCAPE = r"\\(?:u\{[0-9A-Fa-f]{1,6}\}|[01][0-7]{2}|x[0-9A-Fa-f]{2}|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.)"
_CONTROLS = {"n": "\n", "r": "\r", "t": "\t", "f": "\f", "v": "\v", "b": "\b", "0": "\0"}
_SHORTHANDS = {
    "\\d": ((48, 57),),
    "\\s": ((9, 13), (32, 32)),
    "\\w": ((48, 57), (65, 90), (95, 95), (97, 122)),
}


def character(code: int) -> str:
    """A number that is no character still gets one, which can be printed and sent."""
    return chr(code) if code <= sys.maxunicode and not 0xD800 <= code <= 0xDFFF else "\ufffd"


def string_value(written: str, escapes: bool) -> str:
    content = written[1:-1]
    if "\n" in content:
        return "\n"
    if not escapes or "\\" not in content or written[0] == "`":
        return content
    return re.sub(_ESCAPE, lambda match: _unescape(match[0]), content)


def _unescape(escape: str) -> str:
    if len(escape) > 2:
        return character(_code(escape))
    return _CONTROLS.get(escape[1], escape if escape[1].isalnum() else escape[1])


def class_ranges(written: str, escapes: bool) -> CharRanges:
    content = written[1:-1]
    negated = content.startswith("^") and len(content) > 1
    unit = rf"#x[0-9A-Fa-f]+|{_ESCAPE}|." if escapes else r"#x[0-9A-Fa-f]+|."
    ranges: list[tuple[int, int]] = []
    for low, high in re.findall(rf"({unit})(?:-({unit}))?", content[negated:]):
        ranges += _SHORTHANDS.get(low) or [(_code(low), _code(high or low))]
    return _complement(merged(ranges)) if negated else merged(ranges)


def _code(unit: str) -> int:
    if len(unit) > 2:
        return int(unit[1:], 8) if unit[1].isdigit() else int(unit[2:].strip("{}"), 16)
    return ord(_unescape(unit)[-1]) if len(unit) == 2 else ord(unit)


def merged(ranges: Iterable[tuple[int, int]]) -> CharRanges:
    result: list[tuple[int, int]] = []
    for low, high in sorted(ranges):
        if result and low <= result[-1][1] + 1:
            result[-1] = (result[-1][0], max(high, result[-1][1]))
        elif low <= high:
            result.append((low, high))
    return tuple(result)


def _complement(ranges: CharRanges) -> CharRanges:
    lows = [0, *(high + 1 for _, high in ranges)]
    highs = [*(low - 1 for low, _ in ranges), sys.maxunicode]
    return tuple((low, high) for low, high in zip(lows, highs, strict=True) if low <= high)


def without(whole: CharRanges, less: CharRanges) -> CharRanges:
    return _complement(merged([*_complement(whole), *less]))


def shared_character(one: CharRanges, other: CharRanges) -> str:
    """One that both hold, printable if possible. Empty if there is none."""
    shared = [(max(a, low), min(b, high)) for a, b in one for low, high in other if a <= high and low <= b]
    codes = [min(max(low, ord("!")), high) for low, high in shared]
    return character(min(codes, key=lambda code: code < ord("!"))) if codes else ""


def letters_of(literal: Literal) -> tuple[CharRanges, ...]:
    """For each place in a string, the characters that match there."""
    cases = ({mark.lower(), mark.upper()} if literal.any_case and mark.isascii() else {mark} for mark in literal.text)
    return tuple(tuple((code, code) for code in sorted(map(ord, marks))) for marks in cases)
