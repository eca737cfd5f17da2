"""GOLD, an LALR(1) parser generator: `<List> ::= Id ',' <List> | Id` and `Id = {Letter}{AlphaNumeric}*`."""

import re

from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features import own_tokens
from grammar_ls.syntax.features.dialect import Declarations, Spelling
from grammar_ls.syntax.features.style import Style

#: `{Letter}` or `[+-]`, a set of characters
_SET = r"\{[\w #&.-]+\}|\[(?:'[^'\n]*'|[^]'\n])+\]"


def _recognise(survey: Survey) -> Sign:
    return Sign.MARKS if re.search(r'(?m)^"Start Symbol"[ \t]*=[ \t]*<', survey.text) else Sign.NONE


DIALECT = KnownDialect(
    "gold",
    recognise=_recognise,
    fixes={
        "angle_names": True,
        "bare_words": True,
        "square": "class",
        "ignore_case": True,
        "escapes": False,
        "postfix": True,
        "target": "lr",
    },
    spelling=Spelling(
        tokens=(own_tokens.opaque(_SET),),
        directive=r"Comment (?:Start|End|Line)[ \t]*=.*",
    ),
    declarations=Declarations(start=('"Start Symbol"',), entry_rule=r"(?i)whitespace\s*="),
    style=Style(comment="!", groups="never"),
)
