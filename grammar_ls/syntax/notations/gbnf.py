"""The grammars of llama.cpp: `root ::= [a-z]+ ("," [a-z]+)*`."""

from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.dialect import Declarations, Dialect, Sign, Spelling, Style
from grammar_ls.syntax.notation import QUOTED_TERMINALS


def _recognise(survey: Survey) -> Sign:
    if survey.operator != "::=":
        return Sign.NONE
    if survey.suffix == ".gbnf":
        return Sign.CERTAIN
    has_root = "root" in survey.names and not survey.terminator
    return Sign.MARKS if has_root and not _has_single_quotes(survey) else Sign.NONE


def _has_single_quotes(survey: Survey) -> bool:
    return any(string[0] == "'" and '"' not in string for string in survey.strings)


DIALECT = Dialect(
    "gbnf",
    recognise=_recognise,
    suffix=".gbnf",
    fixes={
        **QUOTED_TERMINALS,
        "square": "class",
        "escapes": True,
        "leading_bar_is_decoration": False,
        "target": "top-down",
        "start_name": "root",
        "has_lexer": False,
    },
    spelling=Spelling(legal_name=("[A-Za-z0-9-]+", "letters, digits and hyphens")),
    declarations=Declarations(needs_start_name=True),
    style=Style(joiner="-", groups="always", wraps_lines=False, bar_ends_line=True),
)
