"""The precedence declarations of yacc, and the conflicts that they settle."""

from typing import NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import Origin, Symbols
from grammar_ls.syntax.characters import string_value
from grammar_ls.syntax.features.exact import COMMENT, DOUBLE_QUOTED, SINGLE_QUOTED
from grammar_ls.syntax.tokens import Kind
from grammar_ls.syntax.tree import Marker
from grammar_ls.work.lazy_pattern import lazy_pattern

_WORDS = lazy_pattern(rf"{COMMENT}|<\w[^<>\s]*>|({SINGLE_QUOTED}|{DOUBLE_QUOTED}|[^\s;,]+)")


class Rank(NamedTuple):
    level: int
    #: The word that declared it, such as `%left`.
    kind: str


def ranks(snapshot: Snapshot) -> dict[str, Rank]:
    """By the label of each token that has one."""
    document = snapshot.document
    kinds = document.notation.dialect.declarations.precedence
    directives = (directive.text for _, piece in document.unusual_pieces for directive in piece.directives)
    found = {}
    for level, text in enumerate(directives):
        kind = next(filter(text.startswith, kinds), None)
        for word in filter(None, _WORDS.findall(text, len(kind)) if kind else ()):
            found[_label(snapshot, word)] = Rank(level, kind or "")
    return found


def _label(snapshot: Snapshot, word: str) -> str:
    if len(word) < 3 or word[0] not in "\"'":
        return word
    value = string_value(word, escapes=True)
    return dict(snapshot.document.notation.token_aliases).get(value, value) if word[0] == '"' else value


def rank_of_production(snapshot: Snapshot, origin: Origin, rhs: Symbols) -> Rank | None:
    """That of the token after `%prec`, or else of its last token."""
    known = snapshot.derived(ranks)
    for token in origin.tokens if origin.definition.rule.annotated and type(origin.node) is not Marker else ():
        if token.kind is Kind.ANNOTATION and token.text.startswith("%prec"):
            return known.get(_label(snapshot, token.text.removeprefix("%prec").strip()))
    return known.get("".join(snapshot.labels([item for item in rhs if item < 0][-1:])))


def outcome(production: Rank | None, token: Rank | None) -> str:
    """`shift`, `reduce` or `error`. Empty if the conflict stays."""
    if production is None or token is None:
        return ""
    if production.level != token.level:
        return "shift" if token.level > production.level else "reduce"
    return {"%left": "reduce", "%right": "shift", "%nonassoc": "error"}.get(token.kind, "")


def has_precedence(snapshot: Snapshot) -> bool:
    return bool(snapshot.derived(ranks))


def non_associative(snapshot: Snapshot) -> set[str]:
    return {label for label, rank in snapshot.derived(ranks).items() if rank.kind == "%nonassoc"}
