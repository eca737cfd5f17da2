"""Names that stand outside the items of a rule: in a declaration, an action or an annotation."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto

from grammar_ls.syntax.features.exact import COMMENT, DOUBLE_QUOTED, SINGLE_QUOTED
from grammar_ls.syntax.tokens import Token
from grammar_ls.syntax.tree import Name
from grammar_ls.text.edits import Edit
from grammar_ls.work.lazy_pattern import lazy_pattern


class Role(Enum):
    #: Something other than a rule needs it, as with `%start`.
    ENTRY = auto()
    DECLARATION = auto()
    #: It is given a level of precedence, which declares it too.
    PRECEDENCE = auto()
    #: An action or annotation refers to it, as with `$name`.
    REFERENCE = auto()
    #: In code, the constant that the tool makes of a token. Of a rule it makes none.
    CONSTANT = auto()
    #: It is only spelled like the rule, in a string or as the file's title. The rule may be meant, so counts as used.
    NAMESAKE = auto()
    #: A name of another kind, which no rule or token may share.
    LABEL = auto()


DECLARING = (Role.DECLARATION, Role.PRECEDENCE)
#: The roles that make a rule used from outside the rules.
KEEPING = (Role.ENTRY, Role.NAMESAKE, *DECLARING)


@dataclass(slots=True, eq=False)
class Mention(Name):
    role: Role = Role.ENTRY
    #: The edits that give it a new name, where writing that in its place would not do. None if it cannot take it.
    respell: Callable[[str], list[Edit] | None] | None = None


#: No name in these is a mention.
HIDING = f"{COMMENT}|{SINGLE_QUOTED}|{DOUBLE_QUOTED}"
_CONSTANT = lazy_pattern(
    rf"{HIDING}|(?:(?:Lexer|Parser|\bself|\bthis)\.|\btoken(?:_type|_kind_type)?::|\bmake_|(?<![\w$@.])(?<!->)(?<!::))"
    r"(?P<name>[A-Z][A-Z0-9_]*+)(?![\w'\"])"
)


def mentions_in(
    text: str, start: int, end: int, pattern: re.Pattern[str], role: Role = Role.ENTRY
) -> Iterator[Mention]:
    """Each match that has the group `name`. The other matches are what to pass over."""
    for match in pattern.finditer(text, start, end):
        if match["name"]:
            yield Mention(*match.span("name"), match["name"], role=role)


def constants_in(text: str, code: Token) -> Iterator[Mention]:
    """Only names in upper case, since any other is more likely the program's own."""
    for mention in mentions_in(text, code.start, code.end, _CONSTANT, Role.CONSTANT):
        mention.respell = _only_as_an_identifier(mention)
        yield mention


def _only_as_an_identifier(mention: Mention) -> Callable[[str], list[Edit] | None]:
    return lambda name: [Edit(mention.start, mention.end, name)] if name.isidentifier() else None
