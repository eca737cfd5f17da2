"""TatSu, a PEG parser generator for Python: `list = first:item {"," item} $ ;`"""

from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features import own_tokens
from grammar_ls.syntax.features.dialect import IDENTIFIER, Spelling
from grammar_ls.syntax.features.notation import PEG
from grammar_ls.syntax.skeleton import STRING
from grammar_ls.syntax.tokens import Kind

#: `@@grammar :: Name`
_DIRECTIVE = r"^@@\w"
#: `@:item`, `@+:item`, or `$ ;`
_OVERRIDE_OR_END = rf"\s@\+?:[\w({STRING}]|\s\$\s*;"
#: A constant in backticks matches nothing.
_CONSTANT = r"`[^`\n]*`"


def _recognise(survey: Survey) -> Sign:
    is_marked = survey.declares(_DIRECTIVE) or (survey.operator == "=" and survey.shows(_OVERRIDE_OR_END))
    return Sign.MARKS if is_marked else Sign.NONE


DIALECT = KnownDialect(
    "tatsu",
    recognise=_recognise,
    fixes={**PEG, "labels": True, "start_name": "start", "strings_match": "words", "trailing_comments": ("//", "#")},
    spelling=Spelling(tokens=(own_tokens.mark(_CONSTANT, Kind.ANNOTATION),), legal_name=IDENTIFIER),
)
