"""Classic BNF: `<list> ::= <item> | <item> "," <list>`. GOLD's files are read as this too."""

from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.dialect import Declarations, Dialect, Sign
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.writing import Writing, either_quoted, joined_by


def _resembles(notation: Notation, _: Survey) -> Sign:
    return Sign.MARKS if notation.angle_names else Sign.NONE


_WRITING = Writing("::=", either_quoted, joined_by("_"), reference="<{}>")

DIALECT = Dialect(
    "bnf", resembles=_resembles, declarations=Declarations(start=("%start", '"Start Symbol"')), writing=_WRITING
)
