"""A notation is a record of features. A dialect fixes some of them, and the rest are detected."""

from dataclasses import dataclass
from typing import Any, Literal

from grammar_ls.syntax.dialect import Dialect

_UNKNOWN = Dialect("unknown")


@dataclass(frozen=True, slots=True)
class Notation:
    dialect: Dialect = _UNKNOWN

    # Rules
    operator: str = "::="
    terminator: str = ""
    terminator_required: bool = True
    commas: bool = False
    #: In a rule with no bar, each line is an alternative.
    line_alternatives: bool = False
    leading_bar_is_decoration: bool = True
    #: Most rules that have bars open with one.
    opens_with_bars: bool = False
    #: The rules that take parameters. They are not read, and a use of one is opaque.
    templates: frozenset[str] = frozenset()

    # Names
    angle_names: bool = False
    #: Rules are named without brackets, and `<name>` is a token.
    angle_tokens: bool = False
    spaced_names: bool = False
    hyphenated_names: bool = False
    primes: bool = False
    #: `iEtS` is four symbols.
    glued: bool = False
    ignore_case: bool = False

    # Terminals
    escapes: bool = True
    #: Punctuation stands unquoted, as in `E + T`.
    bare_symbols: bool = False
    #: Keywords stand unquoted, as in `if <test> then`.
    bare_words: bool = False
    #: Among such punctuation, `/` separates alternatives.
    slash_bars: bool = False
    #: Which of `e`, `E`, `0`, `€` and `^` spell the empty string.
    empty_letters: str = ""

    # Brackets and operators
    square: Literal["option", "group", "class", "literal"] = "option"
    curly: Literal["repeat", "group", "action", "literal"] = "repeat"
    postfix: bool = True

    #: Openers of comments that may follow code. More are known at the start of a line.
    trailing_comments: tuple[str, ...] = ("//", "#", "--")

    # What tools add
    labels: bool = False
    aliases: bool = False
    attributes: bool = False
    chevrons: Literal["", "action", "call"] = ""

    # Conventions
    target: str = "ll1"
    ordered_choice: bool = False
    #: Without one, the rules spell out every character, and no name stands for a token from elsewhere.
    has_lexer: bool = True
    start_name: str = ""
    token_case: Literal["", "upper", "lower"] = ""

    @property
    def repeats_heads(self) -> bool:
        """Whether a second rule for a name is the usual way to add alternatives."""
        return self.operator in ARROWS or self.dialect.style.repeats_heads


ARROWS = ("-->", "->", "→", "⟶", "=>", "⇒", "::->")


#: Sets of features that many dialects fix.
QUOTED_TERMINALS: dict[str, Any] = {"bare_symbols": False, "glued": False, "postfix": True}
BRACKETS: dict[str, Any] = {**QUOTED_TERMINALS, "square": "option", "curly": "repeat"}
PEG: dict[str, Any] = {**BRACKETS, "target": "peg", "ordered_choice": True, "terminator_required": False}
