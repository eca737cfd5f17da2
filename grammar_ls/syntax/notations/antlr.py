"""ANTLR 4: `sum : left=sum '+' right=sum # Add | NUMBER ;`"""

import re
from collections.abc import Iterator

from grammar_ls.syntax.detection.signs import KnownDialect
from grammar_ls.syntax.features import own_tokens
from grammar_ls.syntax.features.dialect import Declarations, Import, Spelling
from grammar_ls.syntax.features.exact import COMMENT, DOUBLE_QUOTED, SINGLE_QUOTED, Exact, Regions
from grammar_ls.syntax.features.notation import CERTAIN
from grammar_ls.syntax.features.style import POSTFIX, Preamble, Style
from grammar_ls.syntax.notations.antlr_mentions import find_mentions
from grammar_ls.syntax.skeleton import Region, Zone
from grammar_ls.syntax.tokens import Kind, mark_token
from grammar_ls.text.edits import Span
from grammar_ls.text.escapes import character_class, escaped
from grammar_ls.work.lazy_pattern import lazy_pattern

_GAP = rf"(?:\s|{COMMENT})*+"
_BETWEEN_RULES = lazy_pattern(
    rf"(?P<comment>{COMMENT})"
    rf"|(?P<directive>\b(?:(?:(?:lexer|parser)\s+)?grammar|import|mode)\b(?!\s*:)[^;:]{{0,2000}};)"
    rf"|(?P<declarations>\b(?:options|tokens|channels){_GAP}\{{)"
    rf"|(?P<code>@[\w:\s]{{1,80}}\{{|\bcatch\s*\[[^\]]*\]\s*\{{|\bfinally\s*\{{)"
    r"|\b(?:fragment|public|private|protected)\b(?!\s*:)|(?P<name>\w+)"
)
_IN_A_HEAD = lazy_pattern(
    rf"(?P<comment>{COMMENT})|(?P<code>(?:@\w+|\boptions){_GAP}\{{|(?:\b(?:returns|locals)\s*)?\[)"
    r"|(?P<action>\bthrows\s+\w+(?:\s*,\s*\w+)*)|(?P<end>[:;])"
)
_IN_A_BODY = (
    rf"(?P<comment>{COMMENT})|(?P<string>{SINGLE_QUOTED})|(?P<end>;)"
    # A label, an alternative's name, options, a lexer command, or the colon after a block's options.
    r"|(?P<action>\b\w++\s*\+?=|#\s*\w+|<[^<>;|]{1,200}>|->\s*\w+(?:\s*\([^()]*\))?(?:\s*,\s*\w+(?:\s*\([^()]*\))?)*"
    r"|(?<=[(}])\s*:)|(?P<code>(?:\boptions\s*|@\w+\s*)?\{"
)
_IN_A_PARSER_RULE = lazy_pattern(_IN_A_BODY + r"|\[)|(?P<lost_end>^\w+\s*:)", re.MULTILINE)
_IN_A_LEXER_RULE = lazy_pattern(
    _IN_A_BODY + r")|(?P<class>\[(?:[^\]\\\n]|\\.)*+\])|(?P<lost_end>^\w+\s*:)", re.MULTILINE
)
_IN_ARGUMENTS = lazy_pattern(rf"{SINGLE_QUOTED}|{DOUBLE_QUOTED}|\\.|[\[\]]")
_PREDICATE_MARK = lazy_pattern(r"\s*\?")


def _scan(text: str) -> list[Region]:
    regions = Regions(text)
    while match := regions.next(_BETWEEN_RULES):
        if match.lastgroup in ("declarations", "code"):
            regions.block(Zone.ACTION if match.lastgroup == "code" else Zone.DIRECTIVE, match)
        elif match.lastgroup == "name" and _until_the_end(regions, _IN_A_HEAD) == ":":
            _until_the_end(regions, _IN_A_LEXER_RULE if match[0][0].isupper() else _IN_A_PARSER_RULE)
    return regions.found


def _until_the_end(regions: Regions, pattern: re.Pattern[str]) -> str:
    while (match := regions.next(pattern)) and match.lastgroup != "end":
        if match.lastgroup == "lost_end":
            regions.position = match.start()
            break
        if match.lastgroup == "code" and match[0].endswith("["):
            regions.block(Zone.ACTION, match, _IN_ARGUMENTS)
        elif match.lastgroup == "code":
            _add_action_or_predicate(regions, match)
    return match[0] if match else ""


