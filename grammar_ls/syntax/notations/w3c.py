"""The notation of the XML specification, section 6, with the additions of REx: `list ::= item ("," item)*`."""

from grammar_ls.syntax.detection.signs import KnownDialect, Sign
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.features import own_tokens
from grammar_ls.syntax.features.dialect import Declarations, Spelling
from grammar_ls.syntax.features.notation import QUOTED_TERMINALS, Notation
from grammar_ls.syntax.features.style import POSTFIX, Style
from grammar_ls.syntax.tree import CharRanges
from grammar_ls.text.escapes import character_class, either_quoted, is_plain_text

_TOKEN_SECTION = "<?TOKENS?>"
#: `name << "if" "else"` and `name \\ space`, with the indented lines below, are notes for REx's lexer.
_LEXER_NOTE = r"(?:[\w^]+|'[^'\n]*')\s+(?:<<|\\\\)[ \t].*(?:\n[ \t]+\S.*)*"
#: `name^context` is the token of that name, even inside a syntax rule of the same name.
_IN_CONTEXT = r"\w++(?:[-.]\w+){0,40}+\^\w+"


def _resembles(notation: Notation, survey: Survey) -> Sign:
    if _TOKEN_SECTION in survey.sections:
        return Sign.CERTAIN
    is_like = (survey.has_postfix or notation.square == "class") and not notation.bare_symbols
    return Sign.HINT if is_like else Sign.NONE


def _string(text: str) -> str:
    if len(text) == 1 and (text == "\\" or not text.isprintable()):
        return f"#x{ord(text):X}"
    return either_quoted(text)


def _class(ranges: CharRanges) -> str:
    """A code must not run into a digit after it, so those with codes come last."""
    plain = [(low, high) for low, high in ranges if high < 128 and chr(low).isalnum() and chr(high).isalnum()]
    coded = (f"#x{low:X}" + f"-#x{high:X}" * (low < high) for low, high in ranges if (low, high) not in plain)
    return f"[{character_class(tuple(plain), chr)}{''.join(coded)}]"


_STYLE = Style(
    comment="/*",
    groups="always",
    operator="::=",
    string=_string,
    group="({})",
    repeats=POSTFIX,
    can_quote=lambda text: len(text) == 1 or is_plain_text(text),
    characters=_class,
    has_exceptions=True,
)

DIALECT = KnownDialect(
    "w3c",
    resembles=_resembles,
    fixes={**QUOTED_TERMINALS, "square": "class", "escapes": False},
    spelling=Spelling(tokens=(own_tokens.opaque(_IN_CONTEXT),), directive=_LEXER_NOTE),
    declarations=Declarations(token_section=(_TOKEN_SECTION, "@terminals")),
    style=_STYLE,
)
