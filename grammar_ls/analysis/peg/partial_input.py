"""Runs a PEG on the start of an input, and says only what holds however that input goes on."""

from collections.abc import Sequence
from enum import Enum, auto

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.alphabet import letters_of
from grammar_ls.syntax import tree
from grammar_ls.syntax.tokens import Kind
from grammar_ls.work.budget import Budget

_SPACE = ((32, 32),)
_DEEPEST = 40
_MOST_STARTS, _LONGEST_START = 64, 40


class Result(Enum):
    FAILS = auto()
    UNKNOWN = auto()
    #: It succeeds, but where it ends is not known.
    SUCCEEDS = auto()


class _Whole:
    """A unit that is only known to be what this node matches."""

    def __init__(self, node: tree.Node) -> None:
        self.shape = node.shape()


#: Each unit is one character from a set, or a whole match.
Start = tuple[tree.CharRanges | _Whole, ...]


class PartialInput:
    def __init__(self, snapshot: Snapshot, budget: Budget) -> None:
        self.snapshot = snapshot
        self.document = snapshot.document
        self.mode = snapshot.document.notation.strings_match
        self.budget = budget

    def _body(self, node: tree.Node, depth: int) -> tree.Node | None:
        """That of a rule whose alternatives are simply tried in order."""
        name = self.document.resolve(node) if isinstance(node, tree.Name) and depth < _DEEPEST else None
        if name is None or len(self.document.rules[name]) > 1 or name in self.document.doubts:
            return None
        definition, number = self.document.rules[name][0], self.snapshot.references.numbers[name]
        has_cut = any(token.kind is Kind.ANNOTATION and token.text in ("~", "&&") for token in definition.piece.tokens)
        is_lexed = self.mode == "tokens" and name.isupper()
        return (
            None if has_cut or is_lexed or number in self.snapshot.left_recursion.component_of else definition.rule.body
        )

    def _units(self, node: tree.Node) -> Start:
        if self.mode != "tokens" and isinstance(node, tree.Literal):
            return letters_of(node)
        return (node.ranges,) if self.mode != "tokens" and isinstance(node, tree.CharSet) else (_Whole(node),)

    def starts(self, items: Sequence[tree.Node], depth: int = 0) -> list[tuple[Start, bool]]:
        """Whatever the items match begins with one of these. The flag says that it is the whole match."""
        found: list[tuple[Start, bool]] = [((), True)]
        for item in items:
            if not any(is_whole for _, is_whole in found):
                break
            own = self._starts_of(item, depth)
            if len(own) * len(found) > _MOST_STARTS:
                return [(start, False) for start, _ in found]
            found = [
                (start + more, goes_on and len(start + more) < _LONGEST_START) if is_whole else (start, False)
                for start, is_whole in found
                for more, goes_on in (own if is_whole else own[:1])
            ]
        return found

    def _starts_of(self, node: tree.Node, depth: int) -> list[tuple[Start, bool]]:
        self.budget.spend()
        match node:
            case tree.Empty() | tree.Lookahead():
                return [((), True)]
            case tree.Choice(alternatives=alternatives):
                found = [start for option in alternatives for start in self.starts(option.items, depth + 1)]
                return found if len(found) <= _MOST_STARTS else [((), False)]
            case tree.Repeat(body=body, least=least, most=most):
                once = [(start, is_whole and most == 1) for start, is_whole in self._starts_of(body, depth + 1)]
                return once + [((), True)] * (least == 0)
        if (inside := self._body(node, 3 * depth)) is not None:
            return self._starts_of(inside, depth + 1)
        # Where spaces are skipped, only what one string matches is known to be side by side.
        return [(self._units(node), self.mode in ("text", "tokens"))]

    def run(self, items: Sequence[tree.Node], text: Start, at: int = 0, depth: int = 0) -> int | Result:
        """Where the match ends, if that is known."""
        is_known = True
        for item in items:
            result = self._match(item, text, at, depth)
            if result in (Result.FAILS, Result.UNKNOWN):
                return result if is_known else Result.UNKNOWN
            is_known &= result is not Result.SUCCEEDS
            is_at_a_space = self.mode != "text" and isinstance(result, int) and _SPACE in text[result : result + 1]
            is_known &= not is_at_a_space
            at = result if is_known and isinstance(result, int) else len(text)
        return at if is_known else Result.SUCCEEDS

    def _match(self, node: tree.Node, text: Start, at: int, depth: int) -> int | Result:
        self.budget.spend()
        if at < len(text) and isinstance(unit := text[at], _Whole) and unit.shape == node.shape():
            return at + 1
        match node:
            case tree.Empty():
                return at
            case tree.Choice(alternatives=alternatives):
                return self._first_of(alternatives, text, at, depth + 1)
            case tree.Repeat(separator=None):
                return self._repeated(node, text, at, depth + 1)
            case tree.Lookahead(body=body, positive=positive):
                result = self._match(body, text, at, depth + 1)
                return (
                    result if result is Result.UNKNOWN else at if positive != (result is Result.FAILS) else Result.FAILS
                )
        if (inside := self._body(node, depth)) is not None:
            return self._match(inside, text, at, depth + 1)
        return self._characters(node, text, at)

    def _first_of(self, alternatives: Sequence[tree.Sequence], text: Start, at: int, depth: int) -> int | Result:
        is_known = True
        for option in alternatives:
            result = self.run(option.items, text, at, depth)
            if result not in (Result.FAILS, Result.UNKNOWN):
                return result if is_known else Result.SUCCEEDS
            is_known &= result is Result.FAILS
        return Result.FAILS if is_known else Result.UNKNOWN

    def _repeated(self, node: tree.Repeat, text: Start, at: int, depth: int) -> int | Result:
        rounds = 0
        while rounds != node.most:
            result = self._match(node.body, text, at, depth)
            if result is Result.FAILS:
                return at if rounds >= node.least else result
            if isinstance(result, Result) or result == at:
                return Result.SUCCEEDS if rounds + (result is not Result.UNKNOWN) >= node.least else Result.UNKNOWN
            at, rounds = result, rounds + 1
        return at

    def _characters(self, node: tree.Node, text: Start, at: int) -> int | Result:
        for wanted in self._units(node):
            unit = text[at] if at < len(text) else None
            if unit is None or isinstance(unit, _Whole) or isinstance(wanted, _Whole):
                return Result.UNKNOWN
            if not all(any(first <= low and high <= last for first, last in wanted) for low, high in unit):
                may_match = any(first <= high and low <= last for first, last in wanted for low, high in unit)
                return Result.UNKNOWN if may_match else Result.FAILS
            at += 1
        # A word must not run on into a longer one.
        is_a_word = self.mode == "words" and isinstance(node, tree.Literal) and node.text[-1].isalnum()
        return Result.UNKNOWN if is_a_word else at
