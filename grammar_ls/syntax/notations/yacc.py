"""yacc and Bison: `list : list ',' item { $$ = add($1, $3); } | item ;`"""

import re
from typing import Any

from grammar_ls.syntax.characters import string_value
from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features import own_tokens
from grammar_ls.syntax.features.dialect import Declarations, Spelling
from grammar_ls.syntax.features.exact import COMMENT, DOUBLE_QUOTED, SINGLE_QUOTED, Exact, Regions
from grammar_ls.syntax.features.notation import BRACKETS, CERTAIN
from grammar_ls.syntax.features.style import Preamble, Style
from grammar_ls.syntax.notations.yacc_mentions import NAME, find_mentions
from grammar_ls.syntax.skeleton import Region, Zone
from grammar_ls.syntax.tokens import Kind
from grammar_ls.text.escapes import escaped
from grammar_ls.work.lazy_pattern import lazy_pattern

#: `%%` or `%token NAME`
_DIRECTIVE = r"^%(?:%|token|left|right|nonassoc|union|type)"
#: `{ $$ = $1; }`
_ACTION = r"\{[^{}\n]*\$[$\d]"
#: Code between `<<` and `>>` may hold the same.
_OTHER_ACTION = r"^[ \t]*<<(?:\s|$)"

_RULES_SECTION = lazy_pattern(
    rf"(?<!\S)%%(?:(?s:.*?)^)??[ \t]*{NAME}(?:\[{NAME}\])?(?:\s|{COMMENT})*+:(?![:=])", re.MULTILINE
)
_HEAD_AT_THE_START = lazy_pattern(rf"{NAME}(?:\[{NAME}\])?(?:\s|{COMMENT})*+:")
#: `PLUSEQ "+="`, with a number between or `_( )` round the string if it likes
_ALIAS = lazy_pattern(rf"({NAME})\s+(?:\d\w*\s+)?(?:_\()?({DOUBLE_QUOTED})")
#: It goes on to the next one, or to its code. A comment is part of it only if more of it follows.
_DECLARATION = (
    rf"%[A-Za-z](?:{SINGLE_QUOTED}|{DOUBLE_QUOTED}|<(?:[^<>\n]|<[^<>\n]*>)*+>|[^%{{/'\"<;]++"
    rf"|(?:(?>{COMMENT})\s*+)++(?=[\w'\"<]))*+"
)
_LEXER_OF_JISON = r"%lex(?![\w-])(?s:.*?)\n/lex"
_IN_DECLARATIONS = lazy_pattern(
    rf"(?P<comment>{COMMENT}|{_LEXER_OF_JISON})|(?P<directive>%%|{_DECLARATION})|(?P<code>\{{)"
    rf"|(?P<action>%\{{(?s:.*?)%\}}|[^\s%{{/]+|[%/])"
)
_REST_OF_A_DECLARATION = lazy_pattern(r"(?P<code>\{)|(?P<action>[^{;]*;|[^{;]+\Z)")
_IN_RULES = lazy_pattern(
    rf"(?P<comment>{COMMENT})|(?P<string>{SINGLE_QUOTED}|{DOUBLE_QUOTED})|(?P<code>(?:<[^<>\n]*>\s*|%\?\s*|=\s*)?\{{)"
    rf"|(?P<action>%(?:prec|dprec|expect(?:-rr)?)\s*(?:{NAME}|\d+|{SINGLE_QUOTED}|{DOUBLE_QUOTED})|%merge\s*<[^>]*>"
    rf"|(?<=[\w'\"}}])\[{NAME}\]|;(?=[\s;]*\|))|%empty|(?P<directive>%%|{_DECLARATION};?)"
)


def _recognise(survey: Survey) -> Sign:
    has_actions = survey.shows(_ACTION) and not survey.shows(_OTHER_ACTION)
    is_marked = survey.defines_with_colon and (survey.declares(_DIRECTIVE) or has_actions)
    return Sign.MARKS if is_marked else Sign.NONE


def _pass_declaration(regions: Regions) -> None:
    """Between rules, one with code goes on to a semicolon."""
    while (match := regions.next(_REST_OF_A_DECLARATION)) and match.lastgroup == "code":
        regions.block(Zone.ACTION, match)


def _scan(text: str) -> list[Region]:
    regions = Regions(text)
    if not _HEAD_AT_THE_START.match(text):
        while (match := regions.next(_IN_DECLARATIONS)) and match[0] != "%%":
            if match.lastgroup == "code":
                regions.block(Zone.ACTION, match)
    while match := regions.next(_IN_RULES):
        if match.lastgroup == "code":
            regions.block(Zone.ACTION, match)
        elif match[0] == "%%":
            regions.add(Zone.ACTION, match.end(), len(text))
        elif match.lastgroup == "directive" and not match[0].endswith(";") and text.startswith("{", match.end()):
            _pass_declaration(regions)
    return regions.found


_EXACT = Exact(
    _scan, lazy_pattern(rf"(?P<all>(?<![\w.-])(?P<name>{NAME})\s*+(?P<operator>:))"), lazy_pattern(r";(?![\s;]*\|)")
)


#: Bison takes it for white space.
_COMMA = own_tokens.mark(",", Kind.DECORATION)


def _declared(text: str) -> dict[str, Any]:
    """A file with the sections of a real one is read exactly. Others only borrow its marks."""
    if not _RULES_SECTION.search(text):
        return {}
    directives = (text[start:end] for zone, start, end in _scan(text) if zone is Zone.DIRECTIVE)
    pairs = (pair for directive in directives if directive.startswith("%token") for pair in _ALIAS.findall(directive))
    return {
        **CERTAIN,
        "square": "option",
        "exact": _EXACT,
        "token_aliases": tuple((string_value(string, escapes=True), name) for name, string in pairs),
        "token_case": "declared",
        "mid_rule_actions": True,
    }


def _string(text: str) -> str:
    quote = "'" if len(text) == 1 and text.isascii() else '"'
    return quote + escaped(text, quote, lambda code: f"\\{code:03o}" if code < 128 else chr(code)) + quote


def _frame(frame: Preamble) -> tuple[list[str], list[str]]:
    lines = (f"%token {name}  {frame.remarks.get(name, '')}".rstrip() for name in frame.tokens)
    return [*lines, f"%start {frame.start}", "%%"], []


_STYLE = Style(
    comment="/*",
    empty="%empty",
    groups="never",
    repeats_heads=True,
    operator=":",
    string=_string,
    terminator=" ;",
    reserved=frozenset({"error", "EOF", "NULL", "FILE"}),
    declares_tokens=True,
    can_quote=lambda text: all(mark.isprintable() or 0 < ord(mark) < 128 for mark in text),
    frame=_frame,
)

DIALECT = KnownDialect(
    "yacc",
    recognise=_recognise,
    other_suffixes=(".y", ".yy"),
    fence_names=("bison",),
    declared=_declared,
    mentions=find_mentions,
    errors="yacc",
    refuses=("undefined-symbol", "non-terminating"),
    fixes={
        **BRACKETS,
        "operator": ":",
        "curly": "action",
        "terminator_required": False,
        "leading_bar_is_decoration": False,
        "target": "lr",
    },
    spelling=Spelling(
        tokens=(_COMMA,), legal_name=("[A-Za-z_][A-Za-z0-9_-]*", "ASCII letters, digits, underscores and hyphens")
    ),
    declarations=Declarations(special_names=("error", "YYEOF", "YYerror", "YYUNDEF"), token_line="%token {}"),
    style=_STYLE,
)
