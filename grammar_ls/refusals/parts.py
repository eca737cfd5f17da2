"""The parts from which a dialect says what its tool refuses, in a file that we can read."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from grammar_ls.syntax.characters import string_value
from grammar_ls.syntax.document import Document
from grammar_ls.syntax.reading.rule_reader import Piece
from grammar_ls.syntax.tokens import Kind, Token
from grammar_ls.syntax.tree import Node, Problem
from grammar_ls.text.edits import Edit, Span
from grammar_ls.text.wording import quoted

Place = Token | Node | Span
_CHARACTER = r"\\(?:u\{\w+\}|x..|u....|.)|[^\\]"
_MEMBER = re.compile(rf"(?s)\\[pP]\{{[^}}]*\}}|({_CHARACTER})(?:-({_CHARACTER}))?")


def refusal(place: Place, message: str, new: str | None = None, title: str = "", habit: str = "") -> Problem:
    """With `new`, it has a fix that writes that in its place."""
    span = Span(place.start, place.end)
    title = title or (f"Replace with {quoted(new)}" if new else "Remove it")
    cure = None if new is None else (title, Edit(*span, new))
    return Problem(span, message, cure, damages=False, code="tool-error", habit=habit)


def shifted(problem: Problem, offset: int) -> Problem:
    cure = problem.cure
    cure = cure and (cure[0], Edit(cure[1].start + offset, cure[1].end + offset, cure[1].text))
    return replace(problem, span=problem.span.shifted(offset), cure=cure)


class ToolFile(NamedTuple):
    """A document, and what the later layers know of it."""

    document: Document
    is_nullable: Callable[[str], bool]
    #: Whether an import may define a name.
    is_imported: Callable[[str], bool]

    def in_each_piece(self, find: Callable[[str, Piece], Iterable[Problem]]) -> Iterator[Problem]:
        """For what depends on one piece alone, and is kept for as long as that is."""
        document = self.document
        for number, (offset, piece) in enumerate(document.placed_pieces()):
            if piece.refusals is None:
                is_damaged = piece.rule is not None and piece.rule.damaged
                piece.refusals = [] if is_damaged else list(find(document.text_of_piece(number), piece))
            yield from (shifted(problem, offset) for problem in piece.refusals)


class Slip(NamedTuple):
    """A token that other notations have."""

    pattern: str
    message: str
    #: What to write in its place, as for `re.sub`.
    new: str | Callable[[re.Match[str]], str] | None = None


class Syntax:
    """A tool's rule bodies, as its kinds of word and what may follow each. The reader has paired the brackets."""

    def __init__(self, tool: str, words: Mapping[str, str], follows: Mapping[str, str], slips: Sequence[Slip]) -> None:
        """`follows` has names of words on both sides, and also `start` and `end`."""
        self.tool = tool
        self.slips = slips
        self._words = re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in words.items()), re.DOTALL)
        self._follows = {name: set(others.split()) for names, others in follows.items() for name in names.split()}

    def word(self, token: Token) -> str:
        match = self._words.fullmatch(token.text)
        return (match and match.lastgroup) or ""

    def problems(self, piece: Piece) -> Iterator[Problem]:
        if piece.rule is None:
            return
        before, last = "start", Token(Kind.DEFINE, *piece.rule.operator, "")
        for token in body_of(piece):
            word = self.word(token)
            if not word:
                yield self._foreign(token)
            elif before and word not in self._follows[before]:
                place = f"after {quoted(last.text, 30)}" if last.text else "at the start of a rule"
                yield refusal(token, f"{self.tool} does not take {quoted(token.text, 30)} {place}")
            before, last = word, token
        if before and "end" not in self._follows[before]:
            lack = f"something after {quoted(last.text, 30)}" if last.text else "a body for this rule"
            yield refusal(last, f"{self.tool} needs {lack}")

    def _foreign(self, token: Token) -> Problem:
        for slip in self.slips:
            if match := re.fullmatch(slip.pattern, token.text, re.DOTALL):
                new = match.expand(slip.new) if isinstance(slip.new, str) else slip.new and slip.new(match)
                return refusal(token, slip.message, new, habit=slip.message)
        return refusal(token, f"{self.tool} does not know {quoted(token.text, 30)}")


def body_of(piece: Piece) -> list[Token]:
    """With its actions and labels, and without its comments and terminator."""
    if (rule := piece.rule) is None:
        return []
    start, end = rule.operator.end, rule.terminator.start if rule.terminator else rule.end
    return [one for one in piece.tokens if start <= one.start < end and one.kind not in (Kind.COMMENT, Kind.DECORATION)]


def alternatives_of(tokens: list[Token]) -> list[list[Token]]:
    """The outermost ones."""
    found: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token.kind is Kind.OPEN) - (token.kind is Kind.CLOSE)
        if token.kind is Kind.BAR and not depth:
            found.append([])
        else:
            found[-1].append(token)
    return found


def bad_escapes(tool: str, token: Token, legal: str, cures: Mapping[str, str] = {}) -> Iterator[Problem]:
    """`legal` is a pattern for what may follow a backslash."""
    for match in re.finditer(rf"(?s)\\(?:{legal}|(?P<unknown>.))", token.text) if "\\" in token.text else ():
        if match["unknown"]:
            span = Span(*match.span()).shifted(token.start)
            yield refusal(span, f"{tool} does not know the escape {quoted(match[0])}", cures.get(match[0]))


def backward_ranges(tool: str, token: Token, first: int) -> Iterator[Problem]:
    """In a class whose members start at this offset."""
    for member in _MEMBER.finditer(token.text, first, token.text.rindex("]")) if "-" in token.text else ():
        if member[2] and string_value(f'"{member[1]}"', escapes=True) > string_value(f'"{member[2]}"', escapes=True):
            span = Span(*member.span()).shifted(token.start)
            yield refusal(span, f"{tool} refuses a range that runs backwards", f"{member[2]}-{member[1]}")


def in_double_quotes(single_quoted: re.Match[str]) -> str:
    inside = re.sub(r'\\.|"', lambda mark: {"\\'": "'", '"': '\\"'}.get(mark[0], mark[0]), single_quoted[0][1:-1])
    return f'"{inside}"'


def repeated(names: Iterable[tuple[str, Place]]) -> Iterator[tuple[str, Place]]:
    """Each that has come before."""
    seen = set()
    for name, place in names:
        if name in seen:
            yield name, place
        seen.add(name)
