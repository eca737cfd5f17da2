r"""Reads a regular expression in Python's spelling, with `\p{L}` besides."""

import re
import sys
import unicodedata

from grammar_ls.runtime.characters import (
    ANY_CHARACTER,
    Ranges,
    complement,
    in_both_cases,
    merged,
    property_class,
    shorthand_class,
)
from grammar_ls.runtime.expressions import Expression, Unmatchable, any_of, loop, one_of, row, widths

_DEEPEST_GROUP = 100
_COUNT = r"(?:(?P<mark>[?*+])|\{(?=[\d,])(?P<least>\d{0,9})(?P<comma>,?)(?P<most>\d{0,9})\})(?P<manner>[?+]?)"
_OPENING = r"\((?:\?(?:(?P<look><?[=!]|>)|P?<\w+>|(?P<on>[aimsux]*)(?:-(?P<off>[imsx]+))?:)|(?!\?))"
_ESCAPED = (
    r"\\(?:(?:x|(?=u\{)u)\{(?P<braced>[\da-fA-F]{1,6})\}|(?P<hex>x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8})"
    r"|(?P<octal>0[0-7]{0,2}|[0-3][0-7]{2})|N\{(?P<name>[^}]+)\}|[pP](?P<property>\{[^}]+\}|[A-Z])|(?P<plain>(?s:.)))"
)
_CONTROL_CODES = {"a": 7, "b": 8, "t": 9, "n": 10, "v": 11, "f": 12, "r": 13}


def read_pattern(source: str) -> Expression:
    """Raises `Unmatchable` for a wrong one, and for one that no automaton can match."""
    reader = _PatternReader(source)
    flags = ""
    while leading := reader.take(r"\(\?([aimsux]+)\)"):
        flags += leading[1]
    body = reader.options(flags, 0)
    if reader.position < len(source):
        raise Unmatchable("a `)` closes nothing")
    return ("first", body)


class _PatternReader:
    def __init__(self, source: str) -> None:
        self.source = source
        self.position = 0

    def take(self, pattern: str) -> re.Match[str] | None:
        match = re.compile(pattern).match(self.source, self.position)
        self.position = match.end() if match else self.position
        return match

    def options(self, flags: str, depth: int) -> Expression:
        rows: list[list[Expression]] = [[]]
        is_counted = True
        while True:
            self.take(r"(?:\(\?#[^)]*\)|\s|#.*)*" if "x" in flags else r"(?:\(\?#[^)]*\))*")
            if self.source[self.position : self.position + 1] in ("", ")"):
                return any_of(*(row(*items) for items in rows))
            if self.take(r"\|"):
                rows, is_counted = [*rows, []], True
            elif count := self.take(_COUNT):
                if is_counted:
                    raise Unmatchable(f"there is nothing for `{count[0]}` to repeat")
                rows[-1][-1], is_counted = self.counted(rows[-1][-1], count), True
            else:
                rows[-1].append(self.item(flags, depth))
                is_counted = False

    def counted(self, body: Expression, count: re.Match[str]) -> Expression:
        least = int(count["least"] or count["mark"] == "+")
        most = int(count["most"]) if count["most"] else None if count["comma"] else least
        if count["mark"]:
            most = 1 if count["mark"] == "?" else None
        if most is not None and most < least:
            raise Unmatchable(f"the count `{count[0]}` goes down")
        whole = loop(body, least, most, count["manner"] == "?")
        return ("atomic", whole) if count["manner"] == "+" else whole

    def item(self, flags: str, depth: int) -> Expression:
        if self.source[self.position] == "(":
            return self.group(flags, depth + 1)
        if anchor := self.take(r"[$^]|\\[AbBZz]"):
            own = "".join(flag for flag in "am" if flag in flags)
            return ("anchor", f"(?{own}:{anchor[0].replace('z', 'Z')})")
        if self.take(r"\."):
            return one_of(ANY_CHARACTER if "s" in flags else complement(((10, 10),)))
        if opening := self.take(r"\[\^?"):
            ranges = self.members(flags)
            return one_of(complement(ranges) if opening[0] == "[^" else ranges)
        unit = self.unit(flags)
        return one_of(((unit, unit),), "i" in flags) if isinstance(unit, int) else one_of(unit)

    def group(self, flags: str, depth: int) -> Expression:
        opening = self.take(_OPENING)
        if not opening:
            raise Unmatchable("it has a kind of group that is unknown, or that refers back to another")
        if depth > _DEEPEST_GROUP:
            raise Unmatchable("it is nested too deeply")
        inside = "".join(flag for flag in flags + (opening["on"] or "") if flag not in (opening["off"] or ""))
        body, look = self.options(inside, depth), opening["look"]
        if not self.take(r"\)"):
            raise Unmatchable("a `(` is not closed")
        if not look or look == ">":
            return ("atomic", body) if look else body
        if look[0] == "<" and len({*widths(body, {})}) > 1:
            raise Unmatchable("a look-behind has no fixed width")
        return ("behind" if look[0] == "<" else "ahead", body, look[-1] == "=")

    def members(self, flags: str) -> Ranges:
        written: list[tuple[int, int]] = []
        classes: list[tuple[int, int]] = []
        while not ((written or classes) and self.take(r"\]")):
            low = self.unit(flags)
            if not isinstance(low, int):
                classes += low
                continue
            high = self.unit(flags) if self.take(r"-(?!\])") else low
            if not isinstance(high, int) or high < low:
                raise Unmatchable("a range in a class goes down")
            written.append((low, high))
        return merged([*classes, *(in_both_cases(merged(written)) if "i" in flags else written)])

    def unit(self, flags: str) -> int | Ranges:
        """One character, or a class that has a name."""
        escape = self.take(_ESCAPED)
        if not escape:
            if self.source[self.position : self.position + 1] in ("", "\\"):
                raise Unmatchable("it ends too soon")
            self.position += 1
            return ord(self.source[self.position - 1])
        if digits := escape["braced"] or (escape["hex"] or "")[1:] or escape["octal"]:
            return min(int(digits, 8 if escape["octal"] else 16), sys.maxunicode)
        if escape["property"] and (ranges := property_class(escape["property"].strip("{}"))):
            return complement(ranges) if escape[0][1] == "P" else ranges
        mark = escape["plain"] or ""
        if mark and mark in "dDsSwW":
            return shorthand_class(mark, "a" in flags)
        if mark in _CONTROL_CODES or (mark and not (mark.isascii() and mark.isalnum())):
            return _CONTROL_CODES.get(mark, ord(mark))
        try:
            return ord(unicodedata.lookup(escape["name"] or ""))
        except (KeyError, TypeError):
            reason = "it refers back to a group" if mark.isdigit() else f"`{escape[0]}` is unknown"
            raise Unmatchable(reason) from None
