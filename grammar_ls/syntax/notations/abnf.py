"""ABNF, of RFC 5234 and RFC 7405: `list = 1*DIGIT *("," 1*DIGIT) / %x2A`."""

import re

from grammar_ls.syntax.characters import character
from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features import own_tokens
from grammar_ls.syntax.features.dialect import Declarations, Spelling
from grammar_ls.syntax.features.notation import BRACKETS
from grammar_ls.syntax.features.style import Style
from grammar_ls.syntax.skeleton import STRING
from grammar_ls.syntax.tokens import Kind, Token, leaf_token, mark_token
from grammar_ls.syntax.tree import CharRanges, CharSet, Choice, Literal, Node, Repeat, Sequence, any_case
from grammar_ls.work.lazy_pattern import lazy_pattern

_CORE_CLASSES: dict[str, CharRanges] = {
    "ALPHA": ((0x41, 0x5A), (0x61, 0x7A)),
    "BIT": ((0x30, 0x31),),
    "CHAR": ((0x01, 0x7F),),
    "CR": ((0x0D, 0x0D),),
    "CTL": ((0x00, 0x1F), (0x7F, 0x7F)),
    "DIGIT": ((0x30, 0x39),),
    "DQUOTE": ((0x22, 0x22),),
    "HEXDIG": ((0x30, 0x39), (0x41, 0x46), (0x61, 0x66)),
    "HTAB": ((0x09, 0x09),),
    "LF": ((0x0A, 0x0A),),
    "OCTET": ((0x00, 0xFF),),
    "SP": ((0x20, 0x20),),
    "VCHAR": ((0x21, 0x7E),),
    "WSP": ((0x09, 0x09), (0x20, 0x20)),
}
_CRLF, _WSP = Literal(0, 0, "\r\n"), CharSet(0, 0, "WSP", _CORE_CLASSES["WSP"])
#: RFC 5234, appendix B.1.
_CORE_RULES: dict[str, Node] = {
    **{name: CharSet(0, 0, name, ranges) for name, ranges in _CORE_CLASSES.items()},
    "CRLF": _CRLF,
    "LWSP": Repeat(0, 0, Choice(0, 0, (Sequence(0, 0, (_WSP,)), Sequence(0, 0, (_CRLF, _WSP)))), 0, None),
}

#: `%x41`, `=/`, `1*DIGIT` or `a / b`
_MARKS = rf"%[xdb][0-9A-Fa-f]|=/|[\s(=]\d*\*\d*[A-Za-z({STRING}]|\s/\s"
#: In `a + b`, and so in the `a / b` beside it, the marks are a textbook's terminals.
_ARITHMETIC = r"\w [+-] \w"

#: `%x41`, `%x41-5A` or `%d13.10`
_NUMBER = r"%([xdbXDB])([0-9A-Fa-f]+(?:-[0-9A-Fa-f]+|(?:\.[0-9A-Fa-f]+)*))"
#: `*`, `1*`, `2*4`, `3`, or the `1#` of HTTP's lists
_COUNT = r"(\d{0,9})([*#])(\d{0,9})|(\d{1,9})"
#: `"any case"`, `%i"any case"` or `%s"Exact"`
_STRING = r"""(%[siSI])?("[^"\n]*"|'[^'\n]*')"""
_BASES = {"x": 16, "d": 10, "b": 2}


def _recognise(survey: Survey) -> Sign:
    if survey.operator != "=":
        return Sign.NONE
    if survey.suffix == ".abnf":
        return Sign.CERTAIN
    uncommented = re.sub(";.*", "", survey.bones)
    is_terminated = sum(body.rstrip().endswith(";") for body in survey.bodies) * 2 > len(survey.bodies)
    if "|" in uncommented or is_terminated or re.search(_ARITHMETIC, uncommented):
        return Sign.NONE
    return Sign.MARKS if re.search(_MARKS, uncommented) else Sign.NONE


def _number(match: re.Match[str]) -> Token:
    try:
        codes = [int(digits, _BASES[match[1].lower()]) for digits in re.split("[-.]", match[2])]
    except ValueError:
        return mark_token(match, Kind.ERROR)
    if "-" in match[2]:
        return leaf_token(match, CharSet(*match.span(), match[0], ((codes[0], codes[1]),)))
    return leaf_token(match, Literal(*match.span(), "".join(map(character, codes))))


def _count(match: re.Match[str]) -> Token:
    least, _, most, exact = match.groups()
    bounds = (int(exact), int(exact)) if exact else (int(least or 0), int(most) if most else None)
    token = mark_token(match, Kind.PREFIX, bounds)
    if "#" in match[0]:
        # RFC 9110, section 5.6.1: a comma, with optional white space on both sides.
        span = match.span()
        spaces = (Repeat(*span, CharSet(*span, "WSP", _CORE_CLASSES["WSP"]), 0, None) for _ in range(2))
        token.separator = Choice(*span, (Sequence(*span, (next(spaces), Literal(*span, ","), next(spaces))),))
    return token


def _string(match: re.Match[str]) -> Token:
    value = match[2][1:-1]
    is_exact = value and match[1] in ("%s", "%S")
    return leaf_token(match, Literal(*match.span(), value) if is_exact else any_case(*match.span(), value))


_QUOTABLE = lazy_pattern("[ !#-~]+")


def _exact(text: str) -> str:
    if not _QUOTABLE.fullmatch(text):
        return "%x" + ".".join(f"{ord(mark):02X}" for mark in text)
    return f'%s"{text}"' if text.lower() != text.upper() else f'"{text}"'


def _values(ranges: CharRanges) -> str:
    values = [f"%x{low:02X}" + f"-{high:02X}" * (low < high) for low, high in ranges]
    return values[0] if len(values) == 1 else f"({' / '.join(values)})"


_STYLE = Style(
    comment=";",
    joiner="-",
    bar="/",
    placeholder="<to be written>",
    groups="always",
    operator="=",
    string=_exact,
    group="({})",
    repeats={(0, 1): "[{}]", (0, None): "*{}", (1, None): "1*{}"},
    any_case=lambda text: f'"{text}"' if _QUOTABLE.fullmatch(text) else None,
    characters=_values,
    prose=lambda text: f"<{text}>",
    lexer="none",
)

DIALECT = KnownDialect(
    "abnf",
    recognise=_recognise,
    suffix=".abnf",
    errors="abnf",
    refuses=("duplicate-rule",),
    fixes={
        **BRACKETS,
        "operator": "=",
        "terminator": "",
        "commas": False,
        "spaced_names": False,
        "ignore_case": True,
        "has_lexer": False,
        "escapes": False,
        "trailing_comments": (";",),
    },
    spelling=Spelling(
        tokens=(
            own_tokens.own(_NUMBER, _number),
            own_tokens.own(_COUNT, _count),
            own_tokens.own(_STRING, _string),
            own_tokens.mark("=/", Kind.BAR),
        ),
        adding_operator="=/",
        borrows=False,
        exact_case_mark="%s",
        legal_name=("[A-Za-z][A-Za-z0-9-]*", "a letter, and then letters, digits and hyphens"),
    ),
    declarations=Declarations(builtins=_CORE_RULES),
    style=_STYLE,
)
