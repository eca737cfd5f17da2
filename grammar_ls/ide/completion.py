"""Completes rule names, terminals and `grammar-ls:` comments."""

import re
from dataclasses import dataclass
from typing import Literal, NamedTuple

from grammar_ls.ide.occurrences import token_at
from grammar_ls.settings.directives import MARK
from grammar_ls.settings.model import CODES, HINTS, KEYS, NOTATIONS, TARGETS
from grammar_ls.syntax import tree
from grammar_ls.syntax.document import Document
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import line_end, line_start

_VALUES = {
    "target": TARGETS,
    "notation": NOTATIONS,
    "select": CODES,
    "ignore": CODES,
    "run": ("onType", "onSave"),
    "hints": HINTS,
}
_REACH = 200


class Candidate(NamedTuple):
    label: str
    text: str
    kind: Literal["rule", "token", "terminal", "setting", "value"]


@dataclass(frozen=True)
class Completions:
    #: What each candidate's text replaces.
    span: Span
    candidates: list[Candidate]


def complete(document: Document, offset: int) -> Completions:
    text = document.text
    before = text[max(line_start(text, offset), offset - _REACH) : offset]
    after = text[offset : min(line_end(text, offset), offset + _REACH)]
    base, token = token_at(document, offset) or (0, None)
    inside = token if token and base + token.start < offset else None
    if (
        inside
        and inside.kind is Kind.COMMENT
        and (offset < base + inside.end or not inside.text.endswith(("*/", "*)", "-->")))
    ):
        return _in_comment(document, before, offset)
    if (
        inside
        and isinstance(inside.node, tree.Literal | tree.Empty)
        and inside.text[0] in "\"'"
        and offset < base + inside.end
    ):
        return Completions(Span(base + inside.start, base + inside.end), _terminals(document, inside))
    if inside and (inside.kind is Kind.PROSE or isinstance(inside.node, tree.CharSet)) and " " in before.strip():
        return Completions(Span(offset, offset), [])
    unclosed = re.search(r"""(?<![^\s(\[{|,])["'][^"'\s]*$""", before)
    if unclosed and not document.notation.bare_symbols and not (inside and isinstance(inside.node, tree.Literal)):
        return Completions(Span(offset - len(unclosed[0]), offset), _terminals(document, None))

    opened = re.search(r"<(?:\w[\w '/:#.-]*)?$", before) if document.notation.angle_names else None
    typed = opened or re.search(r"(?:\w[\w'-]*)?$", before)
    rest = re.match(r"(?:[\w'/:#.-]+(?: [\w'/:#.-]+)*)?>|[\w-]*" if opened else r"[\w'-]*", after)
    span = Span(offset - len(typed[0] if typed else ""), offset + len(rest[0] if rest else ""))
    candidates = _names(document, inside)
    if opened:
        return Completions(span, [candidate for candidate in candidates if candidate.text[0] == "<"])
    return Completions(span, candidates + _terminals(document, None))


def _names(document: Document, typed: Token | None) -> list[Candidate]:
    rules = [
        Candidate(name, f"<{name}>" if definitions[0].rule.head.angled else name, "rule")
        for name, definitions in document.rules.items()
    ]
    may_be_keyword = document.notation.bare_words
    others = {
        Candidate(use.name, f"<{use.name}>" if use.angled else use.name, "token"): None
        for definition in document.definitions
        for use in definition.rule.references
        if (may_be_keyword or use.name not in document.rules)
        and document.resolve(use) is None
        and not (typed and typed.node is use)
    }
    return [*rules, *others]


def _terminals(document: Document, typed: Token | None) -> list[Candidate]:
    written = {
        token.node.text: token.text
        for piece in document.pieces
        for token in piece.tokens
        if type(token.node) is tree.Literal and token is not typed and "\n" not in token.text
    }
    return [Candidate(text, text, "terminal") for text in written.values()]


def _in_comment(document: Document, before: str, offset: int) -> Completions:
    word = re.search(r"[\w-]*$", before)
    span = Span(offset - len(word[0] if word else ""), offset)
    lead = before[: len(before) - (span.end - span.start)]
    if MARK not in lead:
        starts_comment = not re.search(r"\w[^#;*/]*$", lead) and MARK.startswith(before[len(lead) :])
        return Completions(span, [Candidate(MARK, MARK + " ", "setting")] * starts_comment)
    setting = re.search(r"(\w+)\s*=\s*(?:\S+,\s*)?<?$|\b(ignore)\s+(?:[\w-]+,\s*)*$", lead.partition(MARK)[2])
    if setting is None:
        keys = [Candidate(f"{key}=", f"{key}=", "setting") for key in KEYS]
        return Completions(span, [Candidate("ignore", "ignore ", "setting"), *keys])
    key = setting[1] or setting[2]
    if key in ("start", "tokens"):
        brackets = not lead.endswith("<")
        return Completions(
            span,
            [Candidate(name, f"<{name}>" if " " in name and brackets else name, "rule") for name in document.rules],
        )
    return Completions(span, [Candidate(value, value, "value") for value in _VALUES.get(key, ())])


def best_matches(candidates: list[Candidate], typed: str, most: int) -> list[Candidate]:
    """For a grammar with too many names to send them all: prefixes first, then looser matches."""
    query = typed.lstrip("<\"'").lower()
    loosely = re.compile(".*?".join(map(re.escape, query[:6]))).search
    if not query:
        return candidates[:most]
    found = [candidate for candidate in candidates if loosely(candidate.label.lower())]
    return sorted(
        found,
        key=lambda candidate: (
            not candidate.label.lower().startswith(query),
            query not in candidate.label.lower(),
        ),
    )[:most]
