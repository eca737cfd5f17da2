"""Lark: `?list: item ("," item)* -> items`."""

import re
import string
from typing import Any

from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features import own_tokens
from grammar_ls.syntax.features.dialect import Declarations, Spelling
from grammar_ls.syntax.features.notation import BRACKETS, CERTAIN
from grammar_ls.syntax.features.style import POSTFIX, Preamble, Style
from grammar_ls.syntax.notations.lark_mentions import find_imports, find_mentions
from grammar_ls.syntax.notations.lark_reading import APPLICATION, EXACT, TEMPLATE, instance
from grammar_ls.syntax.skeleton import STRING
from grammar_ls.syntax.tokens import Kind, Token, mark_token
from grammar_ls.text.escapes import as_in_c, character_class, double_quoted

#: `%import common.NUMBER`
_DIRECTIVE = r"^%(?:import|ignore|declare)\b"
#: `?sum:` or `"x" -> alias`
_INLINE_OR_ALIAS = rf"^\?\w+\s*:|^[^{STRING}\n]*+{STRING}.*\s-> *\w+ *$"
#: `~3` or `~2..4`
_COUNT = r"~ *(\d{1,9})(?: *\.\. *(\d{1,9}))?"
#: `"select"i`
_ANY_CASE = r'("(?:[^"\\\n]|\\.)++")i\b'


_NAME = ("_?(?:[a-z][_a-z0-9]*|[A-Z][_A-Z0-9]*)", "letters of one case, digits and underscores")


_DECIMAL = r"[0-9]+\.[0-9]*|\.[0-9]+"
_FLOAT = rf"(?:{_DECIMAL})(?:[eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+"
_NUMBERS = {"INT": "[0-9]+", "FLOAT": _FLOAT, "NUMBER": f"{_FLOAT}|[0-9]+"}
#: What the tokens of `common` match.
_COMMON = {
    **_NUMBERS,
    **{f"SIGNED_{name}": f"[-+]?(?:{pattern})" for name, pattern in _NUMBERS.items()},
    "DECIMAL": _DECIMAL,
    "DIGIT": "[0-9]",
    "HEXDIGIT": "[0-9A-Fa-f]",
    "LCASE_LETTER": "[a-z]",
    "UCASE_LETTER": "[A-Z]",
    "LETTER": "[A-Za-z]",
    "WORD": "[A-Za-z]+",
    "CNAME": "[A-Za-z_][A-Za-z0-9_]*",
    "ESCAPED_STRING": r'"(?:[^"\\\n]|\\.)*"',
    "WS_INLINE": r"[ \t]+",
    "WS": r"[ \t\f\r\n]+",
    "CR": r"\r",
    "LF": r"\n",
    "NEWLINE": r"(?:\r?\n)+",
    "SH_COMMENT": r"#[^\n]*",
    "CPP_COMMENT": r"//[^\n]*",
    "C_COMMENT": r"/\*(?s:.*?)\*/",
    "SQL_COMMENT": r"--[^\n]*",
}


def _recognise(survey: Survey) -> Sign:
    if not survey.defines_with_colon:
        return Sign.NONE
    if survey.declares(_DIRECTIVE) or survey.shows(_INLINE_OR_ALIAS):
        return Sign.MARKS
    has_its_names = "start" in survey.names and any(map(str.isupper, survey.names))
    return Sign.HINT if has_its_names and ";" not in survey.bones else Sign.NONE


def _count(match: re.Match[str]) -> Token:
    return mark_token(match, Kind.POSTFIX, (int(match[1]), int(match[2] or match[1])))


_TOKENS = (
    own_tokens.own(_COUNT, _count),
    own_tokens.any_case_string(_ANY_CASE),
    own_tokens.opaque(APPLICATION),
    own_tokens.mark(r"\\(?= *\n)", Kind.DECORATION),
)


def _declared(text: str) -> dict[str, Any]:
    found = list(TEMPLATE.finditer(text)) if "{" in text else []
    return {"templates": frozenset(one[1] for one in found), "template_rules": tuple(one[0] for one in found)}


def _in_a_class(code: int) -> str:
    """Lark undoes numeric escapes before the pattern is compiled."""
    mark = chr(code)
    return f"\\{mark}" if mark in "\\/[]^-&|~" else mark if " " < mark <= "~" and mark != '"' else as_in_c(code)


def _in_a_pattern(piece: re.Match[str]) -> str:
    """A mark that was given by its number would act as an operator, once Lark has undone the escape."""
    number = piece["byte"] or piece["unit"]
    mark = chr(int(number, 16)) if number else piece[0]
    return f"\\{mark}" if mark in set(string.punctuation) else piece[0]


def _pattern(source: str) -> str:
    pieces = r"\\x(?P<byte>[0-9a-fA-F]{2})|\\u(?P<unit>[0-9a-fA-F]{4})|\\.|/|(?<=\\)\x22"
    return "/" + re.sub(pieces, _in_a_pattern, source).replace("\n", r"\n") + "/"


def _frame(frame: Preamble) -> tuple[list[str], list[str]]:
    imported = [f"%import common.{name}" for name in frame.tokens if name in _COMMON]
    # Lark's default parser fails on a token that is only declared.
    lacking = (name for name in frame.tokens if name not in _COMMON)
    declared = [f"{name}: {double_quoted(frame.tokens[name])}  // Needs a pattern." for name in lacking]
    ignored = [f"%ignore {name}" for name in (*(frame.skipped or ()), *[f"/[{frame.spaces}]+/"] * bool(frame.spaces))]
    return [], [*imported, *declared, *ignored]


_STYLE = Style(
    comment="//",
    empty=None,
    groups="always",
    wraps_lines=False,
    operator=":",
    string=double_quoted,
    names_by_case=True,
    group="({})",
    repeats=POSTFIX,
    at_most="{}~0..{}",
    any_case=lambda text: f"{double_quoted(text)}i",
    characters=lambda ranges: f"/[{character_class(ranges, _in_a_class)}]/",
    pattern=_pattern,
    lexer="own",
    keeping_mark="!",
    entry=("start", ""),
    frame=_frame,
)

DIALECT = KnownDialect(
    "lark",
    other_suffixes=(".lark",),
    imports=find_imports,
    mentions=find_mentions,
    lexing="lark",
    declared=_declared,
    recognise=_recognise,
    errors="lark",
    refuses=("undefined-symbol", "duplicate-rule"),
    instance=instance,
    when_named={**CERTAIN, "exact": EXACT, "square": "option", "terminator": ""},
    fixes={
        **BRACKETS,
        "operator": ":",
        "aliases": True,
        "leading_bar_is_decoration": False,
        "opens_with_bars": False,
        "escapes": True,
        "target": "any",
        "start_name": "start",
        "token_case": "upper",
    },
    spelling=Spelling(
        tokens=_TOKENS,
        legal_name=_NAME,
        modifiers=("%extend", "%override"),
        adding_mark="%extend",
        replacing_mark="%override",
    ),
    declarations=Declarations(
        tokens=("%import", "%declare", "%token"),
        has_many_starts=True,
        needs_start_name=True,
        library=_COMMON,
        token_line="%declare {}",
        import_line="%import common.{}",
    ),
    style=_STYLE,
)
