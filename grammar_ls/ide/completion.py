"""Completes rule names, terminals and `grammar-ls:` comments."""

import re
from dataclasses import dataclass
from itertools import chain
from typing import Literal, NamedTuple

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.reuse import differing, resized
from grammar_ls.ide.occurrences import token_at
from grammar_ls.settings.directives import MARK
from grammar_ls.settings.model import CODES, HINTS, KEYS, NOTATIONS, TARGETS
from grammar_ls.syntax import tree
from grammar_ls.syntax.document import Document
from grammar_ls.syntax.features.mentions import DECLARING
from grammar_ls.syntax.features.notation import MEANINGS
from grammar_ls.syntax.reading.rule_reader import Piece
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import line_end, line_start

_VALUES = {
    "target": TARGETS,
    **{key: tuple(values) for key, (_, values) in MEANINGS.items()},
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

    @property
    def bare(self) -> str:
        """Without a terminal's quotes. A name keeps its primes."""
        return self.label.strip("\"'") if self.kind == "terminal" else self.label


@dataclass(frozen=True)
class Completions:
    #: What each candidate's text replaces.
    span: Span
    candidates: list[Candidate]


def complete(snapshot: Snapshot, offset: int) -> Completions:
    document, text = snapshot.document, snapshot.document.text
    before = text[max(line_start(text, offset), offset - _REACH) : offset]
    after = text[offset : min(line_end(text, offset), offset + _REACH)]
    base, token = token_at(document, offset) or (0, None)
    inside = token if token and base + token.start < offset else None
    # A comment's token stops before the spaces at the end of its line.
    last_base, last = token_at(document, offset - (len(before) - len(before.rstrip()))) or (0, None)
    if (
        last
        and last.kind is Kind.COMMENT
        and last_base + last.start < offset
        and (offset < last_base + last.end or not last.text.endswith(("*/", "*)", "-->")))
    ):
        return _in_comment(document, before, offset)
    if (
        inside
        and isinstance(inside.node, tree.Literal | tree.Empty)
        and inside.text[0] in "\"'"
        and offset < base + inside.end
    ):
        return Completions(Span(base + inside.start, base + inside.end), _terminals(snapshot, inside))
    if inside and (inside.kind is Kind.PROSE or isinstance(inside.node, tree.CharSet)) and " " in before.strip():
        return Completions(Span(offset, offset), [])
    if (
        inside
        and offset == base + inside.end
        and inside.node
        and inside.text[-1] in ">\"'"
        and inside.text[0] in "<\"'"
    ):
        # The name or string is closed, so there is nothing left to complete.
        return Completions(Span(offset, offset), [])
    unclosed = re.search(r"""(?<![^\s(\[{|,])["'][^"'\s]*$""", before)
    if unclosed and not document.notation.bare_symbols and not (inside and isinstance(inside.node, tree.Literal)):
        return Completions(Span(offset - len(unclosed[0]), offset), _terminals(snapshot, None))

    opened = re.search(r"<(?:\w[\w '/:#.-]*)?$", before) if document.notation.angle_names else None
    typed = opened or re.search(r"(?:\w[\w'-]*)?$", before)
    rest = re.match(r"(?:[\w'/:#.-]+(?: [\w'/:#.-]+)*)?>|[\w-]*" if opened else r"[\w'-]*", after)
    span = Span(offset - len(typed[0] if typed else ""), offset + len(rest[0] if rest else ""))
    candidates = _names(snapshot, inside)
    if opened:
        return Completions(span, [candidate for candidate in candidates if candidate.text[0] == "<"])
    return Completions(span, candidates + _terminals(snapshot, None))


def _names(snapshot: Snapshot, typed: Token | None) -> list[Candidate]:
    document = snapshot.document

    def rules() -> list[Candidate]:
        return [
            Candidate(name, f"<{name}>" if definitions[0].rule.head.angled else name, "rule")
            for name, definitions in document.rules.items()
        ]

    others = {
        Candidate(use.name, f"<{use.name}>" if use.angled else use.name, "token"): None
        for _, use in snapshot.references.strangers
        if not (typed and typed.node is use)
    }
    declared = (document.mentioned(*DECLARING) | snapshot.outside.homes.keys()) - document.rules.keys()
    others |= {Candidate(name, name, "token"): None for name in sorted(declared)}
    return [*snapshot.history.kept("rules to complete", document.vocabulary, rules), *others]


#: The pieces, and each one's terminals with their values.
_Literals = tuple[list[Piece], list[list[tuple[Token, str, Candidate]]]]


def _terminals(snapshot: Snapshot, typed: Token | None) -> list[Candidate]:
    pieces = snapshot.document.pieces

    def update(earlier: _Literals | None) -> _Literals:
        old_pieces, old_rows = earlier or ([], [])
        rows = resized(old_rows, len(pieces), [])
        for index in differing(old_pieces, pieces):
            rows[index] = [
                (token, token.node.text, Candidate(token.text, token.text, "terminal"))
                for token in pieces[index].tokens
                if type(token.node) is tree.Literal and "\n" not in token.text
            ]
        return pieces, rows

    literals = chain.from_iterable(snapshot.history.updated("terminals to complete", update)[1])
    return list({value: candidate for token, value, candidate in literals if token is not typed}.values())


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


def is_exact(candidate: Candidate, typed: str) -> bool:
    return candidate.bare == typed.lstrip("<\"'")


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
            not is_exact(candidate, typed),
            not candidate.label.lower().startswith(query),
            query not in candidate.label.lower(),
        ),
    )[:most]
