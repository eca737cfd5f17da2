"""gocc, an LR(1) parser generator for Go: `List : List "," item << add($0, $2) >> | item ;`"""

import re

from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features.dialect import IDENTIFIER, Declarations, Spelling
from grammar_ls.syntax.features.notation import BRACKETS
from grammar_ls.syntax.features.style import Style

#: `!whitespace :`, `<< $0, nil >>`, or a header that opens with `<<`
_MARKS = r"(?m)^!\w+\s*:|<<.{0,300}(?:\$\d|nil|import)|^<<\s"


def _recognise(survey: Survey) -> Sign:
    return Sign.MARKS if survey.defines_with_colon and re.search(_MARKS, survey.text) else Sign.NONE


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
    lexing="gocc",
    style=Style(comment="//", empty="empty", groups="never"),
)
