"""A textbook's notation: `E → E + T | T`."""

from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.dialect import Dialect, Sign
from grammar_ls.syntax.notation import ARROWS, Notation


def _resembles(notation: Notation, _: Survey) -> Sign:
    return Sign.MARKS if notation.operator in ARROWS else Sign.NONE


DIALECT = Dialect(
    "arrow",
    resembles=_resembles,
    fixes={
        "bare_symbols": True,
        "bare_words": True,
        "square": "literal",
        "curly": "literal",
        "postfix": False,
        "terminator": "",
    },
)
