"""Sets of characters, as ranges of code points."""

import re
import sys
import unicodedata
from bisect import bisect_right
from collections.abc import Callable, Iterable
from functools import cache
from itertools import chain, groupby

Ranges = tuple[tuple[int, int], ...]

ANY_CHARACTER: Ranges = ((0, sys.maxunicode),)
#: Outside these, Unicode has no letter, digit or mark.
_ASSIGNED = (range(0x33480), range(0xE0000, 0xE01F0))
_LAST_CASED = 0x1E943
_CATEGORIES = {
    "letter": "L",
    "mark": "M",
    "number": "N",
    "punctuation": "P",
    "symbol": "S",
    "separator": "Z",
    "other": "C",
    "uppercaseletter": "Lu",
    "lowercaseletter": "Ll",
    "titlecaseletter": "Lt",
    "modifierletter": "Lm",
    "otherletter": "Lo",
    "nonspacingmark": "Mn",
    "spacingmark": "Mc",
    "enclosingmark": "Me",
    "format": "Cf",
    "decimalnumber": "Nd",
    "letternumber": "Nl",
    "othernumber": "No",
    "connectorpunctuation": "Pc",
    "dashpunctuation": "Pd",
    "mathsymbol": "Sm",
    "currencysymbol": "Sc",
    "modifiersymbol": "Sk",
    "control": "Cc",
    "othersymbol": "So",
    "spaceseparator": "Zs",
    "digit": "Nd",
    "alpha": "L Nl",
    "alphabetic": "L Nl",
    "alnum": "L Nl Nd",
    "punct": "P",
    "lc": "Lu Ll Lt",
    "casedletter": "Lu Ll Lt",
    "idstart": "L Nl",
    "idcontinue": "L Nl Mn Mc Nd Pc",
}
_PROPERTIES: dict[str, Callable[[str], bool]] = {
    "xidstart": lambda mark: mark != "_" and mark.isidentifier(),
    "xidcontinue": lambda mark: ("a" + mark).isidentifier(),
    "whitespace": lambda mark: mark.isspace() and not "\x1c" <= mark <= "\x1f",
    "uppercase": str.isupper,
    "lowercase": str.islower,
    "ascii": str.isascii,
}
#: Python does not know a letter's script, but its name opens with that.
_SCRIPTS = "latin greek cyrillic armenian hebrew arabic devanagari bengali tamil thai georgian hangul hiragana katakana"


def merged(ranges: Iterable[tuple[int, int]]) -> Ranges:
    result: list[tuple[int, int]] = []
    for low, high in sorted(ranges):
        if result and low <= result[-1][1] + 1:
            result[-1] = (result[-1][0], max(high, result[-1][1]))
        elif low <= high:
            result.append((low, high))
    return tuple(result)


def complement(ranges: Ranges) -> Ranges:
    lows = [0, *(high + 1 for _, high in ranges)]
    highs = [*(low - 1 for low, _ in ranges), sys.maxunicode]
    return tuple((low, high) for low, high in zip(lows, highs, strict=True) if low <= high)


def without(whole: Ranges, less: Ranges) -> Ranges:
    return complement(merged([*complement(whole), *less]))


@cache
def _assigned_text() -> str:
    return "".join(map(chr, _ASSIGNED[0]))


@cache
def shorthand_class(letter: str, is_ascii: bool) -> Ranges:
    r"""`\d`, `\s` or `\w` as Python has it. A capital is the opposite."""
    runs = re.finditer(rf"\{letter.lower()}+", _assigned_text(), re.ASCII if is_ascii else 0)
    ranges = tuple((run.start(), run.end() - 1) for run in runs)
    return complement(ranges) if letter.isupper() else ranges


@cache
def _by_category() -> dict[str, list[tuple[int, int]]]:
    found: dict[str, list[tuple[int, int]]] = {"Co": [(0xF0000, 0xFFFFD), (0x100000, 0x10FFFD)]}
    for codes in _ASSIGNED:
        low = codes.start
        for category, run in groupby(map(unicodedata.category, map(chr, codes))):
            high = low + len(list(run))
            found.setdefault(category, []).append((low, high - 1))
            low = high
    found["Cn"] = [*found["Cn"], *complement(merged(chain(*found.values())))]
    return found


@cache
def property_class(written: str) -> Ranges | None:
    r"""For the name in `\p{Lu}`. None if it is unknown."""
    name = re.sub(r"^(?:generalcategory|gc|script|sc)=", "", re.sub("[-_ ]", "", written).lower())
    if name == "han" or name in _SCRIPTS.split():
        opening = ("CJK UNIFIED", "CJK COMPATIBILITY IDEOGRAPH") if name == "han" else name.upper() + " "
        codes = (code for code in chain(*_ASSIGNED) if unicodedata.name(chr(code), "").startswith(opening))
        return merged((code, code) for code in codes)
    if test := _PROPERTIES.get(name):
        return merged((code, code) for code in chain(*_ASSIGNED) if test(chr(code)))
    wanted = tuple(_CATEGORIES.get(name, name.capitalize()).split())
    return merged(chain(*(own for category, own in _by_category().items() if category.startswith(wanted)))) or None


@cache
def _case_pairs(last: int) -> list[tuple[int, int]]:
    others = ((mark, mark.swapcase()) for mark in map(chr, range(last + 1)))
    return [(ord(mark), ord(other)) for mark, other in others if len(other) == 1 and other != mark]


def in_both_cases(ranges: Ranges) -> Ranges:
    pairs = _case_pairs(127 if not ranges or ranges[-1][1] < 128 else _LAST_CASED)
    return merged([*ranges, *((other, other) for code, other in pairs if holds(ranges, code))])


def holds(ranges: Ranges, code: int) -> bool:
    index = bisect_right(ranges, (code, sys.maxsize))
    return index > 0 and code <= ranges[index - 1][1]
