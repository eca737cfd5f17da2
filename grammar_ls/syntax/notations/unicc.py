"""UniCC, an LALR(1) parser generator: `list$ : list ',' item = items | item`."""

import re

from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features.dialect import Declarations, Spelling
from grammar_ls.syntax.features.notation import BRACKETS

#: `%skip /\s+/`
_DIRECTIVE = r"^%skip\b"
#: `program$ :`
_START_HEAD = r"^@?\w+\$\s*:"
#: `<< '+' '-'` declares operators that group to the left.
_PRECEDENCE = ("<<", ">>", "^^")


def _recognise(survey: Survey) -> Sign:
    is_marked = survey.defines_with_colon and (survey.declares(_DIRECTIVE) or survey.shows(_START_HEAD))
    return Sign.MARKS if is_marked else Sign.NONE


DIALECT = KnownDialect(
    "unicc",
    recognise=_recognise,
    fixes={**BRACKETS, "aliases": True, "terminator_required": False, "target": "lr"},
    spelling=Spelling(directive=rf"[ \t]*(?:{'|'.join(map(re.escape, _PRECEDENCE))}).*"),
    declarations=Declarations(precedence=(*_PRECEDENCE, *Declarations().precedence), start_mark="$"),
)
