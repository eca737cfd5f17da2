"""ISO/IEC 14977: `list = item, { ",", item } ;`"""

from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.dialect import Dialect, Sign, Spelling, Style
from grammar_ls.syntax.notation import BRACKETS, Notation


def _resembles(notation: Notation, _: Survey) -> Sign:
    return Sign.MARKS if notation.operator == "=" and (notation.terminator == ";" or notation.commas) else Sign.NONE


DIALECT = Dialect(
    "iso",
    resembles=_resembles,
    fixes={**BRACKETS, "operator": "=", "terminator": ";", "escapes": False},
    spelling=Spelling(other_bar="!"),
    style=Style(comment="(*"),
)
