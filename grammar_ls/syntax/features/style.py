"""How a notation is written, by a conversion or where a file shows no habit. `{}` is what goes inside a format."""

import re
from collections.abc import Callable, Mapping
from typing import Literal, NamedTuple

from grammar_ls.syntax.tree import CharRanges


class Preamble(NamedTuple):
    """What a tool's file must declare."""

    title: str
    start: str
    #: The tokens that have no rule, each with its name in the source.
    tokens: dict[str, str]
    #: The rules for what stands between tokens. None if nothing may.
    skipped: list[str] | None
    #: The white space to skip besides, as the inside of a class.
    spaces: str
    #: What the source's rule matched, for those of the tokens that had one.
    remarks: dict[str, str]


class Style(NamedTuple):
    #: Its opener.
    comment: str = "#"
    #: What joins the words of a new name.
    joiner: str = "_"
    bar: str = ""
    #: None where an empty alternative can only be written as nothing.
    empty: str | None = ""
    #: The body of a rule that is yet to be written.
    placeholder: str = "..."
    #: Whether groups and loops belong in it.
    groups: Literal["always", "never", "as the file does"] = "as the file does"
    #: Without one, a conversion makes a rule of each group and repetition.
    group: str = ""
    #: By the least and most rounds. One with brackets of its own needs no group.
    repeats: Mapping[tuple[int, int | None], str] = {}
    #: Whether a second rule for a name is the usual way to add alternatives.
    repeats_heads: bool = False
    #: False where the end of a line can be the end of the rule.
    wraps_lines: bool = True
    bar_ends_line: bool = False
    #: Before a rule, if its strings would otherwise be left out of the tree.
    keeping_mark: str = ""

    # The rest is for a whole file. Only a notation with an operator can be converted to.
    operator: str = ""
    string: Callable[[str], str] = str
    #: Whether a token's name is in upper case, and any other in lower case.
    names_by_case: bool = False
    reference: str = "{}"
    terminator: str = ""
    between: str = " "
    #: Up to so many of one item. It is for a tool that multiplies out a row of options.
    at_most: str = ""
    #: Whether `string` can write this text. If not, its characters are written one by one.
    can_quote: Callable[[str], bool] = lambda _: True
    any_case: Callable[[str], str | None] = lambda _: None
    characters: Callable[[CharRanges], str] | None = None
    pattern: Callable[[str], str] | None = None
    prose: Callable[[str], str] | None = None
    has_exceptions: bool = False
    #: `own`: tokens are rules of their own kind. `needed`: and even a single character must be a token.
    lexer: Literal["none", "outside", "own", "needed"] = "outside"
    #: Whether its lexer is another program, for which token rules become declarations.
    declares_tokens: bool = False
    #: The rule that the tool starts from, and what ends it.
    entry: tuple[str, str] = ("", "")
    reserved: frozenset[str] = frozenset()
    #: Before a token that only tokens use, and after one that is skipped.
    token_marks: tuple[str, str] = ("", "")
    #: The lines above and below the rules.
    frame: Callable[[Preamble], tuple[list[str], list[str]]] = lambda _: ([], [])

    def name(self, words: list[str], is_token: bool) -> str:
        return by_case(words, is_token) if self.names_by_case else self.joiner.join(words)

    @property
    def own_brackets(self) -> dict[tuple[int, int | None], tuple[str, str]]:
        """What goes round a new option or loop, where no file can have a habit of its own."""
        found = {}
        for bounds, form in () if self.repeats in (POSTFIX, BRACKETED) else self.repeats.items():
            opener, _, closer = (form if form.endswith("]") else form.format(self.group)).partition("{}")
            found[bounds] = opener, closer
        return found


def by_case(words: list[str], is_token: bool) -> str:
    name = "_".join(re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", word) for word in words)
    return name.upper() if is_token else name.lower()


POSTFIX: Mapping[tuple[int, int | None], str] = {(0, 1): "{}?", (0, None): "{}*", (1, None): "{}+"}
BRACKETED: Mapping[tuple[int, int | None], str] = {(0, 1): "[ {} ]", (0, None): "{{ {} }}"}
