"""pest: `list = { item ~ ("," ~ item)* }`"""

from functools import partial

from grammar_ls.syntax.detection.signs import KnownDialect
from grammar_ls.syntax.features import own_tokens
from grammar_ls.syntax.features.dialect import IDENTIFIER, Declarations, Spelling
from grammar_ls.syntax.features.exact import COMMENT, SINGLE_QUOTED, Exact, regions_of
from grammar_ls.syntax.features.notation import CERTAIN, PEG
from grammar_ls.syntax.features.style import Style
from grammar_ls.syntax.tokens import Kind
from grammar_ls.work.lazy_pattern import lazy_pattern

_STRING = r'"(?:[^"\\]|\\.)*+"'
_NESTED_COMMENT = r"/\*(?:/\*(?s:.*?)\*/|(?!\*/)(?s:.))*+\*/"
_REGIONS = lazy_pattern(
    rf"(?P<comment>{_NESTED_COMMENT}|{COMMENT})|(?P<special>\bPUSH_LITERAL\s*\(\s*{_STRING}\s*\)|\bPEEK\s*\[[^\]]*\])"
    rf"|(?P<string>{_STRING}|{SINGLE_QUOTED})|(?P<action>#\w+\s*=|\bPUSH(?=\s*\())"
)
_HEAD = lazy_pattern(r"(?P<all>\b(?P<name>\w++)\s*+(?P<operator>=\s*+[_@$!]?\s*+\{))")
_TOKENS = (
    own_tokens.name(r"\w+"),
    own_tokens.mark("~", Kind.COMMA),
    own_tokens.any_case_string(rf"\^\s*({_STRING})"),
)


_BUILT_IN = {
    "ANY": "(?s:.)",
    "SOI": r"\A",
    "NEWLINE": r"\r\n|[\r\n]",
    "ASCII": r"[\x00-\x7f]",
    "ASCII_DIGIT": "[0-9]",
    "ASCII_NONZERO_DIGIT": "[1-9]",
    "ASCII_BIN_DIGIT": "[01]",
    "ASCII_OCT_DIGIT": "[0-7]",
    "ASCII_HEX_DIGIT": "[0-9A-Fa-f]",
    "ASCII_ALPHA_LOWER": "[a-z]",
    "ASCII_ALPHA_UPPER": "[A-Z]",
    "ASCII_ALPHA": "[A-Za-z]",
    "ASCII_ALPHANUMERIC": "[A-Za-z0-9]",
    **dict.fromkeys(("LETTER", "ALPHABETIC", "XID_START"), r"[^\W\d_]"),
    "XID_CONTINUE": r"\w",
    "WHITE_SPACE": r"\s",
}


DIALECT = KnownDialect(
    "pest",
    other_suffixes=(".pest",),
    errors="pest",
    refuses=("undefined-symbol", "duplicate-rule", "left-recursion", "endless-loop", "shadowed-alternative"),
    fixes={
        **PEG,
        **CERTAIN,
        "exact": Exact(partial(regions_of, _REGIONS), _HEAD, lazy_pattern(r"\}(?=[^}]*+\Z)")),
        "operator": "=",
        "terminator": "}",
        "terminator_required": True,
        "leading_bar_is_decoration": True,
        "has_lexer": False,
        "takes_recursion": "none",
        "strings_match": "text between spaces",
    },
    spelling=Spelling(tokens=_TOKENS, borrows=False, legal_name=IDENTIFIER),
    # A program can start to parse at any rule. Each Unicode property is a rule, in upper case.
    declarations=Declarations(
        entry_rule="", library=_BUILT_IN, builtin_name=r"[A-Z][A-Z0-9_]*", special_names=("WHITESPACE", "COMMENT")
    ),
    style=Style(comment="//", placeholder='"..."'),
)
