"""How a dialect's tool cuts text into tokens."""

from collections.abc import Callable
from importlib import import_module
from typing import Literal, NamedTuple

from grammar_ls.syntax.document import Document
from grammar_ls.syntax.features.dialect import Dialect
from grammar_ls.syntax.tree import Node


class TokenTraits(NamedTuple):
    """What a token's rule says besides its texts."""

    #: It is only a part of other tokens.
    is_fragment: bool = False
    is_skipped: bool = False
    priority: int = 0
    any_case: bool = False
    #: The token that the parser gets in its place.
    given_as: str = ""
    mode: str = ""
    #: As `runtime.scanning.Matcher` has them.
    commands: tuple[tuple[str, str], ...] = ()
    #: Whether code has a say in what it matches or gives.
    has_code: bool = False


class Lexing(NamedTuple):
    #: As `runtime.scanning.Reading` has them. `ranked` is for the target `lr`, and is `each` under any other.
    manner: Literal["fitting", "ranked", "ahead"] = "fitting"
    #: By the rules' names. That of "" holds for the strings in syntax rules.
    traits: Callable[[Document], dict[str, TokenTraits]] | None = None
    #: What its directives skip, if they are more than a list of names, strings and patterns.
    skipped: Callable[[Document], list[Node]] | None = None
    #: Whether a token's rule is made into one regular expression, with its widest alternatives first.
    rules_are_patterns: bool = False
    #: A regular expression as the tool hands it to its engine.
    as_compiled: Callable[[str], str] = str
    #: Of two equally wide tokens, the one with the higher number comes first. It is given a token's name.
    tie_break: Callable[[Document, str], int] | None = None
    #: Whether `.` in a loop is any character that does not end the loop.
    dot_gives_way: bool = False
    #: What marks a rule as only a part of other tokens.
    fragment_mark: str = ""


def lexing_of(dialect: Dialect) -> Lexing:
    found: Lexing = import_module(f"{__package__}.notations.{dialect.lexing}").LEXING if dialect.lexing else Lexing()
    return found
