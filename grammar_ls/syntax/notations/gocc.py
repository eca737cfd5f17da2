"""gocc, an LR(1) parser generator for Go: `List : List "," item << add($0, $2) >> | item ;`"""

import re
from typing import TYPE_CHECKING

from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features.dialect import IDENTIFIER, Declarations, Spelling
from grammar_ls.syntax.features.lexing import Lexing, TokenTraits
from grammar_ls.syntax.features.notation import BRACKETS
from grammar_ls.syntax.features.style import Style

if TYPE_CHECKING:
    from grammar_ls.syntax.document import Document

#: `!whitespace :`, `<< $0, nil >>`, or a header that opens with `<<`
_MARKS = r"(?m)^!\w+\s*:|<<.{0,300}(?:\$\d|nil|import)|^<<\s"


def _recognise(survey: Survey) -> Sign:
    return Sign.MARKS if survey.defines_with_colon and re.search(_MARKS, survey.text) else Sign.NONE


def _traits(document: "Document") -> dict[str, TokenTraits]:
    fragments = {name: TokenTraits(is_fragment=True) for name in document.rules if name.startswith("_")}
    return fragments | dict.fromkeys(document.marked_rules(("!",)), TokenTraits(is_skipped=True))


DIALECT = KnownDialect(
    "gocc",
    recognise=_recognise,
    fixes={
        **BRACKETS,
        "operator": ":",
        "chevrons": "action",
        "leading_bar_is_decoration": False,
        "target": "lr",
        "token_case": "lower",
    },
    spelling=Spelling(legal_name=IDENTIFIER),
    declarations=Declarations(entry_marks=("!",)),
    lexing=Lexing("ahead", _traits, dot_gives_way=True),
    style=Style(comment="//", empty="empty", groups="never"),
)
