"""What a token matches, as plain tuples, so that it can be compared, kept and written out.

("set", ranges)                        one character
("row", *items), ("any", *options)     a sequence, and a choice in order of preference
("loop", body, least, most, is_lazy)   `most` is None where there is no bound
("minus", base, excluded)
("first", body)                        the match that a backtracking engine finds, rather than the longest
("rule", name)

These *probes* look at the text around them:

("ahead", body, is_wanted), ("behind", body, is_wanted), ("atomic", body), ("anchor", source for `re`)
"""

from collections.abc import Iterator, Mapping
from typing import Any

from grammar_ls.runtime.characters import Ranges, in_both_cases

Expression = tuple[Any, ...]
Rules = Mapping[str, Expression]

PROBES = ("ahead", "behind", "atomic", "anchor")
UNBOUNDED = 1 << 32


class Unmatchable(Exception):
    """The message says what is wrong with a token."""


def one_of(ranges: Ranges, any_case: bool = False) -> Expression:
    return ("set", in_both_cases(ranges) if any_case else ranges)


def row(*items: Expression) -> Expression:
    return items[0] if len(items) == 1 else ("row", *items)


def any_of(*options: Expression) -> Expression:
    return options[0] if len(options) == 1 else ("any", *options)


def loop(body: Expression, least: int = 0, most: int | None = None, is_lazy: bool = False) -> Expression:
    return ("loop", body, least, most, is_lazy)


def string(text: str, any_case: bool = False) -> Expression:
    return row(*(one_of(((code, code),), any_case) for code in map(ord, text)))


def parts_of(expression: Expression, rules: Rules) -> Iterator[Expression]:
    """Itself and all inside it, with each rule once."""
    pending, seen = [expression], set()
    while pending:
        yield (part := pending.pop())
        if part[0] in ("row", "any", "minus"):
            pending += part[1:]
        elif part[0] not in ("set", "anchor", "rule"):
            pending.append(part[1])
        elif part[0] == "rule" and part[1] not in seen:
            seen.add(part[1])
            pending.append(rules[part[1]])


def widths(expression: Expression, rules: Rules, known: dict[str, tuple[int, int]] | None = None) -> tuple[int, int]:
    """Bounds on the length of a match."""
    kind, known = expression[0], {} if known is None else known
    if kind == "rule":
        if expression[1] not in known:
            known[expression[1]] = (1, UNBOUNDED)
            known[expression[1]] = widths(rules[expression[1]], rules, known)
        return known[expression[1]]
    if kind in ("row", "any"):
        inner = [widths(part, rules, known) for part in expression[1:]] or [(0, 0)]
        lows, highs = zip(*inner, strict=True)
        return (sum(lows), min(sum(highs), UNBOUNDED)) if kind == "row" else (min(lows), max(highs))
    if kind in ("set", "ahead", "behind", "anchor"):
        return (1, 1) if kind == "set" else (0, 0)
    low, high = widths(expression[1], rules, known)
    least, most = expression[2:4] if kind == "loop" else (1, 1)
    return low * least, min(high * (UNBOUNDED if most is None else most), UNBOUNDED)
