"""Wirth's notation: `list = item { "," item } .`"""

from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.dialect import Dialect, Sign, Style
from grammar_ls.syntax.notation import BRACKETS, Notation
from grammar_ls.syntax.writing import BRACKETED, Writing, either_quoted, joined_by


def _resembles(notation: Notation, _: Survey) -> Sign:
    if notation.terminator == ".":
        return Sign.MARKS
    return Sign.HINT if notation.operator == "=" else Sign.NONE


_WRITING = Writing(
    "=", either_quoted, joined_by("_"), terminator=" .", comment="(* {} *)", group="( {} )", repeats=BRACKETED
)

DIALECT = Dialect(
    "wirth",
    resembles=_resembles,
    fixes={**BRACKETS, "operator": "=", "terminator": "."},
    style=Style(comment="(*"),
    writing=_WRITING,
)
