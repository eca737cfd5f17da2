"""Whether a grammar is LR(0), SLR(1), LALR(1) and LR(1)."""

from grammar_ls.analysis.lr.automaton import Automaton, automaton_of
from grammar_ls.analysis.sets.nullable import first_of, is_nullable
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import END
from grammar_ls.work.budget import Budget, OutOfBudget

_FEWEST_STEPS, _STEPS_PER_ITEM, _MOST_STEPS = 200_000, 1000, 2_000_000


def lr_classes(snapshot: Snapshot) -> dict[str, bool | None]:
    automaton = snapshot.derived(automaton_of)
    if automaton is None:
        return dict.fromkeys(("lr0", "slr1", "lalr1", "lr1"))
    follow = automaton.follow
    is_lalr = not automaton.conflicts
    return {
        "lr0": is_lalr and not any(automaton.conflicts_with(lambda *_: -1)),
        "slr1": is_lalr and not any(automaton.conflicts_with(lambda _, production: follow[production.symbol])),
        "lalr1": is_lalr,
        # Merging states never makes a shift/reduce conflict, so only the other kind can be LALR's own fault.
        "lr1": is_lalr or (all(conflict.rival for conflict in automaton.conflicts) and _is_canonical_lr(automaton)),
    }


def _is_canonical_lr(automaton: Automaton) -> bool | None:
    """Each LR(1) state is an LR(0) state with a lookahead for each item of its kernel."""
    budget = Budget(min(_FEWEST_STEPS + _STEPS_PER_ITEM * len(automaton.items), _MOST_STEPS))
    pending = [(0, (1 << ~END,) * len(automaton.kernels[0]))]
    seen = set(pending)
    try:
        while pending:
            state, kernel_tokens = pending.pop()
            tokens = _close(automaton, dict(zip(automaton.kernels[state], kernel_tokens, strict=True)), budget)
            reducing = {
                automaton.items[item][0]: mask for item, mask in tokens.items() if automaton.next_symbol[item] is None
            }
            if any(automaton.clashes(state, lambda _, production: reducing[production], budget)):  # noqa: B023
                return False
            for target in automaton.moves[state].values():
                successor = (target, tuple(tokens[item - 1] for item in automaton.kernels[target]))
                budget.build(len(successor[1]))
                if successor not in seen:
                    seen.add(successor)
                    pending.append(successor)
    except OutOfBudget:
        return None
    return True


def _close(automaton: Automaton, tokens: dict[int, int], budget: Budget) -> dict[int, int]:
    pending = list(tokens)
    while pending:
        item = pending.pop()
        production, dot = automaton.items[item]
        if dot < len(production.rhs) and production.rhs[dot] >= 0:
            rest = production.rhs[dot + 1 :]
            passed = first_of(rest, automaton.first, automaton.nullable)
            passed |= tokens[item] if is_nullable(rest, automaton.nullable) else 0
            budget.spend(len(automaton.starts[production.rhs[dot]]))
            for start in automaton.starts[production.rhs[dot]]:
                if passed & ~tokens.get(start, 0):
                    tokens[start] = tokens.get(start, 0) | passed
                    pending.append(start)
    return tokens
