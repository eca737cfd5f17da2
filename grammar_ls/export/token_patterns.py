"""The regular expression for each terminal of a generated parser."""

import re

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.explore.lexicon import guesses
from grammar_ls.explore.patterns import Unsupported, compiled, source_of
from grammar_ls.export.portable import choice, portable, sequence
from grammar_ls.rewrites.draft import Refused
from grammar_ls.syntax.characters import ANY_CHARACTER, without
from grammar_ls.syntax.tree import CharRanges, CharSet, Choice, Except, Literal, Name, Node, Opaque, Repeat, Sequence
from grammar_ls.syntax.writing import as_in_c
from grammar_ls.text.wording import quoted

_LONGEST_PATTERN = 20_000


class TokenPatterns:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.rules = portable(snapshot).rules
        self._open: list[str] = []

    def named(self, name: str) -> str:
        if name not in self.rules:
            return "|".join(guesses(self.snapshot, name)) or exactly(name)
        if name in self._open:
            raise Refused(f"the token {quoted(name)} holds itself, which a scanner cannot match")
        self._open.append(name)
        pattern = self.of(_without_recursion(name, self.rules[name]))
        self._open.pop()
        if len(pattern) > _LONGEST_PATTERN:
            raise Refused(f"the token {quoted(name)} is too large for a scanner")
        return pattern

    def of(self, node: Node) -> str:
        match node:
            case Name(name=name):
                return self.named(name)
            case Literal(text=text):
                return f"(?i:{exactly(text)})" if node.any_case else exactly(text)
            case CharSet(ranges=ranges):
                return character_set(ranges)
            case Sequence(items=items):
                return self.of(items[0]) if len(items) == 1 else "".join(_without_bars(self.of(item)) for item in items)
            case Choice(alternatives=options):
                return _either([self.of(option) for option in options])
            case Repeat(least=least, most=most):
                count = {(0, 1): "?", (0, None): "*", (1, None): "+"}.get((least, most), f"{{{least},{most or ''}}}")
                body = self.of(node.body)
                return (body if _ONE_CHARACTER.fullmatch(body) else f"(?:{body})") + count
            case Opaque(text=text) if (source := source_of(text)) is not None:
                try:
                    compiled(source)
                except Unsupported as reason:
                    raise Refused(f"{quoted(text)} cannot be matched: {reason}") from None
                return f"(?:{source})"
            case Opaque(text=text) if self._open and (guess := guesses(self.snapshot, self._open[-1])):
                return guess[0]
        what = "an exception" if isinstance(node, Except) else "prose or a lookahead"
        line = self.snapshot.document.lines.line_of(node.start) + 1
        raise Refused(f"line {line} holds {what}, which a scanner cannot match")


_ONE_CHARACTER = re.compile(r"\[(?:[^\]\\]|\\.)+\]|\\?.")


def exactly(text: str) -> str:
    return "".join(f"\\{mark}" if mark in "\\.^$*+?{}[]()|" else _visible(ord(mark)) for mark in text)


def _visible(code: int) -> str:
    return chr(code) if 32 <= code < 127 else {9: r"\t", 10: r"\n", 13: r"\r"}.get(code, as_in_c(code))


def character_set(ranges: CharRanges) -> str:
    def one(code: int) -> str:
        return f"\\{chr(code)}" if chr(code) in "\\[]^-&|~" else _visible(code)

    others = without(ANY_CHARACTER, ranges)
    is_negated = bool(others) and (not ranges or ranges[-1][1] >= ANY_CHARACTER[0][1])
    parts = (one(low) if low == high else f"{one(low)}-{one(high)}" for low, high in (others if is_negated else ranges))
    return f"[{'^' * is_negated}{''.join(parts)}]"


def _without_bars(pattern: str) -> str:
    return (
        f"(?:{pattern})"
        if "|" in re.sub(r"\\.", "", pattern) and not re.fullmatch(r"\(\?:[^()]*\)[?*+]?", pattern)
        else pattern
    )


def _either(patterns: list[str]) -> str:
    """A pattern takes the first alternative that matches, and a scanner wants the longest."""
    if len(patterns) > 1 and all(len(one) == 1 and one.isalnum() for one in patterns):
        return character_set(without(tuple((ord(one), ord(one)) for one in patterns), ()))
    return "|".join(sorted(patterns, key=lambda one: -len(one) if not _ONE_CHARACTER.fullmatch(one) else -1))


def _without_recursion(name: str, body: Choice) -> Node:
    """`digits: digit | digit digits` as `digit* digit`."""

    def is_itself(items: tuple[Node, ...]) -> bool:
        return len(items) == 1 and isinstance(items[0], Name) and items[0].name == name

    before = [sequence(*one.items[:-1]) for one in body.alternatives if is_itself(one.items[-1:])]
    after = [
        sequence(*one.items[1:])
        for one in body.alternatives
        if is_itself(one.items[:1]) and not is_itself(one.items[-1:])
    ]
    bases = [one for one in body.alternatives if not is_itself(one.items[:1]) and not is_itself(one.items[-1:])]
    if not bases or not before + after:
        return body
    loops = [[Repeat(0, 0, choice(*rounds), 0, None)] if rounds else [] for rounds in (before, after)]
    return sequence(*loops[0], choice(*bases), *loops[1])
