"""Writes a text as a string or a character class."""

from collections.abc import Callable, Iterable

_CONTROLS = {"\n": "n", "\r": "r", "\t": "t", "\\": "\\"}


def escaped(text: str, special: str, other: Callable[[int], str]) -> str:
    """With a backslash before each special mark, and `other` for what cannot be seen."""
    return "".join(
        f"\\{_CONTROLS.get(mark, mark)}"
        if mark in _CONTROLS or mark in special
        else mark
        if mark.isprintable()
        else other(ord(mark))
        for mark in text
    )


def as_in_c(code: int) -> str:
    return f"\\x{code:02X}" if code < 0x100 else f"\\u{code:04X}" if code < 0x10000 else f"\\U{code:08X}"


def double_quoted(text: str) -> str:
    return f'"{escaped(text, chr(34), as_in_c)}"'


def either_quoted(text: str) -> str:
    """For notations whose standard has no escapes, they are a last resort."""
    return f"'{escaped(text, '', as_in_c)}'" if '"' in text and "'" not in text else double_quoted(text)


def character_class(ranges: Iterable[tuple[int, int]], spelled: Callable[[int], str]) -> str:
    """What stands between the brackets. Only ASCII letters and digits stand for themselves."""

    def one(code: int) -> str:
        return chr(code) if code < 128 and chr(code).isalnum() else spelled(code)

    return "".join(one(low) if low == high else f"{one(low)}-{one(high)}" for low, high in ranges)


def is_plain_text(text: str) -> bool:
    """Whether it can stand in quotes with no escape, and be read alike with escapes and without."""
    return text.isprintable() and "\\" not in text and not ('"' in text and "'" in text)
