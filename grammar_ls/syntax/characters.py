"""The values of strings and character classes."""

import re
import sys

from grammar_ls.runtime.characters import complement, merged, property_class
from grammar_ls.syntax.tree import CharRanges

_ESCAPE = r"\\(?:u\{[0-9A-Fa-f]{1,6}\}|[01][0-7]{2}|x[0-9A-Fa-f]{2}|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.)"
_PROPERTY = r"\\([pP])\{([\w =-]+)\}"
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
    for sign, name, low, high in re.findall(rf"{_PROPERTY}|({unit})(?:-({unit}))?", content[negated:]):
        if name:
            ranges += complement(property_class(name) or ()) if sign == "P" else property_class(name) or ()
        else:
            ranges += _SHORTHANDS.get(low) or [(_code(low), _code(high or low))]
    return complement(merged(ranges)) if negated else merged(ranges)


def has_unknown_property(written: str) -> bool:
    return any(property_class(name) is None for _, name in re.findall(_PROPERTY, written))


def _code(unit: str) -> int:
    if len(unit) > 2:
        return int(unit[1:], 8) if unit[1].isdigit() else int(unit[2:].strip("{}"), 16)
    return ord(_unescape(unit)[-1]) if len(unit) == 2 else ord(unit)
