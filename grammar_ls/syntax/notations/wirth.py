"""Wirth's notation: `list = item { "," item } .`"""

from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features.notation import BRACKETS, Notation
from grammar_ls.syntax.features.style import BRACKETED, Style
from grammar_ls.text.escapes import either_quoted


def _resembles(notation: Notation, _: Survey) -> Sign:
    if notation.terminator == ".":
        return Sign.MARKS
    return Sign.HINT if notation.operator == "=" else Sign.NONE


_STYLE = Style(comment="(*", operator="=", string=either_quoted, terminator=" .", group="( {} )", repeats=BRACKETED)

DIALECT = KnownDialect(
    "wirth",
    resembles=_resembles,
    fixes={**BRACKETS, "operator": "=", "terminator": "."},
    style=_STYLE,
)
