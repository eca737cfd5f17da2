"""Peggy and PEG.js: `list = head:item tail:("," @item)* { return [head, ...tail]; }`"""

import re
from collections.abc import Iterator
from functools import partial

from grammar_ls.runtime.characters import ANY_CHARACTER
from grammar_ls.syntax.detection.signs import KnownDialect
from grammar_ls.syntax.features import own_tokens
from grammar_ls.syntax.features.dialect import IDENTIFIER, Declarations, Spelling
from grammar_ls.syntax.features.exact import COMMENT, DOUBLE_QUOTED, SINGLE_QUOTED, Exact, Regions
from grammar_ls.syntax.features.mentions import Mention, Role
from grammar_ls.syntax.features.notation import CERTAIN, PEG
from grammar_ls.syntax.features.style import Style
from grammar_ls.syntax.skeleton import STRING, Region, Zone
from grammar_ls.syntax.tokens import Kind, Token, leaf_token, mark_token
from grammar_ls.syntax.tree import CharSet
from grammar_ls.text.edits import Edit
from grammar_ls.work.lazy_pattern import lazy_pattern

_STRING = f"{SINGLE_QUOTED}|{DOUBLE_QUOTED}"
_CLASS = r"\[(?:[^\]\\\n]|\\(?s:.))*+\]"
_NAME = r"[^\W\d][\w$]*+"
_BOUND = rf"\s*+(?:\d+|{_NAME}|\{{[^|]*?\}})?\s*+"
_COUNT = rf"\|(?!\s*[|,]){_BOUND}(?:\.\.{_BOUND})?(?:,(?:{_STRING}|{_CLASS}|[^|]){{1,500}}?)?\|"
_REGIONS = lazy_pattern(
    rf"(?P<comment>{COMMENT})|(?P<directive>^import\s(?!\s*=)(?:\{{[^}}]{{0,2000}}\}}|[^;'\"={{]){{0,2000}}(?:{_STRING});?)"
    rf"|(?P<string>{_STRING})|(?P<class>{_CLASS}(?![iu]+\b))|(?P<special>{_CLASS}[iu]+)"
    rf"|(?P<action>{_NAME}\s*:|[@$])|{_NAME}|(?P<count>{_COUNT})|(?P<predicate>[&!]\s*\{{)|(?P<code>\{{)",
    re.MULTILINE,
)
#: Peggy counts braces even in the strings and comments of an action.
_BRACES = lazy_pattern("[{}]")
_HEAD = lazy_pattern(rf"(?P<all>(?<![\w$])(?P<name>{_NAME})\s*+(?:{STRING}++\s*+)?(?P<operator>=))")
_TOKENS = (
    own_tokens.opaque(rf"{_NAME}\.{_NAME}"),
    own_tokens.name(_NAME),
    own_tokens.any_case_string(rf"({_STRING})i"),
    own_tokens.own(r"\.", lambda match: leaf_token(match, CharSet(*match.span(), ".", ANY_CHARACTER))),
    # `x|2..5, ","|` is read as an option and an unknown part, of which nothing false follows.
    own_tokens.own(rf"(?={_COUNT})\|", lambda match: mark_token(match, Kind.POSTFIX, (0, 1))),
)


#: `one` or `other as two`, between an import's braces or before them
_IMPORTED = lazy_pattern(rf"{COMMENT}|{_STRING}|(?P<alias>\bas\s+)?(?P<name>{_NAME})(?=\s*(?:[,}}]|from\b))|{_NAME}")


def _mentions(text: str, tokens: list[Token]) -> Iterator[Mention]:
    for token in (token for token in tokens if token.kind is Kind.DIRECTIVE):
        for match in (match for match in _IMPORTED.finditer(text, token.start, token.end) if match["name"]):
            is_bound = not match["alias"] and "{" in text[token.start : match.start()]
            respell = partial(_with_an_alias, match.end()) if is_bound else None
            yield Mention(*match.span("name"), match["name"], role=Role.DECLARATION, respell=respell)


def _with_an_alias(offset: int, alias: str) -> list[Edit]:
    return [Edit(offset, offset, f" as {alias}")]


def _scan(text: str) -> list[Region]:
    regions = Regions(text)
    while match := regions.next(_REGIONS):
        if match.lastgroup == "count":
            regions.add(Zone.SPECIAL, match.start() + 1, match.end())
        elif match.lastgroup in ("predicate", "code"):
            regions.block(Zone.ACTION if match.lastgroup == "code" else Zone.SPECIAL, match, _BRACES)
    return regions.found


DIALECT = KnownDialect(
    "peggy",
    other_suffixes=(".pegjs", ".peggy"),
    fence_names=("pegjs",),
    mentions=_mentions,
    errors="peggy",
    refuses=("undefined-symbol", "duplicate-rule", "left-recursion", "endless-loop"),
    fixes={
        **PEG,
        **CERTAIN,
        "exact": Exact(_scan, _HEAD, lazy_pattern(";")),
        "operator": "=",
        "terminator": "",
        "has_lexer": False,
        "takes_recursion": "none",
    },
    spelling=Spelling(tokens=_TOKENS, borrows=False, legal_name=IDENTIFIER),
    declarations=Declarations(tokens=("import",)),
    style=Style(comment="//", bar="/", placeholder='"..."'),
)
