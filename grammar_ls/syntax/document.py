"""A whole file, cut into pieces at its rule heads."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress, count

from grammar_ls.syntax import MAX_BYTES
from grammar_ls.syntax.cutting.heads import WORD, Head, name_of
from grammar_ls.syntax.cutting.pieces import Cut, cut
from grammar_ls.syntax.cutting.regions import scan
from grammar_ls.syntax.detection.detector import Detection
from grammar_ls.syntax.features.mentions import Role
from grammar_ls.syntax.features.notation import ARROWS, Notation, Preset
from grammar_ls.syntax.notations.catalogue import FALLBACK, FENCE_MARKS
from grammar_ls.syntax.reading.rule_reader import Piece, read_piece
from grammar_ls.syntax.skeleton import MASKED, skeleton
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.syntax.tree import Literal, Name, Node, Problem, Rule
from grammar_ls.text import markdown
from grammar_ls.text.decoding import looks_binary
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import LineIndex, length_in, with_line_feeds
from grammar_ls.work.lazy_property import lazy_property

_FEW_RESTATED = 3
_NO_PRESET = Preset()


@dataclass(slots=True, eq=False)
class Definition:
    """A rule at its place in the file. A name may have several."""

    name: str
    #: Its place among all the definitions.
    number: int
    offset: int
    rule: Rule
    piece: Piece

    def span(self, node: Node | Token | Span) -> Span:
        return Span(self.offset + node.start, self.offset + node.end)

    def is_marked(self, *marks: str) -> bool:
        """Whether one of these stands on its head."""
        return any(token.kind is Kind.MODIFIER and token.text in marks for token in self.piece.tokens[:4])

    def tokens_of(self, alternative: Node) -> list[Token]:
        """Those between the bars or brackets round an alternative, with its actions, labels and comments."""
        tokens = [token for token in self.piece.tokens if self.rule.operator.end <= token.start < self.rule.end]
        bounds = [token for token in tokens if token.kind in (Kind.BAR, Kind.OPEN, Kind.CLOSE, Kind.TERMINATOR)]
        start = max((token.end for token in bounds if token.end <= alternative.start), default=0)
        end = min((token.start for token in bounds if token.start >= alternative.end), default=self.rule.end)
        return [token for token in tokens if start <= token.start < end]

    @property
    def head(self) -> Span:
        return Span(self.offset + self.rule.head.start, self.offset + self.rule.head.end)

    @property
    def extent(self) -> Span:
        return Span(self.offset, self.offset + self.rule.end)


class Document:
    """Never changes. Given the document before an edit, it reads again only the pieces that differ."""

    def __init__(
        self,
        text: str,
        suffix: str = "",
        preset: Preset = _NO_PRESET,
        previous: "Document | None" = None,
        part: int = 0,
    ) -> None:
        self.text = text
        self.suffix = suffix
        self.preset = preset
        self.part = part
        self.offsets: list[int] = []
        self.pieces: list[Piece] = []
        self.definitions: list[Definition] = []
        self.trees: list[Rule] = []
        self.rules: dict[str, tuple[Definition, ...]] = {}
        #: The names that have more than one definition, with the numbers of those.
        self.repeated: dict[str, list[int]] = {}
        self._rule_names: list[str] = []
        self._spellings: dict[str, str] = {}
        self.notation = Notation(FALLBACK)
        #: All that the meaning of one rule's tree depends on: the notation, and each head as written.
        self.vocabulary: tuple[Notation, list[tuple[str, bool]]] = (self.notation, [])
        self._detection: Detection | None = None
        self._cut: Cut | None = None
        self._names: dict[str, None] = {}
        self._latest_lines: LineIndex | None = previous._latest_lines if previous else None
        #: In Markdown, the lines that are no grammar. Otherwise None.
        self.prose: tuple[str, ...] | None = None
        #: In Markdown, for each grammar of the file, the lines inside each of its fences.
        self.lines_of_parts: list[list[range]] = []
        #: Why the text was not read at all.
        self.refusal = _refusal(text)
        plain = "" if self.refusal else with_line_feeds(text).replace("\ufeff", " ")
        if suffix in markdown.SUFFIXES:
            self.lines_of_parts = markdown.lines_of_parts(plain, marks := tuple(FENCE_MARKS))
            plain, mark, self.prose = markdown.fenced(plain, marks, part)
            suffix = f".{mark}"
            preset = preset._replace(notation=FENCE_MARKS.get(mark, "auto")) if preset.notation == "auto" else preset
            self.refusal = self.refusal if self.refusal and markdown.may_have_a_fence(text, marks) else None
        if self.refusal or (self.prose is not None and not plain):
            return
        self._detection = Detection(plain, suffix, preset, previous._detection if previous else None)
        pieces = cut(plain, self._detection.notation, previous._cut if previous else None)
        self.refusal = _lack_of_rules(pieces)
        if not self.refusal:
            self._read(pieces, self._detection, previous)
        elif self.prose is not None:
            # A fence may hold only a fragment of a rule.
            self.refusal = None

    def _read(self, new: Cut, detection: Detection, previous: "Document | None") -> None:
        self._cut, self.offsets = new, new.offsets
        old, old_pieces = (previous._cut, previous.pieces) if previous and previous._cut else (new, [])
        old_heads = previous.vocabulary[1] if previous else []
        fresh = range(new.same_first, len(new.offsets) - new.same_last)
        stale = range(new.same_first, len(old_pieces) - new.same_last)
        heads = [
            *old_heads[: max(fresh.start - 1, 0)],
            *((name_of(name), "<" in name or ">" in name) for name in new.names(fresh)),
            *old_heads[len(old_heads) - new.same_last :],
        ]
        alike = previous if previous and heads == old_heads else None
        names = self._names = alike._names if alike else dict.fromkeys(name for name, _ in heads)
        self.notation = alike.notation if alike and detection.is_as_before else detection.knowing(names)
        self.vocabulary = (self.notation, heads)

        def key(whole: Cut, index: int) -> tuple[str, Head | None, bool]:
            """All that the reading of a piece depends on, besides the notation and its assumptions."""
            return whole.piece(index), whole.heads[index], index == len(whole.offsets) - 1

        known = {key(old, index): old_pieces[index] for index in stale}
        is_same_notation = previous is not None and previous.notation == self.notation
        doubted = names.keys() ^ previous._names if previous and not alike else set()

        def kept_or_read(piece: Piece | None, index: int) -> Piece:
            if piece and is_same_notation and doubted.isdisjoint(piece.assumptions):
                return piece
            return read_piece(new.piece(index), new.heads[index], self.notation, names, index == len(new.offsets) - 1)

        above, below = old_pieces[: fresh.start], old_pieces[stale.stop :]
        between = [known.get(key(new, index)) for index in fresh]
        if alike and is_same_notation:
            self.pieces = [*above, *map(kept_or_read, between, fresh), *below]
            self._define_like(alike, range(max(fresh.start, 1), fresh.stop))
        else:
            self.pieces = list(map(kept_or_read, [*above, *between, *below], count()))
            self._define([name for name, _ in heads])

    def _define(self, names: list[str]) -> None:
        """Each piece but the first has a rule."""
        if self.notation.ignore_case:
            names = [self._spellings.setdefault(name.lower(), name) for name in names]
        self._rule_names = names
        self.trees = [piece.rule for piece in self.pieces if piece.rule]
        self.definitions = list(map(Definition, names, count(), self.offsets[1:], self.trees, self.pieces[1:]))
        repeated = {name for name, times in Counter(names).items() if times > 1}
        for number in compress(count(), map(repeated.__contains__, names)):
            self.repeated.setdefault(names[number], []).append(number)
        self._name_the_rules(0)

    def _define_like(self, previous: "Document", fresh: range) -> None:
        """The heads are the same, so only the trees of the fresh pieces and the places from there on are new."""
        self._spellings, self._rule_names, self.repeated = previous._spellings, previous._rule_names, previous.repeated
        first = fresh.start - 1
        trees = [piece.rule for piece in self.pieces[fresh.start : fresh.stop] if piece.rule]
        self.trees = [*previous.trees[:first], *trees, *previous.trees[first + len(trees) :]]
        rest = (self._rule_names[first:], count(first), self.offsets[first + 1 :], self.trees[first:])
        self.definitions = [*previous.definitions[:first], *map(Definition, *rest, self.pieces[first + 1 :])]
        self.rules = dict(previous.rules)
        self._name_the_rules(first)

    def _name_the_rules(self, first: int) -> None:
        self.rules.update(zip(self._rule_names[first:], zip(self.definitions[first:]), strict=True))
        for name, numbers in self.repeated.items():
            own = [self.definitions[number] for number in numbers]
            mark = self.notation.dialect.spelling.replacing_mark
            self.rules[name] = tuple(own[max((at for at, one in enumerate(own) if one.is_marked(mark)), default=0) :])

    def edited(self, text: str) -> "Document":
        return Document(text, self.suffix, self.preset, self, self.part)

    def resolve(self, use: Name) -> str | None:
        """The rule that a name refers to."""
        notation, name = self.notation, use.name
        if notation.ignore_case:
            return self._spellings.get(name.lower())
        if name not in self.rules:
            return None
        is_keyword = notation.bare_words and not use.angled and self.rules[name][0].rule.head.angled
        return None if is_keyword else name

    @lazy_property
    def lines(self) -> LineIndex:
        self._latest_lines = LineIndex(self.text, self._latest_lines)
        return self._latest_lines

    @lazy_property
    def token_section(self) -> int:
        """The offset from which the file says that its rules are tokens."""
        marks = (
            offset + directive.start
            for offset, piece in self.unusual_pieces
            for directive in piece.directives
            if directive.text.startswith(self.notation.dialect.declarations.token_section)
        )
        return next(marks, len(self.text))

    def directives(self, openers: tuple[str, ...]) -> Iterator[str]:
        """What follows the opening word, for each of the tool's directives that has one of these."""
        for _, piece in self.unusual_pieces:
            for directive in piece.directives:
                for opener in filter(directive.text.startswith, openers):
                    rest = directive.text[len(opener) :]
                    if not (opener[-1].isalpha() and rest[:1].isalnum()):
                        yield rest

    def mentioned(self, *roles: Role) -> set[str]:
        return {one.name for _, piece in self.unusual_pieces for one in piece.mentions if one.role in roles}

    def marked_rules(self, marks: tuple[str, ...]) -> list[str]:
        """Those with one of these marks on their heads."""
        return [one.name for one in (self.definitions if any(marks) else ()) if one.is_marked(*marks)]

    @lazy_property
    def any_case_spellings(self) -> dict[str, str]:
        """For each string that ignores case, in lower case, how it is first written."""
        strings = [text for piece in self.pieces for text in piece.any_case_strings]
        return {text.lower(): text for text in reversed(strings)}

    @lazy_property
    def doubts(self) -> dict[str, str]:
        """The rules that are read in doubt, each with the reason."""
        found = {self._rule_names[number]: tree.doubt.reason for number, tree in enumerate(self.trees) if tree.doubt}
        namesakes = (name for name in self.repeated if _lists_a_namesake(self.rules[name]))
        return (
            dict.fromkeys(self.restated, "its later definition may be meant to replace the earlier")
            | dict.fromkeys(() if self.notation.repeats_heads else namesakes, "two rules may share its name")
            | found
        )

    def with_pieces(self, pieces: list[Piece]) -> "Document":
        """The same heads, with other bodies that are in no doubt."""
        other = object.__new__(Document)
        vars(other).update(vars(self), pieces=pieces, rules={}, repeated={}, doubts={})
        other._define(self._rule_names)
        return other

    @lazy_property
    def restated(self) -> list[str]:
        """The rules that are written again further down. A few are only slips, if they name a token or heads repeat."""
        notation, rules = self.notation, self.rules
        if notation.exact or notation.is_strict:
            return []
        apart = [name for name in self.repeated if are_apart(rules[name])]
        found = [name for name in apart if _share_an_alternative(rules[name])]
        if notation.repeats_heads and not (notation.operator in ARROWS and notation.terminator):
            return found if len(found) > _FEW_RESTATED else []
        found = apart if len(apart) > 1 and len(self.repeated) < 2 * len(apart) else found
        return [name for name in found if len(found) > _FEW_RESTATED or not all(map(_is_one_string, rules[name]))]

    def source(self, span: Span) -> str:
        return self.text[span.start : span.end]

    def text_of_piece(self, number: int) -> str:
        return self._cut.piece(number) if self._cut else ""

    @property
    def is_for_its_tool(self) -> bool:
        """Whether what the tool refuses is an error. A fence of Markdown need not be a whole file."""
        return self.notation.is_strict and self.prose is None

    def placed_pieces(self) -> Iterator[tuple[int, Piece]]:
        return zip(self.offsets, self.pieces, strict=True)

    @lazy_property
    def unusual_pieces(self) -> list[tuple[int, Piece]]:
        """The few that hold more than a rule and comments."""
        return [(offset, piece) for offset, piece in self.placed_pieces() if piece.is_unusual]

    @lazy_property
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
        below, offset = definition.offset, self.offsets[definition.number]
        for token in reversed(self.pieces[definition.number].comments):
            comment = Span(offset + token.start, offset + token.end)
            gap = self.text[comment.end : below]
            if gap.strip() or with_line_feeds(gap).count("\n") > 1 or self.definition_at(comment.start):
                break
            found.append(comment)
            below = comment.start
        return found[::-1]


