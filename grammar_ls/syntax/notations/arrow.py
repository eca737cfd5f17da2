"""A textbook's notation: `E → E + T | T`."""

from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features.notation import ARROWS, Notation


def _resembles(notation: Notation, _: Survey) -> Sign:
    return Sign.MARKS if notation.operator in ARROWS else Sign.NONE


DIALECT = KnownDialect(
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
