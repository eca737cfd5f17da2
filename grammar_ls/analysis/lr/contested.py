"""Whether an LALR(1) parser has trouble where an LL(1) parser has."""

from grammar_ls.analysis.ll.conflicts import Clash
from grammar_ls.analysis.ll.ends import followers
from grammar_ls.analysis.lr.automaton import automaton_of
from grammar_ls.analysis.lr.open_conflicts import open_conflicts, origin_of
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.work.budget import Budget

#: A symbol, the number of one of its alternatives, and how much of that is read.
_Item = tuple[int, int, int]


def rules_with_lr_conflicts(snapshot: Snapshot) -> set[str] | None:
    """Those in which a reduction is in doubt. None if the automaton is too large."""
    if (automaton := snapshot.derived(automaton_of)) is None:
        return None
    conflicts = open_conflicts(snapshot, automaton, with_dangling_else=True)
    reductions = {one for conflict in conflicts for one in (conflict.reduction, conflict.rival) if one}
    return {origin_of(snapshot, automaton, reduction).definition.name for reduction in reductions}


def lr_decides(snapshot: Snapshot, clash: Clash, budget: Budget) -> bool:
    """No rule that can end while the alternatives still compete has an LALR(1) conflict."""
    troubled = snapshot.derived(rules_with_lr_conflicts)
    if troubled is None or clash.symbol not in snapshot.prediction.reachable:
        return False
    if not troubled:
        return True
    callers = followers(snapshot, clash.symbol, clash.follows) if clash.follows else []
    names, owners = snapshot.grammar.names, snapshot.grammar.owners
    if callers is None or any(names[rule] in troubled for rule in (owners[clash.symbol], *callers)):
        return False
    productions = snapshot.view.productions
    pending = [frozenset(frozenset({(clash.symbol, index, 0)}) for index in clash.rivals)]
    seen = set(pending)
    while pending:
        moves: dict[int, list[frozenset[_Item]]] = {}
        for kernel in pending.pop():
            own: dict[int, set[_Item]] = {}
            for symbol, index, dot in _closure(snapshot, kernel, budget):
                if dot < len(rhs := productions[symbol][index]):
                    own.setdefault(rhs[dot], set()).add((symbol, index, dot + 1))
                elif names[owners[symbol]] in troubled:
                    return False
            for read, items in own.items():
                moves.setdefault(read, []).append(frozenset(items))
        # Alternatives that are at the same items no longer compete there.
        fresh = {state for state in map(frozenset, moves.values()) if len(state) > 1} - seen
        seen |= fresh
        pending += fresh
    return True


def _closure(snapshot: Snapshot, kernel: frozenset[_Item], budget: Budget) -> list[_Item]:
    productions, items, entered = snapshot.view.productions, list(kernel), set()
    for symbol, index, dot in items:
        for inner in productions[symbol][index][dot : dot + 1]:
            if inner >= 0 and inner not in entered:
                entered.add(inner)
                budget.spend(len(productions[inner]))
                items += [(inner, number, 0) for number in range(len(productions[inner]))]
    return items
