"""A notation is a record of features. A dialect fixes some of them, and the rest are detected."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from grammar_ls.syntax.features.dialect import Dialect
from grammar_ls.syntax.features.exact import Exact

_UNKNOWN = Dialect("unknown")


@dataclass(frozen=True, slots=True)
class Notation:
    dialect: Dialect = _UNKNOWN

    # Rules
    operator: str = "::="
    terminator: str = ""
    terminator_required: bool = True
    commas: bool = False
    #: `a + b` is a sequence.
    plus_joins: bool = False
    #: In a rule with no bar, each line is an alternative.
    line_alternatives: bool = False
    leading_bar_is_decoration: bool = True
    #: Most rules that have bars open with one.
    opens_with_bars: bool = False
    #: The rules that take parameters. They are not read, and a use of one is opaque.
    templates: frozenset[str] = frozenset()
    #: Their texts, where the dialect can say what a use stands for.
    template_rules: tuple[str, ...] = ()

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
    #: Bars are the quotes, as in `|while|`.
    bar_quotes: bool = False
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
    #: With `operand`, braces group only before an operator, and are otherwise text.
    curly: Literal["repeat", "option", "group", "operand", "action", "literal"] = "repeat"
    #: Unless a setting says, each pair is judged where it stands.
    round: Literal["guessed", "group", "literal"] = "guessed"
    #: The settings for brackets that the author has given, and those that the sense of the grammar has.
    settled: frozenset[str] = frozenset()
    turned: frozenset[str] = frozenset()
    postfix: bool = True
    #: Whether braces that hold code are the actions of a translation scheme, whatever other braces are.
    has_schemes: bool = False

    #: Openers of comments that may follow code. More are known at the start of a line.
    trailing_comments: tuple[str, ...] = ("//", "#", "--")

    # What tools add
    #: Set where the tool's syntax is known, and nothing need be guessed.
    exact: Exact | None = None
    #: Whether the file is surely its tool's, so that what the tool would refuse is an error.
    is_strict: bool = False
    #: Each string that stands for a token, with the token's name.
    token_aliases: tuple[tuple[str, str], ...] = ()
    #: Whether an action before the end of an alternative is an empty rule.
    mid_rule_actions: bool = False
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
    #: With `declared`, no rule is a token.
    token_case: Literal["", "upper", "lower", "declared"] = ""
    #: The left recursion that its tool takes, if that is not just what the target says.
    takes_recursion: Literal["", "none", "direct"] = ""
    #: Whether its tool settles every ambiguity in a way that authors rely on. Operators then bind by their order.
    settles_ambiguity: bool = False
    #: Under ordered choice: whether a string matches a token, or text, and whether spaces are skipped between strings.
    strings_match: Literal["text", "text between spaces", "words", "tokens"] = "text"

    @property
    def repeats_heads(self) -> bool:
        """Whether a second rule for a name is the usual way to add alternatives."""
        return self.operator in ARROWS or self.dialect.style.repeats_heads


class Preset(NamedTuple):
    """What is said of a file's notation from outside its rules."""

    notation: str = "auto"
    #: Keys of `MEANINGS` with their values: from the settings, and from the sense of the grammar.
    settled: tuple[tuple[str, str], ...] = ()
    turned: tuple[tuple[str, str], ...] = ()

    def fixes(self) -> dict[str, Any]:
        given = dict(self.settled + self.turned)
        found: dict[str, Any] = {MEANINGS[key][0]: MEANINGS[key][1][value] for key, value in given.items()}
        found |= {"has_schemes": given["braces"] == "action"} if "braces" in given else {}
        return found | {"settled": frozenset(dict(self.settled)), "turned": frozenset(dict(self.turned))}


#: For each setting of a kind of bracket, its field of `Notation`, and that field's value for each of its own.
MEANINGS = {
    "brackets": ("square", {"option": "option", "class": "class", "group": "group", "terminal": "literal"}),
    "braces": (
        "curly",
        {"repetition": "repeat", "option": "option", "group": "group", "action": "action", "terminal": "literal"},
    ),
    "parentheses": ("round", {"group": "group", "terminal": "literal"}),
}
ARROWS = ("-->", "->", "→", "⟶", "=>", "⇒", "::->")


#: Sets of features that many dialects fix.
QUOTED_TERMINALS: dict[str, Any] = {"bare_symbols": False, "glued": False, "postfix": True}
BRACKETS: dict[str, Any] = {**QUOTED_TERMINALS, "square": "option", "curly": "repeat"}
PEG: dict[str, Any] = {
    **BRACKETS,
    "target": "peg",
    "ordered_choice": True,
    "terminator_required": False,
    "takes_recursion": "",
}
#: With `exact`, every feature that is otherwise detected.
CERTAIN: dict[str, Any] = {
    **QUOTED_TERMINALS,
    **dict.fromkeys(("commas", "angle_names", "spaced_names", "line_alternatives", "primes", "angle_tokens"), False),
    **dict.fromkeys(("leading_bar_is_decoration", "opens_with_bars", "bare_words", "terminator_required"), False),
    "empty_letters": "",
    "escapes": True,
    "square": "class",
    "curly": "action",
    "terminator": ";",
}
