"""Rules with a colon, as in Python's reference or after ANTLR: `list: item ("," item)*`."""

from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features.dialect import Spelling
from grammar_ls.syntax.features.notation import BRACKETS, Notation


def _resembles(notation: Notation, _: Survey) -> Sign:
    return Sign.MARKS if notation.operator == ":" else Sign.NONE


DIALECT = KnownDialect(
    "colon",
    resembles=_resembles,
    fixes={**BRACKETS, "operator": ":"},
    spelling=Spelling(modifiers=("fragment",)),
)
