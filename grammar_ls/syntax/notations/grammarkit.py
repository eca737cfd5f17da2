"""JetBrains' Grammar-Kit: `private list ::= item ("," item)* {pin=1}`."""

from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features.dialect import Declarations, Spelling
from grammar_ls.syntax.features.notation import PEG
from grammar_ls.syntax.features.style import Style
from grammar_ls.syntax.skeleton import STRING

_MODIFIERS = ("private", "external", "meta", "inner", "left", "upper", "fake")
#: `{pin=1}` or `{extends(".*_expr")=expr}`
_ATTRIBUTE = rf"\{{\s*\w+(?:\({STRING}+\))?\s*="


def _recognise(survey: Survey) -> Sign:
    if survey.operator != "::=" or "<" in "".join(survey.names[:1]):
        return Sign.NONE
    return Sign.MARKS if survey.shows(_ATTRIBUTE) or _has_modifiers(survey) else Sign.NONE


def _has_modifiers(survey: Survey) -> bool:
    """`private item ::=` has one. `left paren ::=` has none, where another rule uses `left paren`."""
    modified = [name for name in survey.names if " " in name and name.split()[0] in _MODIFIERS]
    return bool(modified) and not any(name in survey.code for name in modified[:20])


def _declared(text: str) -> dict[str, str]:
    """Left recursion is only for the expressions that `extends` gathers."""
    return {} if "extends" in text else {"takes_recursion": "none"}


DIALECT = KnownDialect(
    "grammarkit",
    recognise=_recognise,
    declared=_declared,
    fixes={
        **PEG,
        "curly": "group",
        "attributes": True,
        "strings_match": "tokens",
        "chevrons": "call",
        "spaced_names": False,
        "bare_words": True,
        "trailing_comments": ("//",),
    },
    spelling=Spelling(modifiers=_MODIFIERS),
    declarations=Declarations(entry_marks=("fake",)),
    style=Style(comment="//"),
)
