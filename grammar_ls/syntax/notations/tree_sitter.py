"""The EBNF that tools write from tree-sitter's grammars."""

from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features.dialect import Declarations
from grammar_ls.syntax.features.notation import BRACKETS

#: `%extras comment`
_DIRECTIVE = r"^%(?:extras|conflicts|axiom|supertypes)\b"
#: `rules:` on a line of its own
_SECTION = r"^rules:\s*$"


def _recognise(survey: Survey) -> Sign:
    return Sign.MARKS if survey.declares(_DIRECTIVE) or survey.shows(_SECTION) else Sign.NONE


DIALECT = KnownDialect(
    "tree-sitter",
    recognise=_recognise,
    fixes={**BRACKETS, "labels": True, "aliases": True, "chevrons": "call", "target": "any"},
    declarations=Declarations(start=("%axiom", "%start"), tokens=("%externals", "%token")),
)
