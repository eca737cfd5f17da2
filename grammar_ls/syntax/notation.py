"""A notation is a record of features. The named presets only fix some of them."""

from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True, slots=True)
class Notation:
    name: str = "bnf"

    # Rules
    operator: str = "::="
    terminator: str = ""
    terminator_required: bool = True
    commas: bool = False
    #: In a rule with no bar, each line is an alternative.
    line_alternatives: bool = False
    leading_bar_is_decoration: bool = True

    # Names
    angle_names: bool = False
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
    square: Literal["option", "class", "literal"] = "option"
    curly: Literal["repeat", "group", "action", "literal"] = "repeat"
    postfix: bool = True
    #: `/` separates alternatives and counts come first, as in `1*DIGIT / %x41`.
    abnf: bool = False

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
    start_name: str = ""
    token_case: Literal["", "upper", "lower"] = ""

    @property
    def repeats_heads(self) -> bool:
        """Whether a second rule for a name is the usual way to add alternatives."""
        return self.operator in ARROWS or self.name == "yacc"


ARROWS = ("-->", "->", "→", "⟶", "=>", "⇒", "::->")

_QUOTED: dict[str, Any] = {"bare_symbols": False, "glued": False, "postfix": True}
_BRACKETS: dict[str, Any] = {**_QUOTED, "square": "option", "curly": "repeat"}
_PEG: dict[str, Any] = {**_BRACKETS, "target": "peg", "ordered_choice": True, "terminator_required": False}

#: The features that each name fixes. The others are still detected.
PRESETS: dict[str, dict[str, Any]] = {
    "bnf": {},
    "w3c": {**_QUOTED, "square": "class", "escapes": False},
    "iso": {**_BRACKETS, "operator": "=", "terminator": ";", "escapes": False},
    "wirth": {**_BRACKETS, "operator": "=", "terminator": "."},
    "colon": {**_BRACKETS, "operator": ":"},
    "arrow": {
        "bare_symbols": True,
        "bare_words": True,
        "square": "literal",
        "curly": "literal",
        "postfix": False,
        "terminator": "",
    },
    "sql": {"bare_symbols": True, "bare_words": True, "square": "option", "curly": "group", "postfix": False},
    "abnf": {
        **_BRACKETS,
        "abnf": True,
        "operator": "=",
        "terminator": "",
        "commas": False,
        "spaced_names": False,
        "ignore_case": True,
        "escapes": False,
        "trailing_comments": (";",),
    },
    "gbnf": {
        **_QUOTED,
        "square": "class",
        "escapes": True,
        "leading_bar_is_decoration": False,
        "target": "top-down",
        "start_name": "root",
    },
    "yacc": {
        **_BRACKETS,
        "operator": ":",
        "curly": "action",
        "terminator_required": False,
        "leading_bar_is_decoration": False,
        "target": "lr",
    },
    "gocc": {
        **_BRACKETS,
        "operator": ":",
        "chevrons": "action",
        "leading_bar_is_decoration": False,
        "target": "lr",
        "token_case": "lower",
    },
    "grammarkit": {
        **_PEG,
        "curly": "group",
        "attributes": True,
        "chevrons": "call",
        "spaced_names": False,
        "bare_words": True,
        "trailing_comments": ("//",),
    },
    "tatsu": {**_PEG, "labels": True, "start_name": "start", "trailing_comments": ("//", "#")},
    "pegen": {**_PEG, "operator": ":", "curly": "action", "labels": True, "start_name": "start"},
    "lark": {
        **_BRACKETS,
        "operator": ":",
        "aliases": True,
        "target": "any",
        "start_name": "start",
        "token_case": "upper",
    },
    "unicc": {**_BRACKETS, "aliases": True, "terminator_required": False, "target": "lr"},
    "tree-sitter": {**_BRACKETS, "labels": True, "aliases": True, "chevrons": "call", "target": "any"},
}
