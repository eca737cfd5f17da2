"""Instaparse, a GLL parser for Clojure: `list = item (<','> item)* <#'\\s*'>`."""

import re

from grammar_ls.syntax.detection.separators import has_commas
from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features import own_tokens
from grammar_ls.syntax.features.dialect import Spelling
from grammar_ls.syntax.features.notation import BRACKETS
from grammar_ls.syntax.features.style import Style
from grammar_ls.syntax.skeleton import STRING
from grammar_ls.syntax.tokens import Kind, mark_token
from grammar_ls.work.lazy_pattern import lazy_pattern

#: `#'[a-z]+'`
_REGEX = r"""#(?:'(?:[^'\\\n]|\\.)++'|"(?:[^"\\\n]|\\.)++")"""
_OUTSIDE_STRINGS = r"""(?:[^#'"\n]|'[^'\n]*'|"[^"\n]*")*"""
_RULE_WITH_REGEX = rf"(?m)^[ \t]*<?[\w-]+>?[ \t]*(?:=|::?=|:)(?:{_OUTSIDE_STRINGS}[\s(<|])?{_REGEX}"
#: `<a b>` groups, and hides its part of the tree. A lone `<name>` is read as in other notations.
_HIDING = r"<(?![\w-]+>)|>"
#: `<'where'>`
_HIDDEN_STRING = lazy_pattern(rf"<{STRING}+>")
_LEAST_HIDDEN = 3


def _recognise(survey: Survey) -> Sign:
    # The tool takes commas for spaces, so a file that has them was written for ISO's notation.
    has_regex = ("#'" in survey.text or '#"' in survey.text) and re.search(_RULE_WITH_REGEX, survey.text)
    hides_strings = not survey.is_angled and len(_HIDDEN_STRING.findall(survey.code)) >= _LEAST_HIDDEN
    return Sign.MARKS if (has_regex or hides_strings) and not has_commas(survey) else Sign.NONE


DIALECT = KnownDialect(
    "instaparse",
    recognise=_recognise,
    fixes={
        **BRACKETS,
        "angle_names": False,
        "angle_tokens": False,
        "spaced_names": False,
        "bare_words": False,
        "terminator_required": False,
        "trailing_comments": (),
        "target": "any",
    },
    spelling=Spelling(
        tokens=(
            own_tokens.opaque(_REGEX),
            own_tokens.own(_HIDING, lambda match: mark_token(match, Kind.OPEN if match[0] == "<" else Kind.CLOSE)),
        )
    ),
    style=Style(comment="(*", joiner="-", groups="always"),
)
