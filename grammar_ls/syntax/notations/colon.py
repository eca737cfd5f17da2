"""Rules with a colon, as in Python's reference or after ANTLR: `list: item ("," item)*`."""

from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.dialect import Dialect, Sign, Spelling
from grammar_ls.syntax.notation import BRACKETS, Notation


def _resembles(notation: Notation, _: Survey) -> Sign:
    return Sign.MARKS if notation.operator == ":" else Sign.NONE


DIALECT = Dialect(
    "colon",
    resembles=_resembles,
    fixes={**BRACKETS, "operator": ":"},
    spelling=Spelling(modifiers=("fragment",)),
)
