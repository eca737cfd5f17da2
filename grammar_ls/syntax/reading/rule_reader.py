"""Reads one piece of a file: a rule and whatever follows it up to the next one."""

import re
from collections.abc import Container
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from operator import attrgetter

from grammar_ls.syntax.cutting import extent
from grammar_ls.syntax.cutting.heads import ANGLE_NAME, WORD, Head, name_of
from grammar_ls.syntax.cutting.regions import COMMENT_CLOSERS, scan
from grammar_ls.syntax.features.mentions import Mention, Role
from grammar_ls.syntax.features.notation import ARROWS, Notation
from grammar_ls.syntax.reading.bars import settle_bars
from grammar_ls.syntax.reading.body import Body
from grammar_ls.syntax.reading.doubts import doubt_about
from grammar_ls.syntax.reading.joined_rules import second_rule
from grammar_ls.syntax.reading.lexer import Lexer
from grammar_ls.syntax.reading.parser import parse_body
from grammar_ls.syntax.reading.resolution import EMPTY_WORDS, resolve
from grammar_ls.syntax.reading.slips import first_slip, inserting, stray_commas
from grammar_ls.syntax.skeleton import STRING, Region, Zone, skeleton
from grammar_ls.syntax.tokens import TRIVIA, Kind, Token, atom_token
from grammar_ls.syntax.tree import Choice, Code, Literal, Marker, Name, Opaque, Problem, Rule, Sequence
from grammar_ls.text.edits import Edit, Span
from grammar_ls.text.wording import quoted
from grammar_ls.work.lazy_pattern import lazy_pattern

_NAME = lazy_pattern(rf"{ANGLE_NAME}|{WORD}")
#: The opaque parts in which a rule's name is a use of it: calls, applications and some descriptions.
_NAMES_RULES = lazy_pattern(r"<|\((?!\*)|[^\"']*,.*\|\Z|\[\w+ |\w+[\^<{\[]|\w+\((?![\"'])|[a-z]+ .*<")
_SOLID = lazy_pattern(r"\S+")
_BLANK_ZONES = {
    Zone.COMMENT: Kind.COMMENT,
    Zone.OPEN_COMMENT: Kind.COMMENT,
    Zone.ACTION: Kind.ANNOTATION,
    Zone.DIRECTIVE: Kind.DIRECTIVE,
}


@dataclass(slots=True, eq=False)
class Piece:
    rule: Rule | None = None
    #: Every token, trivia too, in order.
    tokens: list[Token] = field(default_factory=list)
    comments: list[Token] = field(default_factory=list)
    prose: tuple[Span, ...] = ()
    directives: list[Token] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    #: Each name that is no token of its own: in a directive, an action, an opaque part, or unreadable text.
    mentions: list[Mention] = field(default_factory=list)
    #: Names that seem to head a rule which has lost its operator.
    half_defined: list[str] = field(default_factory=list)
    #: The reading holds for as long as none of these names becomes a rule, or stops being one.
    assumptions: set[str] = field(default_factory=set)
    #: What its tool refuses in it, once that has been asked.
    refusals: list[Problem] | None = None
    #: Whether it has directives, problems or mentions.
    is_unusual: bool = False
    _any_case: list[str] | None = None

    @property
    def any_case_strings(self) -> list[str]:
        if self._any_case is None:
            self._any_case = [one.node.text for one in self.tokens if type(one.node) is Literal and one.node.any_case]
        return self._any_case


def read_piece(text: str, head: Head | None, notation: Notation, names: Container[str], is_last: bool) -> Piece:
    return _PieceReader(text, notation, names, is_last).read(head)


