"""Whether a cure is worth what it does to the author's rules. Nothing else decides that for `fix`."""

from grammar_ls.rewrites.determinism.attempts import Attempt
from grammar_ls.rewrites.determinism.bench import Bench
from grammar_ls.rewrites.determinism.sharing import can_be_shared
from grammar_ls.rewrites.terms import Group, size

#: In symbols: a rule that is added or opened, and a level of precedence that is merged into another.
_A_RULE, _A_LEVEL = 2, 50
#: What may be paid for each conflict that goes.
_A_CONFLICT = 10


def is_worth_it(attempt: Attempt) -> bool:
    bench = attempt.bench
    gone = [bench.body(name) for name in attempt.unused]
    # A rule that stays shares such a piece, so it is only moved.
    moved = [piece.alternatives for piece in attempt.copied_parts if can_be_shared(bench, piece)]
    symbols = max(attempt.growth - sum(map(size, gone + moved)), 0)
    rules = len(attempt.others) + sum(piece.home not in attempt.unused for piece in attempt.pieces)
    levels = _is_a_level(bench, attempt.rule) * sum(_is_a_level(bench, name) for name in attempt.others)
    before = sum(map(bench.count_clashes, [attempt.old, *gone, *moved]))
    after = sum(map(bench.count_clashes, [attempt.new, *(piece.alternatives for piece in attempt.pieces)]))
    removed = before - after
    return removed > 0 and symbols + _A_RULE * rules + _A_LEVEL * levels <= _A_CONFLICT * removed


def _is_a_level(bench: Bench, name: str) -> bool:
    """`sum ::= term ("+" term)*`"""
    first, *others = bench.body(name)
    loop = first.items[1] if len(first.items) == 2 and not others else None
    return isinstance(loop, Group) and all(option.key[-1:] == first.key[:1] for option in loop.alternatives)
