"""The notation of the SQL standard: `<list> ::= <item> [ { , <item> }... ]`."""

from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features.notation import Notation


def _resembles(notation: Notation, _: Survey) -> Sign:
    return Sign.MARKS if notation.bare_symbols and notation.curly == "group" else Sign.NONE


DIALECT = KnownDialect(
    "sql",
    fence_names=None,
    resembles=_resembles,
    fixes={"bare_symbols": True, "bare_words": True, "square": "option", "curly": "group", "postfix": False},
)
