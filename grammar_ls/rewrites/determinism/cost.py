"""Whether a cure is worth what it does to the author's rules. Nothing else decides that for `fix`."""

from grammar_ls.rewrites.determinism.attempts import Attempt
from grammar_ls.rewrites.determinism.sharing import can_be_shared
from grammar_ls.rewrites.terms import size

#: In symbols: what a rule costs that is added or opened, and what may be paid for each conflict that goes.
_A_RULE, _A_CONFLICT = 2, 9


def is_worth_it(attempt: Attempt) -> bool:
    bench = attempt.bench
    gone = [bench.body(name) for name in attempt.unused]
    # A rule that stays shares such a piece, so it is only moved.
    moved = [piece.alternatives for piece in attempt.copied_parts if can_be_shared(bench, piece)]
    symbols = max(attempt.growth - sum(map(size, gone + moved)), 0)
    rules = len(attempt.others) + sum(piece.home not in attempt.unused for piece in attempt.pieces)
    before = sum(map(bench.count_clashes, [attempt.old, *gone, *moved]))
    after = sum(map(bench.count_clashes, [attempt.new, *(piece.alternatives for piece in attempt.pieces)]))
    return symbols + _A_RULE * rules <= _A_CONFLICT * (before - after) and before > after
