"""The grammars of llama.cpp: `root ::= [a-z]+ ("," [a-z]+)*`."""

from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features import own_tokens
from grammar_ls.syntax.features.dialect import Declarations, Spelling
from grammar_ls.syntax.features.notation import QUOTED_TERMINALS
from grammar_ls.syntax.features.style import POSTFIX, Style
from grammar_ls.text.escapes import as_in_c, character_class, double_quoted


def _recognise(survey: Survey) -> Sign:
    if survey.operator != "::=":
        return Sign.NONE
    if survey.suffix == ".gbnf":
        return Sign.CERTAIN
    has_root = "root" in survey.names and not survey.terminator
    return Sign.MARKS if has_root and not _has_single_quotes(survey) else Sign.NONE


def _has_single_quotes(survey: Survey) -> bool:
    return any(string[0] == "'" and '"' not in string for string in survey.strings)


#: `<think>`, `<[1000]>`, or with `!` any token but that
_TOKEN = own_tokens.opaque(r"!?<[^<>\s]+>")


_STYLE = Style(
    joiner="-",
    groups="always",
    wraps_lines=False,
    bar_ends_line=True,
    operator="::=",
    string=double_quoted,
    group="({})",
    repeats=POSTFIX,
    characters=lambda ranges: f"[{character_class(ranges, as_in_c)}]",
    lexer="none",
    entry=("root", ""),
)

DIALECT = KnownDialect(
    "gbnf",
    errors="gbnf",
    refuses=("undefined-symbol", "left-recursion"),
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
        "takes_recursion": "none",
    },
    spelling=Spelling(tokens=(_TOKEN,), legal_name=("[A-Za-z0-9-]+", "letters, digits and hyphens")),
    declarations=Declarations(needs_start_name=True),
    style=_STYLE,
)
