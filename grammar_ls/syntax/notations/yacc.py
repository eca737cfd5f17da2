"""yacc and Bison: `list : list ',' item { $$ = add($1, $3); } | item ;`"""

from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.dialect import Dialect, Sign, Spelling, Style
from grammar_ls.syntax.notation import BRACKETS

#: `%%` or `%token NAME`
_DIRECTIVE = r"^%(?:%|token|left|right|nonassoc|union|type)"
#: `{ $$ = $1; }`
_ACTION = r"\{[^{}\n]*\$[$\d]"


def _recognise(survey: Survey) -> Sign:
    is_marked = survey.defines_with_colon and (survey.declares(_DIRECTIVE) or survey.shows(_ACTION))
    return Sign.MARKS if is_marked else Sign.NONE


DIALECT = Dialect(
    "yacc",
    recognise=_recognise,
    fixes={
        **BRACKETS,
        "operator": ":",
        "curly": "action",
        "terminator_required": False,
        "leading_bar_is_decoration": False,
        "target": "lr",
    },
    spelling=Spelling(legal_name=("[A-Za-z_][A-Za-z0-9_-]*", "ASCII letters, digits, underscores and hyphens")),
    style=Style(comment="/*", empty="%empty", groups="never", repeats_heads=True),
)
