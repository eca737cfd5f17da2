"""pegen, which makes CPython's parser: `list[List]: a=','.item+ &')' { a }`."""

from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features.dialect import IDENTIFIER, Spelling
from grammar_ls.syntax.features.notation import PEG
from grammar_ls.syntax.skeleton import STRING

#: `rule[type]:`, a lookahead `&item`, or a label `a=item`
_MARKS = rf"^\w+\[[\w*]+\].*:|\s[&!][\w{STRING}(]|\s\w+=[\w{STRING}(]"


def _recognise(survey: Survey) -> Sign:
    return Sign.MARKS if survey.defines_with_colon and survey.strings and survey.shows(_MARKS) else Sign.NONE


DIALECT = KnownDialect(
    "pegen",
    recognise=_recognise,
    fixes={**PEG, "operator": ":", "curly": "action", "labels": True, "start_name": "start", "strings_match": "tokens"},
    # Labels make files written after ANTLR look like these.
    spelling=Spelling(modifiers=("fragment",), legal_name=IDENTIFIER),
)
