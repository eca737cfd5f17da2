"""The conflicts that the file does not settle."""

from grammar_ls.analysis.lr.actions import actions_of, origin_of
from grammar_ls.analysis.lr.automaton import Conflict
from grammar_ls.analysis.lr.expected import is_as_expected
from grammar_ls.analysis.lr.precedence import ranks
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.grammar.model import mask_of


def with_precedence(snapshot: Snapshot) -> int:
    """The terminals for which the file declares a precedence. All, if it expects just the conflicts that it has."""
    if is_as_expected(snapshot):
        return -1
    known = snapshot.derived(ranks)
    terminals = enumerate(snapshot.view.terminals if known else ())
    return mask_of(~number for number, terminal in terminals if terminal.label in known)


def rules_with_open_conflicts(snapshot: Snapshot) -> set[str]:
    conflicts, actions = open_conflicts(snapshot, with_dangling_else=True), snapshot.derived(actions_of)
    sides = {side for conflict in conflicts for side in (conflict.reduction, conflict.rival) if side}
    return {origin_of(snapshot, actions.automaton, side).definition.name for side in sides} if actions else set()


def open_conflicts(snapshot: Snapshot, with_dangling_else: bool) -> list[Conflict]:
    """The conflicts that no precedence declaration settles, and that are not an accepted dangling else."""
    actions = snapshot.derived(actions_of)
    if actions is None or snapshot.derived(with_precedence) == -1:
        return []
    names, owners = snapshot.grammar.names, snapshot.grammar.owners
    dangling: dict[str, int] = {}
    for found in snapshot.dangling_elses:
        holder = names[owners[found.holder.parent]]
        if not with_dangling_else or "dangling-else" in snapshot.directives.suppressed.get(holder, ()):
            for symbol in (found.choice, found.construct, found.short_end.parent, found.statement):
                dangling[names[owners[symbol]]] = dangling.get(names[owners[symbol]], 0) | found.tokens
    conflicts = []
    for conflict in actions.conflicts:
        definition = origin_of(snapshot, actions.automaton, conflict.reduction).definition
        tokens = conflict.tokens & ~dangling.get(definition.name, 0)
        if tokens:
            conflicts.append(conflict._replace(tokens=tokens))
    return conflicts
