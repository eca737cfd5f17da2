"""The conflicts that the file does not settle."""

from collections import defaultdict
from functools import cache

from grammar_ls.analysis.lr.automaton import Automaton, Conflict, automaton_of
from grammar_ls.analysis.lr.precedence import outcome, rank_of_production, ranks
from grammar_ls.analysis.lr.states import Production
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.graphs import reach
from grammar_ls.grammar.model import Origin, mask_of, members


def origin_of(snapshot: Snapshot, automaton: Automaton, production: Production) -> Origin:
    symbol, index = automaton.grammar.sources[production.symbol][production.alternative]
    return snapshot.grammar.origins[symbol][index]


def with_precedence(snapshot: Snapshot) -> int:
    """The terminals for which the file declares a precedence. All, if it expects just the conflicts that it has."""
    if _is_as_expected(snapshot):
        return -1
    known = snapshot.derived(ranks)
    terminals = enumerate(snapshot.view.terminals if known else ())
    return mask_of(~number for number, terminal in terminals if terminal.label in known)


def _is_as_expected(snapshot: Snapshot) -> bool:
    """`%expect` counts the tokens with a shift/reduce conflict in each state, and `%expect-rr` the others."""
    words = (text.replace("_", "-").split() for text in snapshot.document.directives(("%expect",)))
    expected = {
        parts[0] == "-rr": int(parts[-1]) for parts in words if parts and parts[-1].isdecimal() and len(parts[-1]) < 10
    }
    if not any(expected.values()):
        return False
    found: dict[tuple[bool, int, Production | None], int] = {}
    for state, reduction, rival, tokens in snapshot.derived(_unsettled):
        key = (rival is not None, state, rival and reduction)
        found[key] = found.get(key, 0) | tokens
    return all(
        sum(tokens.bit_count() for key, tokens in found.items() if key[0] == kind) == expected.get(kind, 0)
        for kind in (False, True)
    )


def _unsettled(snapshot: Snapshot) -> list[Conflict]:
    automaton, known = snapshot.derived(automaton_of), snapshot.derived(ranks)
    if automaton is None or not known:
        return automaton.conflicts if automaton else []
    rank_of = cache(lambda one: rank_of_production(snapshot, origin_of(snapshot, automaton, one), one.rhs))
    #: The tokens that a reduction, or with None the shift, has lost in a state.
    lost: dict[tuple[int, Production | None], int] = defaultdict(int)
    for state, reduction, rival, tokens in automaton.conflicts:
        for token in members(0 if rival else tokens & ~lost[state, None]):
            result = outcome(rank_of(reduction), known.get(snapshot.view.terminals[~token].label))
            lost[state, reduction] |= (result in ("shift", "error")) << ~token
            lost[state, None] |= (result in ("reduce", "error")) << ~token
    # A state that only a lost shift led to is gone, with its conflicts.
    graph = [
        [target for symbol, target in moves.items() if symbol >= 0 or not lost.get((state, None), 0) >> ~symbol & 1]
        for state, moves in enumerate(automaton.moves)
    ]
    alive = reach(graph, [0])
    return [
        conflict._replace(tokens=tokens)
        for conflict in automaton.conflicts
        if conflict.state in alive
        and (
            tokens := conflict.tokens
            & ~lost[conflict.state, conflict.reduction]
            & ~lost[conflict.state, conflict.rival]
        )
    ]


def open_conflicts(snapshot: Snapshot, automaton: Automaton, with_dangling_else: bool) -> list[Conflict]:
    """The conflicts that no precedence declaration settles, and that are not an accepted dangling else."""
    if snapshot.derived(with_precedence) == -1:
        return []
    names, owners = snapshot.grammar.names, snapshot.grammar.owners
    dangling: dict[str, int] = {}
    for found in snapshot.dangling_elses:
        holder = names[owners[found.holder.parent]]
        if not with_dangling_else or "dangling-else" in snapshot.directives.suppressed.get(holder, ()):
            for symbol in (found.choice, found.construct, found.short_end.parent, found.statement):
                dangling[names[owners[symbol]]] = dangling.get(names[owners[symbol]], 0) | found.tokens
    conflicts = []
    for conflict in snapshot.derived(_unsettled):
        definition = origin_of(snapshot, automaton, conflict.reduction).definition
        tokens = conflict.tokens & ~dangling.get(definition.name, 0)
        if tokens:
            conflicts.append(conflict._replace(tokens=tokens))
    return conflicts
