"""nearley, an Earley parser for JavaScript: `list -> item ("," item):* {% id %} | null`."""

import re

from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features.dialect import IDENTIFIER, Declarations, OwnToken, Spelling
from grammar_ls.syntax.features.notation import BRACKETS
from grammar_ls.syntax.features.style import Style
from grammar_ls.syntax.tokens import leaf_token
from grammar_ls.syntax.tree import Empty, Opaque
from grammar_ls.work.lazy_pattern import lazy_pattern

#: `%number`, a token of the lexer
_TOKEN = lazy_pattern(r"%[^\W\d]\w*")
_NULL = lazy_pattern(r"null\b")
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
            OwnToken(_TOKEN, lambda match: leaf_token(match, Opaque(*match.span(), match[0]))),
            OwnToken(_NULL, lambda match: leaf_token(match, Empty(*match.span()))),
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
