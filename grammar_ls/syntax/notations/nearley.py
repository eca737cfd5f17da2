"""nearley, an Earley parser for JavaScript: `list -> item ("," item):* {% id %} | null`."""

import re

from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features import own_tokens
from grammar_ls.syntax.features.dialect import IDENTIFIER, Declarations, Spelling
from grammar_ls.syntax.features.notation import BRACKETS
from grammar_ls.syntax.features.style import Style

#: `%number`, a token of the lexer
_TOKEN = r"%[^\W\d]\w*"
_NULL = r"null\b"
#: What the files of `@builtin` define
_BUILTINS = r"_|__|wschar|(?:unsigned_)?(?:int|decimal)|percentage|jsonfloat|(?:dq|sq|bt)string"


def _recognise(survey: Survey) -> Sign:
    has_marks = "->" in survey.text and re.search(r"(?m)^@(?:\{%|lexer |builtin )|\s\{%\s(?:(?!\{%).)*%\}", survey.text)
    return Sign.MARKS if has_marks and survey.operator == "->" else Sign.NONE


DIALECT = KnownDialect(
    "nearley",
    recognise=_recognise,
    fixes={
        **BRACKETS,
        "operator": "->",
        "square": "class",
        "curly": "action",
        "angle_names": False,
        "bare_words": False,
        "primes": False,
        "target": "any",
    },
    spelling=Spelling(
        tokens=(
            own_tokens.opaque(_TOKEN),
            own_tokens.empty(_NULL),
        ),
        directive=r"@\{%(?s:(?!@\{%).)*?%\}|@[a-z]+[ \t].*",
        legal_name=IDENTIFIER,
    ),
    declarations=Declarations(builtin_name=_BUILTINS),
    style=Style(
        empty="null",
        groups="always",
        group="({})",
        repeats={(0, 1): "{}:?", (0, None): "{}:*", (1, None): "{}:+"},
    ),
)
