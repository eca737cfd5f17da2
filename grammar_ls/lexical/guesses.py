"""What a token without a rule is taken to match."""

import re

from grammar_ls.syntax.document import Document
from grammar_ls.work.lazy_pattern import lazy_pattern

END_NAMES = ("EOF", "EOI", "ENDMARKER", "$")
#: Where a word of a name starts and ends, so that `PRINT` is no integer and `STRUCT` no string.
_STARTS, _ENDS = r"(?-i:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))", r"(?=lit|con|val|tok|(?-i:(?<=[a-z])[A-Z])|[^a-z]|$)"
_NUMBER = rf"(?<!e)num|number|{_STARTS}(?:int{_ENDS}|float|real)|integer|digits?$"
_BY_NAME = (
    (lazy_pattern(_NUMBER, re.I), r"\d+(?:\.\d+)?"),
    (lazy_pattern(r"^id(?![a-z])|ident|name|letter|alpha", re.I), r"[^\W\d]\w*"),
    (lazy_pattern(rf"{_STARTS}str{_ENDS}|string", re.I), r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*\'"""),
)
_A_KIND = lazy_pattern(r"(?i)number|integer|identifier|name|string|[\w -]+ (?:literal|constant|number|name)")
_CHARACTERS = {"letter": r"[^\W\d_]", "alpha": r"[^\W\d_]", "digit": "[0-9]"}


def imported_name(document: Document, name: str) -> str:
    """What a token is called where it is imported from."""
    imports = " ".join(document.directives(("%import",)))
    aliases: list[str] = re.findall(rf"(\w+)\s*->\s*{re.escape(name)}\b", imports)
    return next(iter(aliases), name)


def known_pattern(document: Document, name: str) -> str | None:
    """Of a token from the tool's own library, or of one that has a string for an alias."""
    library = document.notation.dialect.declarations.library
    strings = (re.escape(text) for text, token in document.notation.token_aliases if token == name)
    return (library and library.get(imported_name(document, name))) or "|".join(strings) or None


def described_by_its_alias(document: Document, name: str) -> str | None:
    """In `%token NUM "number"`, the alias is for messages, and is not the token's text."""
    aliases = (text for text, token in document.notation.token_aliases if token == name and _A_KIND.fullmatch(text))
    return next((guessed_pattern(name) or guessed_pattern(text) for text in aliases), None)


def guessed_pattern(name: str) -> str | None:
    """What its name says: a number, an identifier or a string."""
    return "|".join(pattern for hint, pattern in _BY_NAME if hint.search(name)) or None


def guessed_character(name: str) -> str | None:
    """For an undefined name inside a token."""
    return _CHARACTERS.get(name.lower())


def looks_like_a_token(word: str) -> bool:
    return len(word) > 1 and word.isupper()
