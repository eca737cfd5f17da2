"""Words that may be prose, and no part of the rule."""

from itertools import pairwise

from grammar_ls.syntax.extent import IsDefined
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.tokens import OPERAND_ENDS, Kind, Token
from grammar_ls.syntax.tree import Name, Opaque
from grammar_ls.text.wording import quoted
from grammar_ls.work.lazy_pattern import lazy_pattern

_EMPTY_LINE = lazy_pattern(r"\n[ \t\r]*\n")
_WORDS_OF_PROSE = 3
_KEYWORDS = frozenset({"import", "export", "include", "if", "else", "while", "for", "return", "print", "let"})


def line_stands_apart(tokens: list[Token], text: str) -> str:
    """After an empty line, a name with no indent is more often a heading or a note than more of the rule."""
    for before, token in pairwise(tokens):
        starts_a_line = text[token.start - 1] == "\n" and type(token.node) is Name and before.kind in OPERAND_ENDS
        if starts_a_line and _EMPTY_LINE.search(text, before.end, token.start):
            return f"the line that starts with {quoted(token.text)} may be no part of it"
    return ""


def word_may_be_a_keyword(tokens: list[Token], notation: Notation, is_defined: IsDefined) -> str:
    """`import "<" <path> ">"`, where `<import>` is a rule: its other names have their angles."""
    if not notation.angle_names or notation.bare_words:
        return ""
    words = (one.text for one, after in pairwise(tokens) if one.text in _KEYWORDS and after.kind is Kind.ATOM)
    word = next(filter(is_defined, words), None)
    is_odd = word and any(type(token.node) is Name and token.node.angled for token in tokens)
    return f"{quoted(word or '')} may be a keyword, and not the rule of that name" if is_odd else ""


def holds_prose(tokens: list[Token], notation: Notation, is_defined: IsDefined) -> str:
    run = 0
    for token in tokens:
        if type(token.node) is Opaque and token.text.startswith(("/*", "(*")):
            return "one of its alternatives is only a comment"
        is_word = type(token.node) is Name and token.text.isalpha() and token.text.islower()
        run = run + 1 if is_word and not notation.bare_words and not is_defined(token.text) else 0
        if run == _WORDS_OF_PROSE:
            return "part of it may be prose"
    return ""
