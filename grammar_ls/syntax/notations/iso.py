"""ISO/IEC 14977: `list = item, { ",", item } ;`"""

from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.dialect import Dialect, Sign, Spelling, Style
from grammar_ls.syntax.notation import BRACKETS, Notation
from grammar_ls.syntax.writing import BRACKETED, Writing, is_plain_text, joined_by


def _resembles(notation: Notation, _: Survey) -> Sign:
    return Sign.MARKS if notation.operator == "=" and (notation.terminator == ";" or notation.commas) else Sign.NONE


_WRITING = Writing(
    "=",
    lambda text: f"'{text}'" if '"' in text else f'"{text}"',
    joined_by("_"),
    terminator=" ;",
    between=", ",
    comment="(* {} *)",
    group="( {} )",
    repeats=BRACKETED,
    prose=lambda text: f"? {text} ?",
    has_exceptions=True,
    can_quote=lambda text: text == "\\" or is_plain_text(text),
)

DIALECT = Dialect(
    "iso",
    resembles=_resembles,
    fixes={**BRACKETS, "operator": "=", "terminator": ";", "escapes": False},
    spelling=Spelling(other_bar="!"),
    style=Style(comment="(*"),
    writing=_WRITING,
)