def _lack_of_rules(pieces: Cut) -> Problem | None:
    notation = pieces.notation
    is_sure = notation.operator != ":" or notation.is_strict or notation.terminator or "|" in pieces.text
    if is_sure and len(pieces.heads) > 1:
        return None
    bones = skeleton(pieces.text, scan(pieces.text, notation))
    # Lines like `Title: Some words` have no terminal, and none of them names another.
    names = set(pieces.names(range(len(pieces.heads))))
    uses = sum(word in names for word in re.findall(WORD, bones)) if names else 0
    if names and (re.search(f"[<{MASKED}]", bones) or uses >= len(pieces.offsets)):
        return None
    start = len(bones) - len(bones.lstrip())
    message = "No rule was found: expected a name, then `::=`, `=`, `:` or `->`, then its alternatives"
    return Problem(Span(start, start + 1), message, code="not-a-grammar") if bones.strip() else None


def _refusal(text: str) -> Problem | None:
    if len(text) > MAX_BYTES // 4 and length_in(text, "utf-8") > MAX_BYTES:
        message = f"This file is larger than {MAX_BYTES >> 20} MiB, so it is not analysed"
        return Problem(Span(0, 0), message, code="limit-exceeded")
    if looks_binary(text):
        return Problem(Span(0, 0), "This is a binary file, not a grammar", code="not-a-grammar")
    return None


def _is_one_string(definition: Definition) -> bool:
    items = [item for option in definition.rule.body.alternatives for item in option.items]
    return len(items) == 1 and isinstance(items[0], Literal)


def are_apart(definitions: tuple[Definition, ...]) -> bool:
    """Whether another rule stands between two of them."""
    return definitions[-1].number - definitions[0].number >= len(definitions)


def _lists_a_namesake(definitions: tuple[Definition, ...]) -> bool:
    """`loop ::= while | loop`, and further down `loop ::= "loop" block`."""
    rows = (option.items for one in definitions for option in one.rule.body.alternatives)
    return are_apart(definitions) and any(
        len(row) == 1 and type(row[0]) is Name and row[0].name == definitions[0].name for row in rows
    )


def _share_an_alternative(definitions: tuple[Definition, ...]) -> bool:
    shapes = [{option.shape() for option in one.rule.body.alternatives} for one in definitions]
    return len(set().union(*shapes)) < sum(map(len, shapes))
