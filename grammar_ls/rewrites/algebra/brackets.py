"""Brackets of the described language, whether they are quoted, bare or the names of tokens."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from grammar_ls.grammar.spelling import words_of
from grammar_ls.rewrites.terms import Alternative, Atom, Term
from grammar_ls.work.lazy_pattern import lazy_pattern

#: Initials count only after `l` or `r`, as `op` and `cb` are other things.
_KINDS = (
    r"(?:(?<=[lr])(?:p|b|[cs]b)|par|paren|parenthesis|bracket|brack|brace|curly|square|curlybrace"
    r"|parentesis|llave|lla|cor|corchete)"
)
#: Also those of templates, such as `{{` and `%}`.
_OPENER, _CLOSER = r"[(\[{]|\{[{%#]|\[\[", r"[)\]}]|[}%#]\}|\]\]"
_OPENING = lazy_pattern(rf"{_OPENER}|begin|(?:l|left|o|op|open){_KINDS}|{_KINDS}(?:left|open|izq|abiert[oa]|abre)")
_CLOSING = lazy_pattern(rf"{_CLOSER}|end|(?:r|right|c|cl|close){_KINDS}|{_KINDS}(?:right|close|der|cerrad[oa]|cierra)")
_TYPE = lazy_pattern("(?i)type|tipo")


@lru_cache(maxsize=1024)
def _step(text: str) -> int:
    spelling = "".join(words_of(text)) if any(map(str.isalpha, text)) else text
    return bool(_OPENING.fullmatch(spelling)) - bool(_CLOSING.fullmatch(spelling))


def _depths(items: Iterable[Term]) -> list[int]:
    depths = [0]
    for item in items:
        depths.append(depths[-1] + (_step(item.rule or item.unquoted) if isinstance(item, Atom) else 0))
    return depths


def leaves_a_bracket_open(items: Iterable[Term]) -> bool:
    depths = _depths(items)
    return depths[-1] > min(depths)


def closes_an_earlier_bracket(items: Iterable[Term]) -> bool:
    return min(_depths(items)) < 0


def ends_in_a_closer(option: Alternative) -> bool:
    last = option.items[-1] if option.items else None
    return isinstance(last, Atom) and (last.unquoted == ";" or closes_an_earlier_bracket([last]))


def is_a_cast(items: Sequence[Term]) -> bool:
    """Something in parentheses. The name of a token does not say which bracket it is, so then it must be a type."""
    first, last = items[0], items[-1]
    if not isinstance(first, Atom) or not isinstance(last, Atom):
        return False
    opener, closer = (one.rule or one.unquoted for one in (first, last))
    holds_a_type = any(isinstance(item, Atom) and _TYPE.search(item.text) for item in items[1:-1])
    return (_step(opener), _step(closer)) == (1, -1) and (opener == "(" or (opener[0].isalpha() and holds_a_type))
