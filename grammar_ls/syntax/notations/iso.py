"""ISO/IEC 14977: `list = item, { ",", item } ;`"""

from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features.dialect import Spelling
from grammar_ls.syntax.features.notation import BRACKETS, Notation
from grammar_ls.syntax.features.style import BRACKETED, Style
from grammar_ls.text.escapes import is_plain_text


def _resembles(notation: Notation, _: Survey) -> Sign:
    return Sign.MARKS if notation.operator == "=" and (notation.terminator == ";" or notation.commas) else Sign.NONE


_STYLE = Style(
    comment="(*",
    operator="=",
    string=lambda text: f"'{text}'" if '"' in text else f'"{text}"',
    terminator=" ;",
    between=", ",
    group="( {} )",
    repeats=BRACKETED,
    prose=lambda text: f"? {text} ?",
    has_exceptions=True,
    can_quote=lambda text: text == "\\" or is_plain_text(text),
)

DIALECT = KnownDialect(
    "iso",
    resembles=_resembles,
    fixes={**BRACKETS, "operator": "=", "terminator": ";", "escapes": False},
    spelling=Spelling(other_bar="!"),
    style=_STYLE,
)