class _PieceReader:
    def __init__(self, text: str, notation: Notation, names: Container[str], is_last: bool) -> None:
        self.text = text
        self.notation = notation
        self.names = names
        self.is_last = is_last
        self.regions = scan(text, notation)
        self.bones = skeleton(text, self.regions)
        self.piece = Piece()
        # A file with angle brackets only borrows the tool's marks.
        self.own_mentions = None if notation.angle_names else notation.dialect.mentions

    def is_defined(self, name: str) -> bool:
        self.piece.assumptions.add(name)
        return name in self.names

    def add(self, kind: Kind, start: int, end: int) -> Token:
        self.piece.tokens.append(Token(kind, start, end, self.text[start:end]))
        return self.piece.tokens[-1]

    def read(self, head: Head | None) -> Piece:
        for region in self.regions:
            self.trivia(region)
        self.surroundings(self.rule(head) if head else 0)
        self.piece.tokens = _without_overlaps(self.piece.tokens)
        piece = self.piece
        if self.own_mentions:
            found = {mention.start: mention for mention in self.own_mentions(self.text, piece.tokens)}
            piece.mentions = [*found.values(), *(other for other in piece.mentions if other.start not in found)]
        if self.regions:
            piece.comments = [token for token in piece.tokens if token.kind is Kind.COMMENT]
        piece.is_unusual = bool(piece.directives or piece.problems or piece.mentions or self.notation.attributes)
        return piece

    def trivia(self, region: Region) -> None:
        zone, start, end = region
        if zone not in _BLANK_ZONES:
            return
        token = self.add(_BLANK_ZONES[zone], start, start + len(self.text[start:end].rstrip()))
        if zone is Zone.OPEN_COMMENT:
            opener = next(opener for opener in COMMENT_CLOSERS if token.text.startswith(opener))
            closer = COMMENT_CLOSERS[opener]
            cure = (f"Insert the closing {closer}", Edit(token.end, token.end, f" {closer}"))
            message = f"This comment is not closed: expected {quoted(closer)}"
            self.piece.problems.append(Problem(Span(start, start + len(opener)), message, cure, damages=False))
        elif zone is Zone.DIRECTIVE or (zone is Zone.ACTION and self.notation.attributes):
            if not self.own_mentions:
                self.piece.mentions += self.names_in_a_directive(token)
            if zone is Zone.DIRECTIVE:
                self.piece.directives.append(token)

    def names_in_a_directive(self, token: Token) -> list[Mention]:
        declarations = self.notation.dialect.declarations
        for role, openers in ((Role.DECLARATION, declarations.tokens), (Role.PRECEDENCE, declarations.precedence)):
            if opener := next(filter(token.text.startswith, openers), None):
                matches = _NAME.finditer(self.text, token.start + len(opener), token.end)
                return [self.mention(match, role) for match in matches]
        if token.kind is Kind.DIRECTIVE:
            return self.rule_names_in(token.start, token.end)
        # An attribute names its rules in strings.
        return [replace(mention, role=Role.ENTRY) for mention in self.rule_names_in(token.start, token.end)]

    def rule_names_in(self, start: int, end: int, role: Role = Role.ENTRY) -> list[Mention]:
        matches = _NAME.finditer(self.text, start, end)
        return [self.mention(match, role) for match in matches if self.is_defined(name_of(match[0]))]

    def mention(self, match: re.Match[str], role: Role) -> Mention:
        is_quoted = self.text[match.start() - 1 : match.start()] in ("'", '"')
        return Mention(*match.span(), name_of(match[0]), True, Role.NAMESAKE if is_quoted else role)

    def rule(self, head: Head) -> int:
        """Returns the offset at which the rule's own text ends."""
        text, notation = self.text, self.notation
        name = self.head(head)
        body_end, terminator = self.body_extent(head.end)
        tokens = Lexer(text, self.bones, self.regions, notation, self.is_defined).run(head.end, body_end)
        comments = [token for token in self.piece.tokens if token.kind is Kind.COMMENT and token.start < body_end]
        tokens = settle_bars(tokens, comments, text, head.end, name.name, notation)
        if trivia := [token for token in tokens if token.kind in TRIVIA]:
            self.piece.tokens += trivia
            tokens = [token for token in tokens if token.kind not in TRIVIA]
        row = Body(name.name, tokens, text, notation, self.is_defined)
        tokens = resolve(row)
        annotations = [
            token.end
            for token in self.piece.tokens
            if token.kind is Kind.ANNOTATION and (0 if notation.exact else head.end) <= token.start < body_end
        ]
        self.piece.tokens += tokens
        end = max([tokens[-1].end if tokens else head.end, *annotations])

        slip = first_slip(row)
        if "," in text and not slip and (commas := dict(stray_commas(row))):
            self.piece.problems += commas.values()
            tokens = row.tokens = [token for token in tokens if token not in commas] or tokens
        slip = second_rule(name, row) or slip
        body = slip or parse_body(self.with_implied_parts(tokens, head.end, body_end), head.end)
        damaged = isinstance(body, Problem)
        if isinstance(body, Problem):
            self.piece.problems.append(body)
            references = self.references_of_damaged_body(tokens, head.end, end)
            body = opaque_body(tokens[0].start, end, name.name)
        else:
            references = self.references(tokens)
            is_an_action = annotations and notation.has_schemes
            if not (tokens or is_an_action or self.is_empty_on_purpose(name.name, head.end, body_end, terminator)):
                body = opaque_body(head.end, head.end, name.name)
        if terminator:
            end = self.add(Kind.TERMINATOR, *terminator).end
        # Classic BNF has no terminator, so there `;` only separates rules.
        elif notation.terminator and notation.terminator_required and not (notation.angle_names and self.is_last):
            self.piece.problems = self.piece.problems or [_missing_terminator(name, tokens, end, notation.terminator)]
        operator = Span(head.operator_start, head.end)
        doubt = None if damaged else doubt_about(row)
        is_annotated = any(text[offset - 1] != "}" or not notation.has_schemes for offset in annotations)
        self.piece.rule = Rule(name, operator, body, end, terminator, tuple(references), damaged, is_annotated, doubt)
        return terminator.end if terminator else body_end

    def head(self, head: Head) -> Name:
        written = self.text[head.name_start : head.name_end]
        if head.name_start or self.bones[head.name_end : head.operator_start].strip():
            for start, end in ((0, head.name_start), (head.name_end, head.operator_start)):
                for modifier in _SOLID.finditer(self.bones, start, end):
                    self.add(Kind.MODIFIER, *modifier.span())
        name = Name(head.name_start, head.name_end, name_of(written), "<" in written or ">" in written)
        self.add(Kind.HEAD, name.start, name.end).node = name
        operator = self.add(Kind.DEFINE, head.operator_start, head.end)
        if ("<" in written) != (">" in written):
            mark, offset = (">", name.end) if "<" in written else ("<", name.start)
            cure = (f"Insert the {mark}", Edit(offset, offset, mark))
            message = f"Expected {quoted(mark)} round the rule's name"
            self.piece.problems.append(Problem(Span(name.start, name.end), message, cure, damages=False))
        elif operator.text in ("::", ":: =", ": :=") and operator.text != self.notation.operator:
            span, usual = operator.span, self.notation.operator
            cure = (f"Replace with {usual}", Edit(*span, usual))
            self.piece.problems.append(Problem(span, f"Expected {quoted(usual)}", cure, damages=False))
        return name

    def body_extent(self, start: int) -> tuple[int, Span | None]:
        if not (exact := self.notation.exact):
            return extent.body_extent(self.bones, start, self.notation, self.is_defined)
        limit = next((at for zone, at, _ in self.regions if zone is Zone.DIRECTIVE and at >= start), len(self.bones))
        end = exact.end.search(self.bones, start, limit)
        if end and end.lastgroup == "line_end":
            return end.end(), None
        return (end.start(), Span(*end.span())) if end else (limit, None)

    def with_implied_parts(self, tokens: list[Token], start: int, end: int) -> list[Token]:
        notation = self.notation
        if not notation.mid_rule_actions and not notation.has_schemes:
            return self.with_implied_bars(tokens, start)
        blocks = (one for one in self.piece.tokens if one.kind is Kind.ANNOTATION and one.text.endswith("}"))
        notes = (one for one in blocks if start <= one.start < end)
        nodes = (Code(*one.span, one.text) if notation.has_schemes else Marker(*one.span) for one in notes)
        parts = sorted([*tokens, *(atom_token(node, self.text) for node in nodes)], key=attrgetter("start"))
        if notation.has_schemes:
            return self.with_implied_bars(parts, start)
        pairs = zip_longest(parts, parts[1:])
        return [one for one, after in pairs if type(one.node) is not Marker or (after and after.kind is Kind.ATOM)]

    def with_implied_bars(self, tokens: list[Token], body_start: int) -> list[Token]:
        if not self.notation.line_alternatives or not tokens:
            return tokens
        margins = re.findall(r"\n[ \t]*(?=\S)", self.bones[body_start : tokens[-1].end])
        opens_a_line = "\n" in self.bones[body_start : tokens[0].start]
        # One that starts on the head's line and has few others is more likely just wrapped.
        if len(margins) < (1 if opens_a_line else 3):
            return tokens
        margin = margins[0]
        result: list[Token] = []
        depth = 0
        for token in tokens:
            if token.kind is Kind.BAR and not depth:
                return tokens
            if result and not depth and self.bones.endswith(margin, 0, token.start):
                result.append(Token(Kind.BAR, token.start, token.start, ""))
            result.append(token)
            depth += (token.kind is Kind.OPEN) - (token.kind is Kind.CLOSE)
        return result

    def references(self, tokens: list[Token]) -> list[Name]:
        names: list[Name] = []
        for token in tokens:
            if type(token.node) is Name:
                names.append(token.node)
            elif type(token.node) is Opaque and _NAMES_RULES.match(token.text):
                inside = self.rule_names_in(token.start + (token.text[0] == "<"), token.end, Role.REFERENCE)
                self.piece.mentions += (mention for mention in inside if mention.role is Role.REFERENCE)
                names += inside
        return names

    def references_of_damaged_body(self, tokens: list[Token], start: int, end: int) -> list[Name]:
        """After a stray quote, names are inside strings and strings are names, so take every word that is a rule."""
        names: dict[int, Name] = {name.start: name for name in self.rule_names_in(start, end)}
        for token in tokens:
            if isinstance(token.node, Name) and self.is_defined(token.node.name):
                if " " in token.text:
                    names = {at: name for at, name in names.items() if not token.start <= at < token.end}
                names.setdefault(token.start, token.node)
        comments = [region for region in self.regions if region.zone is Zone.COMMENT]
        return [name for at, name in sorted(names.items()) if not any(c.start <= at < c.end for c in comments)]

    def is_empty_on_purpose(self, name: str, start: int, end: int, terminator: Span | None) -> bool:
        """Otherwise a rule with no body is defined elsewhere, or not yet."""
        comment = " ".join(re.findall(r"\w+", self.text[start:end].strip().partition("\n")[0])).lower()
        says_so = name.lower() in EMPTY_WORDS or comment in EMPTY_WORDS or comment == "ε"
        notation = self.notation
        is_usual = notation.exact or notation.operator in ARROWS or (notation.is_strict and notation.operator == ":")
        return bool(says_so or is_usual or (terminator and not comment))

    def surroundings(self, start: int) -> None:
        for span in extent.paragraphs(self.bones, start):
            name = extent.broken_head(paragraph := self.bones[span.start : span.end], self.is_defined)
            if self.notation.exact and paragraph.strip("; \n\t"):
                name = ""
            self.add(Kind.PROSE if name is None else Kind.ERROR, *span)
            if name is None:
                self.piece.prose += (span,)
                continue
            first_line = paragraph.partition("\n")[0].rstrip()
            operator, mentions = quoted(self.notation.operator), self.rule_names_in(*span)
            wanted = f"{operator} after {quoted(name)}" if name else f"a rule: a name, then {operator}"
            # With no bar and no rule in it, it may as well be a preamble, such as a list of keywords.
            is_sure = "|" in paragraph or any(self.bones[use.start] != STRING for use in mentions)
            place, unless = Span(span.start, span.start + len(first_line)), "" if is_sure else name
            self.piece.problems.append(Problem(place, f"Expected {wanted}", damages=False, if_used=unless))
            self.piece.mentions += mentions
            self.piece.half_defined.append(name)


def opaque_body(start: int, end: int, name: str) -> Choice:
    return Choice(start, end, (Sequence(start, end, (Opaque(start, end, name),)),))


def _missing_terminator(name: Name, tokens: list[Token], end: int, mark: str) -> Problem:
    span = tokens[-1].span if tokens else Span(name.start, name.end)
    message = f"Expected {quoted(mark)} at the end of the rule {quoted(name.name)}"
    return Problem(span, message, inserting("missing", mark, end), damages=False, habit="no terminator")


def _without_overlaps(tokens: list[Token]) -> list[Token]:
    """In order, without the comments that turned out to lie inside prose."""
    result: list[Token] = []
    end = 0
    for token in sorted(tokens, key=attrgetter("start")):
        if token.start >= end:
            result.append(token)
            end = token.end
    return result