def _add_action_or_predicate(regions: Regions, opening: re.Match[str]) -> None:
    if regions.block(Zone.ACTION, opening) and (mark := _PREDICATE_MARK.match(regions.text, regions.position)):
        regions.add(Zone.ACTION, regions.found.pop().start, mark.end())


def _imports(text: str) -> Iterator[Import]:
    for zone, start, end in _scan(text):
        if zone is Zone.DIRECTIVE and text.startswith(("import", "options"), start):
            pattern = _IMPORTED if text[start] == "i" else _VOCABULARY
            modules = (match for match in pattern.finditer(text, start, end) if match[1])
            yield from (Import(match[1], Span(*match.span(1)), f"{match[1]}.g4") for match in modules)


_IMPORTED = lazy_pattern(rf"{COMMENT}|(\w++){_GAP}[,;]")
_VOCABULARY = lazy_pattern(rf"{COMMENT}|\btokenVocab\s*=\s*'?([\w/]+)")
_HEAD = lazy_pattern(r"(?P<all>(?:\b(?:fragment|public|private|protected)\s+)*\b(?P<name>\w++)\s*+(?P<operator>:))")
_NAME = own_tokens.name(r"\w+")
_LOOP = own_tokens.own(
    r"[?*+]\??",
    lambda match: mark_token(match, Kind.POSTFIX, (int(match[0][0] == "+"), 1 if match[0][0] == "?" else None)),
)


def _code(code: int) -> str:
    return f"\\u{code:04X}" if code < 0x10000 else f"\\u{{{code:X}}}"


def _frame(frame: Preamble) -> tuple[list[str], list[str]]:
    spaces = [f"SPACE : [{frame.spaces}]+ -> skip ;"] * bool(frame.spaces)
    title = frame.title.capitalize() if frame.title in _RESERVED else frame.title
    return [f"grammar {title};", *[f"tokens {{ {', '.join(frame.tokens)} }}"] * bool(frame.tokens)], spaces


_LEGAL_NAME = (r"[^\W\d_]\w*", "a letter, and then letters, digits and underscores")
#: ANTLR's own words, and those of Java, which it writes by default.
_RESERVED = frozenset(
    """
    EOF SKIP HIDDEN MORE MIN_CHAR_VALUE MAX_CHAR_VALUE DEFAULT_MODE DEFAULT_TOKEN_CHANNEL
    grammar lexer parser fragment options tokens channels mode returns locals rule parser_rule
    abstract assert boolean break byte case catch char class const continue default do double else enum extends false
    final finally float for goto if implements import instanceof int interface long native new null package private
    protected public return short static strictfp super switch synchronized this throw throws transient true try void
    volatile while
    """.split()  # noqa: SIM905
)


_STYLE = Style(
    comment="//",
    empty="/* empty */",
    groups="always",
    operator=":",
    string=lambda text: f"'{escaped(text, chr(39), _code)}'",
    names_by_case=True,
    terminator=" ;",
    group="({})",
    repeats=POSTFIX,
    characters=lambda ranges: f"[{character_class(ranges, _code)}]",
    lexer="needed",
    entry=("start", "EOF"),
    reserved=_RESERVED | {"SPACE"},
    token_marks=("fragment ", " -> skip"),
    frame=_frame,
)

DIALECT = KnownDialect(
    "antlr",
    other_suffixes=(".g4",),
    signature=r"(?ms)^ ?(?:lexer |parser )?grammar \w+;(?!.*::=).*?^\w++\s*+:(?![:=])",
    fence_names=("antlr4", "g4"),
    imports=_imports,
    mentions=find_mentions,
    lexing="antlr",
    errors="antlr",
    refuses=("undefined-symbol", "duplicate-rule", "left-recursion", "endless-loop"),
    fixes={
        **CERTAIN,
        "exact": Exact(_scan, _HEAD, lazy_pattern(";")),
        "operator": ":",
        "terminator_required": True,
        "target": "top-down",
        "token_case": "upper",
        "takes_recursion": "direct",
        "settles_ambiguity": True,
    },
    spelling=Spelling(tokens=(_NAME, _LOOP), borrows=False, legal_name=_LEGAL_NAME, reserved=_RESERVED),
    declarations=Declarations(
        tokens=("tokens",), entry_rule=r"[A-Z]|(?s:.*)\bEOF\b", builtin_name="EOF", takes_unknown_tokens=True
    ),
    style=_STYLE,
)
