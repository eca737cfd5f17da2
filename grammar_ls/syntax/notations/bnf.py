"""Classic BNF: `<list> ::= <item> | <item> "," <list>`. GOLD's files are read as this too."""

from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features.dialect import Declarations
from grammar_ls.syntax.features.notation import Notation
from grammar_ls.syntax.features.style import Style
from grammar_ls.text.escapes import either_quoted


def _resembles(notation: Notation, _: Survey) -> Sign:
    return Sign.MARKS if notation.angle_names else Sign.NONE


_STYLE = Style(operator="::=", string=either_quoted, reference="<{}>")

DIALECT = KnownDialect(
    "bnf", resembles=_resembles, declarations=Declarations(start=("%start", '"Start Symbol"')), style=_STYLE
)
