"""A whole file, cut into pieces at its rule heads."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from grammar_ls.syntax import MAX_BYTES
from grammar_ls.syntax.detection import detect
from grammar_ls.syntax.heads import WORD, Head, find_heads, name_of
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.piece import Piece, read_piece
from grammar_ls.syntax.regions import scan, skeleton
from grammar_ls.syntax.tokens import Token
from grammar_ls.syntax.tree import Name, Node, Problem, Rule
from grammar_ls.text.decoding import looks_binary
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import LineIndex, length_in, with_line_feeds

#: All that the reading of a piece depends on, besides the notation and its assumptions.
_PieceKey = tuple[str, Head | None, bool]


@dataclass(slots=True, eq=False)
class Definition:
    """A rule at its place in the file. A name may have several."""

    name: str
    offset: int
    rule: Rule
    piece: Piece

    def span(self, node: Node | Token | Span) -> Span:
        return Span(self.offset + node.start, self.offset + node.end)

    @property
    def head(self) -> Span:
        return self.span(self.rule.head)

    @property
    def extent(self) -> Span:
        return Span(self.offset, self.offset + self.rule.end)


class Document:
    """Never changes. Given the document before an edit, it reads again only the pieces that differ."""

    def __init__(self, text: str, suffix: str = "", preset: str = "auto", previous: "Document | None" = None) -> None:
        self.text = text
        self.suffix = suffix
        self.preset = preset
        self.offsets: list[int] = []
        self.pieces: list[Piece] = []
        self.definitions: list[Definition] = []
        self.rules: dict[str, list[Definition]] = {}
        self._spellings: dict[str, str] = {}
        self._known: dict[_PieceKey, Piece] = {}
        #: Why the text was not read at all.
        self.refusal = _refusal(text)
        if self.refusal:
            self.notation = Notation()
            return
        plain = with_line_feeds(text).replace("\ufeff", " ")
        self.notation = detect(plain, suffix, preset)
        bones = skeleton(plain, scan(plain, self.notation))
        heads = find_heads(bones, self.notation)
        if bones.strip() and (not heads or _are_notes(plain, bones, heads, self.notation)):
            message = "No rule was found: expected a name, then `::=`, `=`, `:` or `->`, then its alternatives"
            start = len(bones) - len(bones.lstrip())
            self.refusal = Problem(Span(start, start + 1), message, code="not-a-grammar")
            return
        self._read(plain, heads, previous._known if previous and previous.notation == self.notation else {})

    def _read(self, plain: str, heads: list[Head], known: dict[_PieceKey, Piece]) -> None:
        names = {name_of(plain[head.name_start : head.name_end]) for head in heads}
        self.offsets = [0, *(head.start for head in heads)]
        ends = [*self.offsets[1:], len(plain)]
        for start, end, head in zip(self.offsets, ends, [None, *heads], strict=True):
            key = (plain[start:end], head and head.relative(), end == len(plain))
            piece = known.get(key)
            if piece is None or any((name in names) != answer for name, answer in piece.assumptions.items()):
                piece = read_piece(key[0], key[1], self.notation, names, is_last=key[2])
            self._known[key] = piece
            self.pieces.append(piece)
            if piece.rule:
                name = piece.rule.head.name
                if self.notation.ignore_case:
                    name = self._spellings.setdefault(name.lower(), name)
                self.definitions.append(Definition(name, start, piece.rule, piece))
                self.rules.setdefault(name, []).append(self.definitions[-1])

    def edited(self, text: str) -> "Document":
        return Document(text, self.suffix, self.preset, previous=self)

    def resolve(self, use: Name) -> str | None:
        """The rule that a name refers to."""
        notation = self.notation
        if notation.ignore_case:
            return self._spellings.get(use.name.lower())
        definitions = self.rules.get(use.name)
        if definitions is None:
            return None
        is_keyword = notation.bare_words and not use.angled and definitions[0].rule.head.angled
        return None if is_keyword else use.name

    @cached_property
    def lines(self) -> LineIndex:
        return LineIndex(self.text)

    @cached_property
    def token_section(self) -> int:
        """The offset from which the file says that its rules are tokens."""
        marks = (
            offset + directive.start
            for offset, piece in self.placed_pieces()
            for directive in piece.directives
            if directive.text.startswith(("<?TOKENS?>", "@terminals"))
        )
        return next(marks, len(self.text))

    def source(self, span: Span) -> str:
        return self.text[span.start : span.end]

    def placed_pieces(self) -> Iterator[tuple[int, Piece]]:
        return zip(self.offsets, self.pieces, strict=True)

    @cached_property
    def comments(self) -> list[Span]:
        return [
            Span(offset + comment.start, offset + comment.end)
            for offset, piece in self.placed_pieces()
            for comment in piece.comments
        ]

    def definition_at(self, offset: int) -> Definition | None:
        """The rule whose own text, or the rest of whose last line, holds the offset."""
        index = bisect_right(self.offsets, offset) - 2
        if index < 0:
            return None
        definition = self.definitions[index]
        end = definition.extent.end
        return definition if offset <= end or not re.search(r"[\r\n]", self.text[end:offset]) else None

    def definition_from(self, offset: int) -> Definition | None:
        """The rule that the offset is in or above."""
        index = max(bisect_right(self.offsets, offset) - 1, 0)
        return self.definition_at(offset) or next(iter(self.definitions[index : index + 1]), None)

    def comments_above(self, definition: Definition) -> list[Span]:
        """The comments on the lines directly above a rule."""
        found: list[Span] = []
        below = definition.offset
        index = bisect_right(self.comments, Span(below, below))
        while index > 0:
            index -= 1
            comment = self.comments[index]
            gap = self.text[comment.end : below]
            if gap.strip() or with_line_feeds(gap).count("\n") > 1 or self.definition_at(comment.start):
                break
            found.append(comment)
            below = comment.start
        return found[::-1]


def _are_notes(plain: str, bones: str, heads: list[Head], notation: Notation) -> bool:
    """Lines like `Title: Some words` have no bar or terminal, and none of them names another."""
    if notation.operator != ":" or notation.terminator or re.search(r"[|\x01\x02]", bones):
        return False
    names = {plain[head.name_start : head.name_end] for head in heads}
    return sum(word in names for word in re.findall(WORD, bones)) <= len(heads) and "<" not in bones


def _refusal(text: str) -> Problem | None:
    if len(text) > MAX_BYTES // 4 and length_in(text, "utf-8") > MAX_BYTES:
        message = f"This file is larger than {MAX_BYTES >> 20} MiB, so it is not analysed"
        return Problem(Span(0, 0), message, code="limit-exceeded")
    if looks_binary(text):
        return Problem(Span(0, 0), "This is a binary file, not a grammar", code="not-a-grammar")
    return None
